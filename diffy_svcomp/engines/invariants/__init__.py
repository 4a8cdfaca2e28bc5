"""The invariants engine: loop summaries, and candidate invariants pruned to an inductive subset."""
