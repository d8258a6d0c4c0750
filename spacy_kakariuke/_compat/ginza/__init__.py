"""The workings of `compat.ginza`."""
