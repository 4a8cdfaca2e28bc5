"""Arithmetic relations between scalars, as summaries of procedures and as invariants of loops."""
