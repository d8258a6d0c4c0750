"""What each component adds to `Component`: training, scoring, and methods for users."""
