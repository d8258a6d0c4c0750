"""Readers and writers of plain documents. `formats.py` has the public names."""
