"""From the typed program and its layouts to the IR: a case for each node. It resolves no name or type."""
