"""The stage that parses the text in round brackets."""
