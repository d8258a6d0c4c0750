"""The questions that need no Python: `events`, `find` and `count`."""
