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
from ..bunsetsu.constraints import Constraints
from ..bunsetsu.grouping import Boundaries, Groups
from ..settings import DEFAULTS, KOREAN_TOKENIZER, Settings
from ..tokens.batch import Tokens
from ..tokens.segmenter import Segmenter, check_unicode
from ..tokens.table import TokenTable

SPACE_TAG = "_SP"
_CONTENT = (
    "NN", "NP", "NR", "VV", "VA", "VX", "VCN", "MM", "MA", "IC", "XR", "SL", "SH", "SN", "W_",
)  # fmt: skip
_ANALYSES = 8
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


def _follows_a_noun(tag_before: str) -> bool:
    """And its particle."""
    parts = tag_before.split("+")
    return parts[-1].startswith("J") and not any(part.startswith("E") for part in parts)


def _as_predicate(before: str, word: str) -> list[Any] | None:
    """The likeliest morphemes of a sentence's last word that end in a final ending, if there are any."""
    with _lock:
        analyses = _kiwi().analyze(f"{before} {word.rstrip('.')}.", top_n=_ANALYSES)
    for morphemes, _ in analyses:
        own = [one for one in morphemes if len(before) < one.start <= len(before) + len(word)]
        if own and own[0].tag.startswith("V") and any(one.tag == "EF" for one in own):
            return own
    return None


class KiwiSegmenter(Segmenter):
    """It mends two things that Kiwi makes of a word after a noun and its particle.

    An auxiliary needs a verbal ending before it, and an adverb needs a word after it.
    """

    name, language = KOREAN_TOKENIZER, "ko"

    def __init__(self, settings: Settings = DEFAULTS) -> None:
        super().__init__(settings)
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
            follows_a_noun = bool(tokens) and _follows_a_noun(tokens[-1][0].tag)
            is_last = match.end() >= end or (parts and parts[-1].tag == "SF")
            if follows_a_noun and is_last and parts and parts[0].tag == "MAG":
                spelled = _as_predicate(tokens[-1][0].surface, surface) or parts
            else:
                spelled = parts
            tag = "+".join(part.tag.partition("-")[0] for part in spelled) or "SW"
            forms = [part.form for part in spelled] or [surface]
            lemma = "+".join(form.replace("+", "＋") for form in forms)
            if follows_a_noun and tag.startswith("VX"):
                tag = f"VV{tag[2:]}"
            here = (
                (parts[0].sent_position, parts[0].line_number) if match[1] and parts else sentence
            )
            is_first = not tokens or (
                self.settings.split_sentences and sentence not in (None, here)
            )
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


def group_words(tokens: Tokens, constraints: Constraints = ()) -> Groups:
    """Only a constraint joins words. The last of them is then the root."""
    boundaries = Boundaries.of(tokens, "given", constraints, is_japanese=False)
    marks = np.ones((len(boundaries.forced), 2), dtype=np.intp)
    marks[:, 0] = boundaries.forced >= 0
    return Groups(boundaries, marks)
