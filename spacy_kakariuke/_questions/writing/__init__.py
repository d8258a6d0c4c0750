"""The formats of the rows that answer a question."""
