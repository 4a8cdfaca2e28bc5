"""A verifier for C programs over arrays."""

__version__ = "0.1.0"
