format_version: '2.0'

input_files: 'off_by_one.c'

properties:
  - property_file: ../property_files/valid-memsafety.prp
    expected_verdict: false
    subproperty: valid-deref

options:
  language: C
  data_model: ILP32
