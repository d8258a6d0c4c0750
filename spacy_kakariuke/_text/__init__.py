"""The characters of a text: graphemes, sentences, markup, and Sudachi."""
