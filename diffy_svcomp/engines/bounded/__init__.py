"""The bounded engine: concrete runs and unrolled loops."""
