"""Symbolic algebra for guessing closed forms. Nothing here is trusted, and nothing asks a solver."""
