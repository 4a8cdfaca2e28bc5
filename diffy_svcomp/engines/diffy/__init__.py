"""Induction on the size with difference invariants, after the Diffy paper (CAV 2021)."""
