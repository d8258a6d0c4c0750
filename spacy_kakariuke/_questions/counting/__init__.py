"""The ranking of what is said of what, and its page."""
