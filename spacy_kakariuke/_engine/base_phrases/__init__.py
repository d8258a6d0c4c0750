"""Divide bunsetsu into the base phrases of the Kyoto corpora."""
