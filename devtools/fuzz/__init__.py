"""Hunting wrong verdicts with generated and mutated programs. gcc with sanitizers is the oracle."""
