"""The format of Universal Dependencies."""
