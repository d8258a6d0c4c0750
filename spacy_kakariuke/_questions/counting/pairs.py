"""The pairs of one sentence: an argument with its predicate, or a noun with its modifier."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..._core.labels import CASES, OUTSIDE
from ..._document.meaning.meanings import bundled_meanings
from ...errors import InputError
from ..events.choosing import is_manner
from ..question import Question, Row
from ..scenes.roles import LEAST_UNSAID, Passage, Role, excerpt_of, in_active_voice
from ..scenes.scene import Scene
from ..scenes.words import Words

MIN_PROB = 0.7
# Counted with the rest, 部屋が広ければ and 部屋を広くしてほしい would pass for praise.
STATED = ("fact", "guess", "report", "plan", "rule")
_CASES = ("ガ", "ヲ", "ニ", "ヘ", "デ", "カラ")
_HONORIFIC = re.compile("^[おご](?=[一-龥])")  # お部屋 counts as 部屋
_UNTOLD = frozenset(["empty", "pronoun", "writer", "reader", "time"])


class Pair(NamedTuple):
    argument: str  # its norm
    case: str
    predicate: str
    negative: bool


class Pairs(Question):
    """A row is one occurrence: its pair, its argument's lemma, its sentence and the characters to mark.

    `columns` are those of the ranking that is made from the rows.
    """

    def __init__(
        self,
        words: Words,
        moods: str | Iterable[str] | None = None,
        min_prob: float = MIN_PROB,
        cases: str | Iterable[str] | None = None,
        modifiers: bool = False,
        every: bool = False,
    ) -> None:
        super().__init__(words, moods or (() if every else STATED), min_prob)
        self.modifiers, self.every = modifiers, every
        given = [cases] if isinstance(cases, str) else cases or ()
        self.cases = frozenset(_katakana(case) for item in given for case in item.split(","))
        if self.cases and modifiers:
            raise InputError("a modifier has no case: ask for cases or for modifiers, not both")
        self.cases = self.cases or frozenset(() if every else _CASES)
        names = ("noun", "modifier") if modifiers else ("argument", "case", "predicate")
        self.columns = (*names, "negative", "count", "texts", "example")

    def rows(self, passage: Passage, scene: Scene, doc: int) -> list[Row]:
        found = self._modified(scene) if self.modifiers else self._arguments(passage, scene)
        rows: list[Row] = []
        for role, case, word, number in found:
            if self.every or not (role.word in OUTSIDE or role.classes() & _UNTOLD):
                chunks, sentence = scene.chunks, scene.excerpt(number)
                is_negative = "negative" in chunks[number].features
                marked = [role.own, scene.idiom(number), *range(number, scene.lasts[number] + 1)]
                marks = [(chunks[one].start, chunks[one].end) for one in sorted(marked) if one >= 0]
                pair = (
                    excerpt_of(_HONORIFIC.sub("", role.norm())),
                    case,
                    excerpt_of(word),
                    is_negative,
                )
                rows.append(
                    (pair, excerpt_of(role.lemma()), sentence, marks * (sentence is scene.text))
                )
        return rows

    def _is_wanted(self, scene: Scene, predicate: int) -> bool:
        return not self.moods or scene.chunks[predicate].mood in self.moods

    def _arguments(self, passage: Passage, scene: Scene) -> Iterator[tuple[Role, str, str, int]]:
        for number in scene.predicates:
            if not self._is_wanted(scene, number) or (scene.is_noun(number) and not self.every):
                continue
            chunk, classes = scene.chunks[number], scene.classes(number)
            is_inner = chunk.link == "relative" or is_manner(scene, number)
            if is_inner and chunk.mood in ("wish", "rule") and not self.every:
                continue  # nobody asks for what 並びたくない人 says
            word = scene.lemma(number) if "amount" in classes else scene.norm(number)
            # 近くにある and 売上高がなる say nothing.
            is_weak = not self.every and chunk.expression == chunk.lemma and "light" in classes
            only = "ヲ" if is_weak else "ガ" if chunk.norm == "ある" and not self.every else ""
            for role in in_active_voice(scene, number, passage.roles(scene, number)):
                if only and role.case != only:
                    continue
                is_word = role.scene is None or role.scene.is_noun(role.number) or self.every
                is_sure = role.prob >= (
                    self.min_prob
                    if role.own >= 0 or role.scene is None
                    else max(self.min_prob, LEAST_UNSAID)
                )
                if is_word and is_sure and (not self.cases or role.case in self.cases):
                    yield role, role.case, word, number

    def _modified(self, scene: Scene) -> Iterator[tuple[Role, str, str, int]]:
        for number, chunk in enumerate(scene.chunks):
            head, dep = scene.governors[number], scene.chunks[scene.lasts[number]].dep or ""
            if head < 0 or scene.owners[number] != number:
                continue
            if not dep.startswith(("nmod", "acl", "amod")) or scene.chunks[number].head != head:
                continue
            if scene.is_noun(number):
                is_told = self.every or not scene.classes(number) & _UNTOLD
                word = scene.between(chunk.start, chunk.end) * (
                    is_told and scene.ending(number) == "の"
                )
            else:
                # 海沿いにあるホテル is no pair of ホテル and ある.
                is_whole = chunk.gap == "ガ" and not any(
                    scene.chunks[one].case for one in scene.dependents[number]
                )
                is_told = self.every or (is_whole and self._is_wanted(scene, number))
                word = scene.norm(number) if is_told else ""
            if word:
                yield Role("", 1.0, head, scene, head), "", word, number


def _katakana(case: str) -> str:
    """が may be given for ガ."""
    found = "".join(chr(ord(c) + 0x60) if "ぁ" <= c <= "ん" else c for c in case.strip())
    known = (*CASES, *bundled_meanings().particle_cases)
    if case not in known and found not in known:
        raise InputError(f"{case!r} is not a case; they are such as {', '.join(_CASES)} and ト")
    return case if case in known else found
