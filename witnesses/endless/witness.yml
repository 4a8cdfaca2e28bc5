- entry_type: violation_sequence
  metadata:
    format_version: "2.1"
    uuid: "284d011e-0834-49a1-b6db-7852bb578df3"
    creation_time: "2026-12-19T23:30:34Z"
    producer:
      name: diffy-svcomp
      version: "0.1.0"
    task:
      input_files:
      - "bisection.c"
      input_file_hashes:
        "bisection.c": "8acdea9fdc426667a2a169e39c71df675c14618b33215f4d4e6ca9476279fbf1"
      specification: "F end"
      data_model: ILP32
      language: C
  content:
  - segment:
    - waypoint:
        type: function_return
        action: follow
        location:
          file_name: "bisection.c"
          line: 6
          column: 36
          function: "main"
        constraint:
          value: "\\result == 1"
          format: ext_c_expression
  - segment:
    - waypoint:
        type: function_return
        action: follow
        location:
          file_name: "bisection.c"
          line: 7
          column: 38
          function: "main"
        constraint:
          value: "\\result == 1"
          format: ext_c_expression
  - segment:
    - waypoint:
        type: branching
        action: cycle
        location:
          file_name: "bisection.c"
          line: 9
          column: 3
          function: "main"
        constraint:
          value: "true"
