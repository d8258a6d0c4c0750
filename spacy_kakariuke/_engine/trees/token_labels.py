"""Turn a tree of bunsetsu into a head and a label on every token.

A bunsetsu's root carries its arc. Its other tokens hang on the root, under labels that are used
nowhere else, so that the bunsetsu can be read back from the tokens alone.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import product

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import ALL_DEPS, DEP_OF_RELATION, NOMINAL_DEP_OF_RELATION, ROOT_DEP, SPACE_DEP
from ..._core.word import Word
from ..bunsetsu.grouping import Groups
from .label_kernel import Deps, LabelKernel


class _Category(IntEnum):
    NOUN, VERB, ADJECTIVE, ADVERB, DETERMINER, ADNOMINAL, CONJUNCTION, INTERJECTION = range(8)


class _Ending(IntEnum):
    OTHER, ATTRIBUTIVE, QUOTATIVE, CONTINUATIVE, ARGUMENT = range(5)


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


def _is_nominal(ending: int, head_ending: int) -> bool:
    """Whether a case's head, which is a bare noun, is no predicate. One that ends a clause is one."""
    return ending == _Ending.ATTRIBUTIVE or head_ending in (_Ending.ATTRIBUTIVE, _Ending.ARGUMENT)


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
    if word.tag in ("助詞-格助詞", "助詞-係助詞") and word.lemma in ("が", "を", "に", "は", "も"):
        return _Ending.ARGUMENT
    return _Ending.CONTINUATIVE if word.form.startswith("連用形") else _Ending.OTHER


@lru_cache(maxsize=4096)
def _traits_of(tag: str, inflection: str, lemma: str, takes_fixed: bool) -> bytes:
    """One row, as the bytes of its array: those are the quickest to join."""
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
    row = (
        _NUMBER[content],  # before the root, or hidden
        _NUMBER[_function_label(word, after_noun=True)],
        _NUMBER[_function_label(word, after_noun=False)],
        category,
        coarse in ("動詞", "形容詞", "形状詞", "助動詞"),  # makes a predicate
        _ending(word),
        takes_fixed,
    )
    return np.array(row, dtype=np.intp).tobytes()


def _traits(words: Sequence[Word]) -> Ints:
    # Only a function word's lemma matters, and only て takes a subsidiary verb as `fixed`.
    rows = [
        _traits_of(tag, inflection, lemma if tag[:1] in "助連" else "", surface in ("て", "で"))
        for surface, tag, inflection, lemma, _, _ in words
    ]
    return np.frombuffer(b"".join(rows), dtype=np.intp).reshape(-1, 7).copy()


_SHAPE = (len(_Category), 2, len(_Ending), 2)
_DEPS = Deps(
    np.reshape(
        [_NUMBER[_plain_dep(*traits)] for traits in product(*map(range, _SHAPE))], _SHAPE
    ).astype(np.intp),
    np.array(
        [
            [_NUMBER.get(dep, -1) for dep in deps.values()]
            for deps in (DEP_OF_RELATION, DEP_OF_RELATION | NOMINAL_DEP_OF_RELATION)
        ],
        np.intp,
    ),
    np.array([[_is_nominal(own, of_head) for of_head in _Ending] for own in _Ending], np.intp),
    [_NUMBER[dep] for dep in (ROOT_DEP, SPACE_DEP, "fixed", "aux")],
)


class Labeller:
    """Heads are numbered within the batch, and a root's is -1.

    `plain_deps`, if given, names each bunsetsu's arc wherever parts of speech would.
    """

    def __init__(self, groups: Groups, plain_deps: Sequence[str] = ()) -> None:
        self._table, self._plain_deps = groups.table, plain_deps
        traits = groups.batch.words.lexicon.column(_traits)
        self._kernel = LabelKernel(groups.table, traits, _DEPS)

    def deps(self, first: int, heads: Ints, labels: Ints) -> list[str]:
        """From bunsetsu `first` of the batch on."""
        return [
            self._plain_deps[bunsetsu]
            if self._plain_deps and head >= 0 and not label
            else ALL_DEPS[self._kernel.arc_dep(bunsetsu, head, label)]
            for bunsetsu, (head, label) in enumerate(
                zip(heads.tolist(), labels.tolist(), strict=True), first
            )
        ]

    def token_arcs(self, heads: Ints, labels: Ints) -> Ints:
        """[token, (the offset of its head, the place of its label in ALL_DEPS)]"""
        arcs = np.empty((self._table.tokens.size, 2), dtype=np.intp)
        self._kernel.attach(heads, labels, arcs)
        if self._plain_deps:
            arcs[self._table.root_tokens(), 1] = [
                _NUMBER[dep] for dep in self.deps(0, heads, labels)
            ]
        return arcs
