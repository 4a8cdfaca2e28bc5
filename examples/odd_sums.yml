format_version: '2.0'

input_files: 'odd_sums.c'

properties:
  - property_file: ../property_files/unreach-call.prp
    expected_verdict: true

options:
  language: C
  data_model: ILP32
