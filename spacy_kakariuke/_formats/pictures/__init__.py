"""Trees to look at: an HTML page, Graphviz's DOT and displaCy."""
