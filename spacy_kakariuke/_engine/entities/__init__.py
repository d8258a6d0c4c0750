"""The stage that finds names, dates and amounts."""
