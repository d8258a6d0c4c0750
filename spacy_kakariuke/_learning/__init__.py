"""Targets, learners and scorers: what `spacy train` and our own commands both train with."""
