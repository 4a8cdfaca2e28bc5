"""The competition's task and property files, and the module through which BenchExec runs us."""
