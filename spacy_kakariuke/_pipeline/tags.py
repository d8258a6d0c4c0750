"""Tell Sudachi's tags from those of another tagset, which the model would misread in silence."""

import re

from spacy.lang.ja.tag_map import TAG_MAP

from .._document.sentence import Morpheme

_KIWIS = re.compile(r"[A-Z][A-Z_0-9]+(?:\+[A-Z][A-Z_0-9]+)*")
# The first two levels are enough, so that a user dictionary may subdivide them further.
_STEMS = {tuple(tag.split("-")[:2]) for tag in TAG_MAP}
_of_dictionaries = set(TAG_MAP)

# A user dictionary can also make up whole tags. Those that our tokenizer has given are accepted.
met_in_dictionary = _of_dictionaries.add


def is_sudachis(tag: str) -> bool:
    levels = tag.split("-")
    # IPADIC has 助詞-格助詞 too, and subdivides it.
    return tag in _of_dictionaries or (levels[0] == "名詞" and tuple(levels[:2]) in _STEMS)


def language_of(morphemes: list[list[Morpheme]]) -> str:
    """A stored Doc does not say. A user dictionary's tag can look like Kiwi's, but its word has a reading."""
    spellings = (token.spelling for tokens in morphemes for token in tokens)
    is_kiwis = all(_KIWIS.fullmatch(one.tag) and not one.reading for one in spellings)
    return "ko" if is_kiwis else "ja"
