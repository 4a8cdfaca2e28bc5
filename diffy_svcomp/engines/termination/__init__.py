"""The search for ranking functions, and for a run that never ends."""
