"""Many tasks by many solvers and engines: running them, and tables and plots of the results."""
