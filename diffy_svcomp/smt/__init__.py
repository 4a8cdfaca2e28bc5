"""Satisfiability of quantifier-free terms, by a solver in a child process. Trusted."""
