- entry_type: violation_sequence
  metadata:
    format_version: "2.0"
    uuid: "88c86c18-3df0-4a9e-af49-9e3461e2512e"
    creation_time: "2026-12-19T23:30:34Z"
    producer:
      name: diffy-svcomp
      version: "0.1.0"
    task:
      input_files:
      - "missed_last.c"
      input_file_hashes:
        "missed_last.c": "91ef14d61530912f488f0224d92fa4baa7330216d73fd95bdca717bf5e2e8365"
      specification: "G ! call(reach_error())"
      data_model: ILP32
      language: C
  content:
  - segment:
    - waypoint:
        type: function_return
        action: follow
        location:
          file_name: "missed_last.c"
          line: 7
          column: 33
          function: "main"
        constraint:
          value: "\\result == 10"
          format: acsl_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 0"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 11
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: assumption
        action: follow
        location:
          file_name: "missed_last.c"
          line: 13
          column: 5
          function: "main"
        constraint:
          value: "mark[i] == 1"
          format: c_expression
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: branching
        action: follow
        location:
          file_name: "missed_last.c"
          line: 20
          column: 3
          function: "main"
        constraint:
          value: "true"
  - segment:
    - waypoint:
        type: target
        action: follow
        location:
          file_name: "missed_last.c"
          line: 21
          column: 25
          function: "main"
