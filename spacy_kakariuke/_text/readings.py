"""Put a reading from `token.morph` back in order.

spaCy sorts the parts between its commas, as if they were several values. So the reading of 6,000
would come back with its thousands last.
"""

from functools import lru_cache

from .sudachi import new_tokenizer, open_dictionary

_LONGEST_WORD = 1000  # characters; Sudachi refuses a long text


@lru_cache(maxsize=4096)
def restored_reading(surface: str, stored: str) -> str:
    """Sudachi's reading of the word, or else its spelling, if that has the same parts."""
    morphemes = new_tokenizer(open_dictionary(), "C").tokenize(surface[:_LONGEST_WORD])
    for reading in ("".join(one.reading_form() for one in morphemes), surface):
        if sorted(reading.split(",")) == stored.split(","):
            return reading
    return stored
