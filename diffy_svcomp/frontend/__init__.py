"""From C text to the IR."""
