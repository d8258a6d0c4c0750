"""Turn a tree of bunsetsu into a head and a label on every token.

A bunsetsu's root carries its arc. Its other tokens hang on the root, under labels that are used
nowhere else, so that the bunsetsu can be read back from the tokens alone.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id
from spacy.tokens import Doc

from .._labels import ALL_DEPS, DEP_OF_RELATION, ROOT_DEP, SPACE_DEP
from .._word import Word
from .analysis import Analysis
from .label_kernels import Deps, LabelKernel
from .record import write_tree

Ints = NDArray[np.intp]


class _Category(IntEnum):
    NOUN, VERB, ADJECTIVE, ADVERB, DETERMINER, ADNOMINAL, CONJUNCTION, INTERJECTION = range(8)


class _Ending(IntEnum):
    OTHER, ATTRIBUTIVE, QUOTATIVE, CONTINUATIVE = range(4)


_CATEGORY_OF_TAG = {
    "動詞": _Category.VERB,
    "形容詞": _Category.ADJECTIVE,
    "形状詞": _Category.ADJECTIVE,
    "副詞": _Category.ADVERB,
    "連体詞": _Category.ADNOMINAL,
    "接続詞": _Category.CONJUNCTION,
    "感動詞": _Category.INTERJECTION,
}
_DETERMINERS = ("この", "その", "あの", "どの", "かの", "ある", "わが", "我が", "あらゆる")
_NUMBER = {dep: number for number, dep in enumerate(ALL_DEPS)}


def _plain_dep(category: int, is_predicate: int, ending: int, head_is_predicate: int) -> str:
    """The label of an arc of type D that has no case and no gap."""
    fixed = {
        _Category.DETERMINER: "det",
        _Category.ADNOMINAL: "amod",
        _Category.CONJUNCTION: "cc",
        _Category.INTERJECTION: "discourse",
    }
    if category in fixed:
        return fixed[_Category(category)]
    adnominal = ending == _Ending.ATTRIBUTIVE or (
        not head_is_predicate and ending != _Ending.CONTINUATIVE
    )
    if not is_predicate:
        if category == _Category.ADVERB and ending != _Ending.ATTRIBUTIVE:
            return "advmod"
        return "nmod" if adnominal else "obl"
    if ending == _Ending.QUOTATIVE:
        return "ccomp"
    if category == _Category.ADJECTIVE and (adnominal or ending == _Ending.CONTINUATIVE):
        return "amod" if adnominal else "advmod"
    return "acl" if adnominal else "advcl"


def _function_label(word: Word, after_noun: bool) -> str:
    """The label of a word that follows the root of its bunsetsu."""
    if word.tag.startswith(("助詞-格助詞", "助詞-係助詞", "助詞-副助詞")):
        return "case"
    if word.tag.startswith("助詞"):
        return "mark"
    if word.tag.startswith(("補助記号", "空白")):
        return "punct"
    if word.tag == "助動詞" and word.lemma in ("だ", "です") and after_noun:
        return "cop"
    return "mark" if word.tag.startswith(("名詞-普通", "接続詞", "副詞")) else "aux"


def _ending(word: Word) -> int:
    if word.tag.startswith("補助記号"):
        return -1  # the word before it decides
    if word.form.startswith("連体形") or (word.tag == "助詞-格助詞" and word.lemma == "の"):
        return _Ending.ATTRIBUTIVE
    if word.tag in ("助詞-格助詞", "助詞-副助詞") and word.lemma in ("と", "って"):
        return _Ending.QUOTATIVE
    return _Ending.CONTINUATIVE if word.form.startswith("連用形") else _Ending.OTHER


@lru_cache(maxsize=4096)
def _traits_of(tag: str, inflection: str, lemma: str, takes_fixed: bool) -> tuple[int, ...]:
    word = Word("", tag, inflection, lemma)
    coarse = word.tag.partition("-")[0]
    content = (
        "punct"
        if coarse in ("補助記号", "空白")
        else "nummod"
        if word.tag == "名詞-数詞"
        else "compound"
    )
    category = _CATEGORY_OF_TAG.get(coarse, _Category.NOUN)
    if category == _Category.ADNOMINAL and word.lemma in _DETERMINERS:
        category = _Category.DETERMINER
    return (
        _NUMBER[content],  # before the root, or hidden
        _NUMBER[_function_label(word, after_noun=True)],
        _NUMBER[_function_label(word, after_noun=False)],
        category,
        coarse in ("動詞", "形容詞", "形状詞", "助動詞"),  # makes a predicate
        _ending(word),
        takes_fixed,
    )


def _traits(words: Sequence[Word]) -> Ints:
    rows = [
        # Only a function word's lemma matters, and only て takes a subsidiary verb as `fixed`.
        _traits_of(
            tag,
            inflection,
            lemma if tag.startswith(("助", "連体詞")) else "",
            surface in ("て", "で"),
        )
        for surface, tag, inflection, lemma, _, _ in words
    ]
    return np.array(rows, dtype=np.intp).reshape(-1, 7)


_SHAPE = (len(_Category), 2, len(_Ending), 2)
_DEPS = Deps(
    np.reshape(
        [_NUMBER[_plain_dep(*each)] for each in product(*map(range, _SHAPE))], _SHAPE
    ).astype(np.intp),
    np.array([_NUMBER.get(dep, -1) for dep in DEP_OF_RELATION.values()], np.intp),
    [_NUMBER[dep] for dep in (ROOT_DEP, SPACE_DEP, "fixed", "aux")],
    np.array([get_string_id(dep) for dep in ALL_DEPS], dtype=np.uint64).view(np.int64),
)


class Labeller:
    """Heads are numbered within the batch, and a root's is -1."""

    def __init__(self, analysis: Analysis) -> None:
        self._size = analysis.tokens.table.size
        traits = analysis.tokens.words.lexicon.column(_traits)
        self._kernel = LabelKernel(analysis.table, traits, _DEPS)

    def deps(self, first: int, heads: Ints, labels: Ints) -> list[str]:
        """From bunsetsu `first` of the batch on."""
        arcs = enumerate(zip(heads.tolist(), labels.tolist(), strict=True), first)
        return [ALL_DEPS[self._kernel.arc_dep(bunsetsu, *arc)] for bunsetsu, arc in arcs]

    def write(self, docs: Sequence[Doc], heads: Ints, labels: Ints) -> None:
        rows = np.empty((self._size, 3), dtype=np.int64)
        self._kernel.attach(heads, labels, rows)
        write_tree(docs, rows)
