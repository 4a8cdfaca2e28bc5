"""Annotations learnt from runs: candidates that small runs agree with, chosen by the models of failed proofs."""
