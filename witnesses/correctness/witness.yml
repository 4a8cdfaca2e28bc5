- entry_type: invariant_set
  metadata:
    format_version: "2.0"
    uuid: "78d42b44-c4d2-4fc3-9e6c-c8eed8eb453f"
    creation_time: "2026-12-19T23:30:33Z"
    producer:
      name: diffy-svcomp
      version: "0.1.0"
    task:
      input_files:
      - "odd_sums.c"
      input_file_hashes:
        "odd_sums.c": "46bfdc0b2cfa9d498f64cc774f4e030a80bf798d3c131b472e14fc0bd085ef17"
      specification: "G ! call(reach_error())"
      data_model: ILP32
      language: C
  content:
  - invariant:
      type: loop_invariant
      location:
        file_name: "odd_sums.c"
        line: 12
        column: 3
        function: "main"
      value: "((long long)i >= 0) && ((long long)i <= (long long)N)"
      format: c_expression
  - invariant:
      type: loop_invariant
      location:
        file_name: "odd_sums.c"
        line: 13
        column: 3
        function: "main"
      value: "((long long)i >= 0) && ((long long)i <= (long long)N) && ((long long)sum == (long long)i*(long long)i)"
      format: c_expression
