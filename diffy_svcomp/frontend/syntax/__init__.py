"""From C text to a syntax tree with physical positions: preprocessing and parsing."""
