"""Train and score the head that finds entities."""
