"""Training sentences that are made from the clauses of raw text."""
