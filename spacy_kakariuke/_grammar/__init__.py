"""Grammar files, their graphs and their charts. `grammar.py` has the public names."""
