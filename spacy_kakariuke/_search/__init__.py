"""Searches for well-formed trees, on arrays. `search.py` has the public names and defines a tree."""
