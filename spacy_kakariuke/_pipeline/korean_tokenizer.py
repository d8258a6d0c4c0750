"""Korean tokens, by Kiwi. A token is a word between spaces.

As in spaCy's Korean pipelines, a token's tag and lemma join those of its morphemes with `+`.
"""

import re
import threading
from bisect import bisect_right
from functools import lru_cache
from typing import Any

from spacy.tokens import Doc
from spacy.util import DummyTokenizer
from spacy.vocab import Vocab

from .._word import Word
from ..errors import MissingExtraError

_CONTENT = (
    "NN", "NP", "NR", "VV", "VA", "VX", "VCN", "MM", "MA", "IC", "XR", "SL", "SH", "SN", "W_",
)  # fmt: skip
# By the first prefix that fits the tag of a word's root.
_POS = {
    "NNP": "PROPN", "NP": "PRON", "NR": "NUM", "SN": "NUM", "NN": "NOUN", "VV": "VERB", "VX": "AUX",
    "V": "ADJ", "MM": "DET", "MAJ": "CCONJ", "MA": "ADV", "IC": "INTJ", "J": "ADP", "SL": "X",
    "SH": "X", "S": "PUNCT", "": "X",
}  # fmt: skip
_lock = threading.Lock()


@lru_cache(maxsize=1)
def _kiwi() -> Any:
    try:
        from kiwipiepy import Kiwi
    except ImportError:
        raise MissingExtraError("Korean", "ko") from None
    # Its dictionary of names that span several words would hide the words' own morphemes.
    return Kiwi(load_multi_dict=False, load_typo_dict=False)


def root_of(words: list[Word]) -> int:
    """The last content morpheme before the first particle or ending."""
    content = [i for i, word in enumerate(words) if word.tag.startswith(_CONTENT)]
    stop = next(
        (
            i
            for i, w in enumerate(words)
            if content and i > content[0] and w.tag.startswith(("J", "E"))
        ),
        len(words),
    )
    return max((i for i in content if i < stop), default=0)


class KiwiTokenizer(DummyTokenizer):
    def __init__(self, vocab: Vocab, split_sentences: bool = True) -> None:
        self.vocab = vocab
        self.split_sentences = split_sentences
        _kiwi()

    def __call__(self, text: str) -> Doc:
        found = list(re.finditer(r"(\S+) ?|\s+", text))
        starts = [each.start() for each in found]
        morphemes: list[list[Any]] = [[] for _ in found]
        with _lock:
            analysed = _kiwi().tokenize(text) if text.strip() else []
        for morpheme in analysed:
            morphemes[bisect_right(starts, morpheme.start) - 1].append(morpheme)
        tags, lemmas, parts_of_speech = [], [], []
        sent_starts: list[bool] = []
        sentence = None
        for each, parts in zip(found, morphemes, strict=True):
            words = [Word(m.form, m.tag.partition("-")[0]) for m in parts] or [
                Word(each[0].rstrip(), "SW")
            ]
            tags.append("+".join(word.tag for word in words) if each[1] else "_SP")
            lemmas.append("+".join(word.surface.replace("+", "＋") for word in words) or each[0])
            root_tag = words[root_of(words)].tag
            parts_of_speech.append(
                next(pos for tag, pos in _POS.items() if root_tag.startswith(tag))
                if each[1]
                else "SPACE"
            )
            here = (parts[0].sent_position, parts[0].line_number) if each[1] and parts else sentence
            sent_starts.append(
                not sent_starts or (self.split_sentences and sentence not in (None, here))
            )
            sentence = here
        return Doc(
            self.vocab,
            [each[1] or each[0] for each in found],
            [bool(each[1]) and each[0].endswith(" ") for each in found],
            tags=tags,
            lemmas=lemmas,
            pos=parts_of_speech,
            sent_starts=list(sent_starts),
        )
