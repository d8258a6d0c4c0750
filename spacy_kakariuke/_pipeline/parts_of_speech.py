"""Universal Dependencies' parts of speech, from Sudachi's tags as spaCy maps them, and from Kiwi's."""

from functools import lru_cache

from spacy.lang.ja import resolve_pos
from spacy.lang.ja.tag_bigram_map import TAG_BIGRAM_MAP
from spacy.lang.ja.tag_map import TAG_MAP
from spacy.lang.ja.tag_orth_map import TAG_ORTH_MAP
from spacy.parts_of_speech import NAMES
from spacy.symbols import X

from .._core.word import Word
from .._document.sentence import Sentence
from .._engine.korean.words import SPACE_TAG, morphemes_of, root_of

# By the next token's tag, or None for any other: a token's part of speech, and the next one's or 0
PosBefore = dict[str | None, tuple[int, int]]

# By the first prefix that fits the tag of a word's root
_KOREAN = {
    "NNP": "PROPN", "NP": "PRON", "NR": "NUM", "SN": "NUM", "NN": "NOUN", "VV": "VERB", "VX": "AUX",
    "V": "ADJ", "MM": "DET", "MAJ": "CCONJ", "MA": "ADV", "IC": "INTJ", "J": "ADP", "SL": "X",
    "SH": "X", "S": "PUNCT", "": "X",
}  # fmt: skip


@lru_cache(maxsize=1024)
def _resolve(tag: str, special_text: str) -> PosBefore:
    if tag not in TAG_MAP:  # a user dictionary can make up its own
        return {None: (X, 0)}
    next_tags = [None, *(second for first, second in TAG_BIGRAM_MAP if first == tag)]
    resolved = {following: resolve_pos(special_text, tag, following) for following in next_tags}
    return {following: (int(own), int(other or 0)) for following, (own, other) in resolved.items()}


def pos_before(text: str, tag: str) -> PosBefore:
    return _resolve(tag, text if text in TAG_ORTH_MAP.get(tag, ()) else "")


def korean_pos(word: Word) -> str:
    if word.tag == SPACE_TAG:
        return "SPACE"
    morphemes = morphemes_of(word)
    tag = morphemes[root_of(morphemes)].tag
    return next(pos for prefix, pos in _KOREAN.items() if tag.startswith(prefix))


def add_parts_of_speech(sentence: Sentence) -> None:
    """Give the morphemes that have none those that they would have in a Doc."""
    places = [(group, i) for group in sentence.morphemes for i in range(len(group))]
    tokens = [group[i] for group, i in places]
    decided = 0
    for (group, i), token, following in zip(places, tokens, [*tokens[1:], None], strict=False):
        spelling = token.spelling
        if spelling.pos:
            continue
        if sentence.language == "ko":
            pos = korean_pos(spelling.word)
        elif decided:
            pos, decided = NAMES[decided], 0
        else:
            options = pos_before(spelling.surface, spelling.tag)
            is_next = following and sentence.text[token.end : following.start] in ("", " ")
            own, decided = options.get(
                following.spelling.tag if following and is_next else None, options[None]
            )
            pos = NAMES[own]
        group[i] = token._replace(spelling=spelling._replace(pos=pos))
