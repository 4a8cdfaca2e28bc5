"""A verifier for C programs over arrays."""
