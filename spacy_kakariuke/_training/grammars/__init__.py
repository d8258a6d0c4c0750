"""Fit a grammar's weights, frames and markers to a corpus."""
