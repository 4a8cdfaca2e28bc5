format_version: '2.0'

input_files: 'missed_last.c'

properties:
  - property_file: ../property_files/unreach-call.prp
    expected_verdict: false

options:
  language: C
  data_model: ILP32
