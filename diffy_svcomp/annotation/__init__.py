"""Loop annotations and contracts of helpers, written into a copy of the source. No verdict rests on this package.

A certificate speaks of the simplified program, and leaves out what simplification has settled. So its facts are only
guesses here, among others. Those are kept that are inductive, and needed, when each function is followed as it is
written and each callee is known by its contract, which is how Frama-C/WP will read the copy.
"""
