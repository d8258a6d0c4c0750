"""Compare parses with a corpus."""
