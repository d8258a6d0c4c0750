"""Cont and Termi, and the parse lists over them. `rules.py` has the public names."""
