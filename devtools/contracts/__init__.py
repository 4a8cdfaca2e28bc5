"""Mutants of functions under contract, each checked and then compared with native runs."""
