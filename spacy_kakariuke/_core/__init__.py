"""Words, labels and arrays: the values that every other package speaks in."""
