"""The stages for Korean."""
