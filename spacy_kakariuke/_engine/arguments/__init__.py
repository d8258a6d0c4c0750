"""The stage that finds each predicate's arguments within its sentence."""
