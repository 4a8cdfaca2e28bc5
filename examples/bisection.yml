format_version: '2.0'

input_files: 'bisection.c'

properties:
  - property_file: ../property_files/termination.prp
    expected_verdict: false

options:
  language: C
  data_model: ILP32
