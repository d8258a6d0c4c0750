"""Korean words and their morphemes. A token is a word between spaces, and is a bunsetsu of its own.

As in spaCy's Korean pipelines, a token's tag and lemma join those of Kiwi's morphemes with `+`.
"""

import re
import threading
from bisect import bisect_right
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..._core.lexicon import Entry, Lexicon
from ..._core.word import Phrase, Word
from ...errors import MissingExtraError, PipelineError
from ..bunsetsu.grouping import Boundaries, Groups
from ..tokens.batch import Tokens
from ..tokens.segmenter import check_unicode
from ..tokens.table import TokenTable

SPACE_TAG = "_SP"
_CONTENT = (
    "NN", "NP", "NR", "VV", "VA", "VX", "VCN", "MM", "MA", "IC", "XR", "SL", "SH", "SN", "W_",
)  # fmt: skip
_lock = threading.Lock()


@lru_cache(maxsize=1)
def _kiwi() -> Any:
    try:
        from kiwipiepy import Kiwi
    except ImportError:
        raise MissingExtraError("Korean", "ko") from None
    # Its dictionary of names that span several words would hide the words' own morphemes.
    return Kiwi(load_multi_dict=False, load_typo_dict=False)


def morphemes_of(word: Word) -> list[Word]:
    tags, forms = word.tag.split("+"), word.lemma.split("+")
    if not word.tag or not word.tag.isascii() or len(tags) != len(forms):
        raise PipelineError(
            'the tokens are not Kiwi\'s: make the Doc with spacy_kakariuke.load(grammar="ko")'
        )
    return [Word(form, tag, "", form, form) for form, tag in zip(forms, tags, strict=True)]


def root_of(morphemes: Sequence[Word]) -> int:
    """The last content morpheme before the first particle or ending."""
    root = None
    for number, morpheme in enumerate(morphemes):
        if morpheme.tag.startswith(_CONTENT):
            root = number
        elif root is not None and morpheme.tag.startswith(("J", "E")):
            break
    return root or 0


def phrase_of(tokens: Sequence[Word]) -> Phrase:
    """The morphemes of a bunsetsu, whose root is in its last token."""
    *earlier, last = map(morphemes_of, tokens)
    before = [morpheme for token in earlier for morpheme in token]
    return Phrase((*before, *last), len(before) + root_of(last))


def _as_main_verb(tag: str, lemma: str, tag_before: str, is_last: bool) -> tuple[str, str]:
    """Mend what Kiwi makes of a verb after a noun and its particle, where the tag cannot be right.

    An auxiliary needs a verbal ending before it, and the adverb 보다 ("more") a word after it.
    """
    before = tag_before.split("+")
    if before[-1].startswith("J") and not any(part.startswith("E") for part in before):
        if tag.startswith("VX"):
            return f"VV{tag[2:]}", lemma
        if is_last and tag.startswith("MAG") and lemma.startswith("보다"):
            return f"VV+EF{tag[3:]}", f"보+다{lemma[2:]}"
    return tag, lemma


class KiwiSegmenter:
    def __init__(self, split_sentences: bool = True) -> None:
        self.split_sentences = split_sentences
        _kiwi()

    def segment(self, text: str) -> list[tuple[Word, bool, bool]]:
        """Each token, whether one space follows it, and whether it starts a sentence."""
        check_unicode(text)
        found = list(re.finditer(r"(\S+) ?|\s+", text))
        starts = [match.start() for match in found]
        morphemes: list[list[Any]] = [[] for _ in found]
        with _lock:
            analysed = _kiwi().tokenize(text) if text.strip() else []
        for morpheme in analysed:
            morphemes[bisect_right(starts, morpheme.start) - 1].append(morpheme)
        tokens: list[tuple[Word, bool, bool]] = []
        sentence, end = None, len(text.rstrip())
        for match, parts in zip(found, morphemes, strict=True):
            surface = match[1] or match[0]
            tag = "+".join(part.tag.partition("-")[0] for part in parts) or "SW"
            forms = [part.form for part in parts] or [surface]
            lemma = "+".join(form.replace("+", "＋") for form in forms)
            if tokens:
                is_last = match.end() >= end or tag.endswith("SF")
                tag, lemma = _as_main_verb(tag, lemma, tokens[-1][0].tag, is_last)
            here = (
                (parts[0].sent_position, parts[0].line_number) if match[1] and parts else sentence
            )
            is_first = not tokens or (self.split_sentences and sentence not in (None, here))
            word = Word(surface, tag if match[1] else SPACE_TAG, "", lemma, surface.lower())
            tokens.append((word, surface != match[0], is_first))
            sentence = here
        return tokens

    def tokens(self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()) -> Tokens:
        lexicon, bounds, marks = Lexicon(), [0], []
        entries: list[Entry] = []
        for text in texts:
            for word, has_space, is_first in self.segment(text):
                entries.append(lexicon.constant(word))
                marks.append((has_space, 1 if is_first else -1))
            bounds.append(len(entries))
        table = TokenTable(list(texts), entries, bounds, np.array(marks, np.int64).reshape(-1, 2))
        return Tokens(table, lexicon, {})


class KoreanGrouper:
    def group(self, tokens: Tokens, constraints: Sequence[Any] = ()) -> Groups:
        """Only a constraint joins words. The last of them is then the root."""
        boundaries = Boundaries.of(tokens, "given", constraints, is_japanese=False)
        marks = np.ones((len(boundaries.forced), 2), dtype=np.intp)
        marks[:, 0] = boundaries.forced >= 0
        return Groups(boundaries, marks)
