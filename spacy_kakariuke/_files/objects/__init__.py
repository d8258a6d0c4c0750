"""JSON: its values, and the records in each of the shapes that programs give it."""
