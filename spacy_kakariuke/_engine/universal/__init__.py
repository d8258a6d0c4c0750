"""From a finished tree to the heads, labels and parts of speech of UD Japanese."""
