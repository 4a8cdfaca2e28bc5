"""One verification: preparing the task, the search, second opinions, warnings, and the result."""
