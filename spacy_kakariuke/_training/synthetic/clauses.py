"""Find the clauses of raw text that label themselves, because が or を tells their case."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._core.labels import RELATIONS, Relation
from ..._core.word import Phrase, Word
from ..._engine.engine import Engine
from ..._model.features import word_features
from .swaps import marked_case, may_follow_bare_noun

_SURE = 0.85
_FORMAL_NOUNS = ("事", "物", "方", "為", "所", "時")
_KEEP_THE_CASES = ("為る", "ます", "た", "て", "居る", "ない", "ず", "てる", "ば", "ね", "よ")


class Clause(NamedTuple):
    """A noun that raw text marks with が or を, and its predicate."""

    noun: str  # without the particle
    noun_feature: str  # of its last word's normalised form
    case: str
    between: str  # another dependent, if one stands just before the predicate
    predicate: str
    lemma: str  # of the predicate
    is_active: bool  # a verb with no suffix that could change its cases
    may_be_bare: bool  # whether the noun can do without a particle
    past: str  # the form before a noun, if it is known: 食べた
    continuative: str  # of an adjective: 広く


def _text(words: Iterable[Word]) -> str:
    return "".join(word.surface for word in words)


def _past(predicate: Phrase) -> str:
    """The plain past of a verb in the active voice."""
    words, verb = predicate
    verb += verb + 1 < len(words) and words[verb + 1].norm == "為る"
    if verb + 1 == len(words) or not words[verb].tag.startswith("動詞"):
        return ""
    following = words[verb + 1]
    if any(word.norm in ("有る", "貰う", "頂く", "欲しい") for word in words[verb + 1 :]):
        return ""  # these change the cases
    has_stem = following.norm in ("て", "た", "で", "たり") or (
        following.norm == "ます" and "一段" in words[verb].inflection
    )
    if has_stem and words[verb].form.startswith("連用形"):
        return _text(words[: verb + 1]) + ("だ" if following.surface[0] in "でだ" else "た")
    return ""


def _clause(noun: Sequence[Word], case: str, between: str, predicate: Phrase) -> Clause:
    words, root = predicate
    while len(words) > root + 1 and words[-1].tag.startswith("補助記号"):
        words = words[:-1]
    lemma, endings = words[root].lemma, [word.norm for word in words[root + 1 :]]
    is_verb = words[root].tag.startswith("動詞") or "為る" in endings
    is_adjective = words[root].tag.startswith("形容詞") and lemma.endswith("い") and lemma != "いい"
    return Clause(
        _text(noun),
        word_features(noun[-1])[0],
        case,
        between,
        _text(words),
        lemma,
        is_verb and all(ending in _KEEP_THE_CASES for ending in endings),
        may_follow_bare_noun(words[0]),
        _past(predicate),
        f"{_text(words[:root])}{lemma[:-1]}く" if is_adjective else "",
    )


def _is_content_noun(words: Sequence[Word]) -> bool:
    last = words[-1]
    is_noun = last.tag.startswith(("名詞", "接尾辞-名詞的"))
    is_unfit = any(word.tag.endswith("数詞") or "補助記号-括弧" in word.tag for word in words)
    return is_noun and not is_unfit and last.norm not in _FORMAL_NOUNS and len(words) <= 3


def _is_plain_predicate(words: Sequence[Word]) -> bool:
    has_brackets = any(word.tag.startswith("補助記号-括弧") for word in words)
    return len(words) <= 6 and any(word.inflection for word in words) and not has_brackets


def _is_bare_adverb(words: Sequence[Word], relation: Relation, predicate: Phrase) -> bool:
    return (
        words[0].tag.endswith("副詞可能")
        and _text(words[1:]) in ("", "、")
        and relation in (Relation(), Relation(case="時間"))
        and predicate.words[predicate.root].tag.startswith("動詞")
    )


def find_clauses(engine: Engine, sentences: Sequence[str]) -> tuple[list[Clause], list[str]]:
    """The clauses, and the nouns that serve as adverbs with no particle, such as 今日.

    The engine must give probabilities, and only arcs that it is sure of are used.
    """
    analysis = engine.analyse_whole(sentences)
    groups = analysis.groups
    heads, labels, probabilities = (array.tolist() for array in analysis.trees.arrays())
    phrases, governors = groups.phrases(), set(heads)
    clauses, adverbs = [], []
    for number, (words, root) in enumerate(phrases):
        head, relation = heads[number], RELATIONS[labels[number]]
        if head < 0 or probabilities[number] < _SURE:
            continue
        predicate, between = phrases[head], phrases[head - 1].words
        if number not in governors and _is_bare_adverb(words, relation, predicate):
            adverbs.append(words[0].surface)
        case = marked_case(words[-1])
        if not case or relation.case != case or root != len(words) - 2:
            continue
        if _is_content_noun(words[:-1]) and _is_plain_predicate(predicate.words):
            has_between = (
                head > number + 1
                and heads[head - 1] == head
                and head - 1 not in governors
                and RELATIONS[labels[head - 1]].case in (None, "デ", "時間")
                and len(between) <= 3
            )
            clauses.append(_clause(words[:-1], case, _text(between) * has_between, predicate))
    return clauses, adverbs
