"""Stand-ins for other tools' modules: `from spacy_kakariuke.compat import CaboCha, ginza`."""

from . import CaboCha  # `ginza` imports spaCy, so it waits until it is asked for

__all__ = ["CaboCha", "ginza"]
