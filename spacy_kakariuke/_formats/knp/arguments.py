"""The arguments in KNP's tags: the corpora's `<rel>`, or else the analyses that KNP itself prints."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..._core.labels import CASES, OUTSIDE
from ..._document.sentence import DROPPED, Argument, Sentence

_REL = re.compile(r"<rel ((?:\w+=\"[^\"]*\" ?)+)/>")
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_ANALYSIS = re.compile(r"<(述語項構造|格解析結果):([^>]*)>")
# case/kind/word/ and three fields: sentences back, base phrase and entity in 述語項構造;
# base phrase, sentences back and sentence id in 格解析結果
_SLOT = re.compile(r"[:;]([^/:;]+)/([CNODE])/([^/]+)/(-?\d*)/(-?\d*)/[^/;]+")
_COMPOUND_CASE = re.compile(r"[ニヲト][ァ-ヶ]+テ|マデニ|トイウ")
_OUTSIDE_OF_KNP = {"一人称": "著者", "二人称": "読者"}

Mention = tuple[str, int] | str  # a sentence's id and a base phrase, or something outside the text


class RelTag(NamedTuple):
    type: str
    target: Mention
    is_required: bool = True


@dataclass
class BasePhrase:
    sentence_id: str
    chunk: int
    head: int
    tags: str
    is_predicate: bool = False

    @cached_property
    def rels(self) -> list[RelTag]:
        links = []
        for tag in _REL.findall(self.tags):
            rel = dict(_ATTRIBUTE.findall(tag))
            is_inside = rel.get("id", "").isdecimal() and "sid" in rel
            target = (rel["sid"], int(rel["id"])) if is_inside else rel.get("target", "")
            links.append(RelTag(rel.get("type", ""), target, rel.get("mode", "") in ("", "AND")))
        return links

    @cached_property
    def analysed(self) -> list[RelTag]:
        """Those in its own sentence or outside the text. 述語項構造 has all that 格解析結果 has."""
        analyses, links = dict(_ANALYSIS.findall(self.tags)), []
        is_full = "述語項構造" in analyses
        for case, kind, word, *numbers in _SLOT.findall(
            analyses.get("述語項構造" if is_full else "格解析結果", "")
        ):
            back, phrase = numbers if is_full else numbers[::-1]
            if kind == "E":
                links.append(RelTag(case, _OUTSIDE_OF_KNP.get(word, word)))
            elif back == "0" and phrase.isdecimal():
                links.append(RelTag(case, (self.sentence_id, int(phrase))))
        return links


Read = tuple[Sentence, list[BasePhrase]]


def _coreference(document: Sequence[Read]) -> dict[Mention, set[Mention]]:
    clusters: dict[Mention, set[Mention]] = defaultdict(set)
    for sentence, phrases in document:
        for number, phrase in enumerate(phrases):
            for kind, other, _ in phrase.rels:
                if kind == "=" and (isinstance(other, tuple) or other in OUTSIDE):
                    own = (sentence.id, number)
                    joined = {own, other} | clusters[own] | clusters[other]
                    clusters.update(dict.fromkeys(joined, joined))
    return clusters


def add_arguments(document: Sequence[Read]) -> None:
    """A bunsetsu has the arguments of its last base phrase that its own sentence mentions."""
    clusters = _coreference(document)
    is_annotated = any(phrase.rels or phrase.analysed for _, own in document for phrase in own)
    for sentence, phrases in document:
        sentence.has_arguments = is_annotated
        has_rels = any(phrase.rels for phrase in phrases)
        is_analysed = any(_ANALYSIS.search(phrase.tags) for phrase in phrases)
        answer_of: dict[Mention, int | str] = {name: name for name in (*OUTSIDE, DROPPED)}
        answer_of |= {(sentence.id, number): phrase.chunk for number, phrase in enumerate(phrases)}
        for number, phrase in {phrase.chunk: phrase for phrase in phrases}.items():
            chunk = sentence.chunks[number]
            chunk.is_predicate = phrase.is_predicate or number == len(sentence.chunks) - 1
            if is_analysed:  # a parser has named the predicates, and a person may have added one
                is_added = chunk.is_predicate and any(rel.is_required for rel in phrase.rels)
                chunk.is_predicate = is_added or bool(_ANALYSIS.search(phrase.tags))
            for case, target, is_required in phrase.rels if has_rels else phrase.analysed:
                if case in CASES or _COMPOUND_CASE.fullmatch(case):
                    mentions = [target, *sorted(clusters.get(target, ()), key=str)]
                    answers = [answer_of[m] for m in mentions if answer_of.get(m, number) != number]
                    if answers:
                        chunk.arguments += (Argument.of(case, answers, None, is_required),)
