"""The arguments in KNP's tags: the corpora's `<rel>`, or else the analyses that KNP itself prints."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..._core.labels import CASES, OUTSIDE
from ..._document.sentence import Sentence
from .blocks import Block, Unit

REL = re.compile(r"<rel ((?:\w+=\"[^\"]*\" ?)+)/>")
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
ANALYSIS = re.compile(r"<(述語項構造|格解析結果):([^>]*)>")
# case/kind/word/ and three fields: sentences back, base phrase and entity in 述語項構造;
# base phrase, sentences back and sentence id in 格解析結果
_SLOT = re.compile(r"[:;]([^/:;]+)/([CNODE])/([^/]+)/(-?\d*)/(-?\d*)/[^/;]+")
_COMPOUND_CASE = re.compile(r"[ニヲト][ァ-ヶ]+テ|マデニ|トイウ")
_OUTSIDE_OF_KNP = {"一人称": "著者", "二人称": "読者"}
_CASE = re.compile(r"<解析格:([^>]+)>")
_GAP = re.compile(r"<解析連格:([^>]+)>")
# We write these on a dependent whose case or gap is none of the arguments that were found.
_UNCONFIRMED_CASE = re.compile(r"<未確認格:([^>]+)>")
_UNCONFIRMED_GAP = re.compile(r"<未確認連格:([^>]+)>")
_PREDICATE_PARTS = ("動詞", "形容詞", "判定詞")

Target = tuple[str, int] | str  # a sentence's id and a base phrase, or something outside the text


class RelTag(NamedTuple):
    type: str
    target: Target
    is_required: bool = True


def is_case(type: str) -> bool:
    return type in CASES or bool(_COMPOUND_CASE.fullmatch(type))


def rels_of(tags: str) -> list[RelTag]:
    links = []
    for tag in REL.findall(tags):
        rel = dict(_ATTRIBUTE.findall(tag))
        is_inside = rel.get("id", "").isdecimal() and "sid" in rel
        target = (rel["sid"], int(rel["id"])) if is_inside else rel.get("target", "")
        links.append(RelTag(rel.get("type", ""), target, rel.get("mode", "") in ("", "AND")))
    return links


def _analysed(tags: str, ids: Sequence[str]) -> list[RelTag]:
    """`ids` end with that of its own sentence. 述語項構造 has all that 格解析結果 has."""
    analyses, links = dict(ANALYSIS.findall(tags)), []
    is_full = "述語項構造" in analyses
    for case, kind, word, *numbers in _SLOT.findall(
        analyses.get("述語項構造" if is_full else "格解析結果", "")
    ):
        back, phrase = numbers if is_full else numbers[::-1]
        if kind == "E":
            links.append(RelTag(case, _OUTSIDE_OF_KNP.get(word, word)))
        elif back.isdecimal() and int(back) < len(ids) and phrase.isdecimal():
            links.append(RelTag(case, (ids[-1 - int(back)], int(phrase))))
    return links


class Read(NamedTuple):
    """A sentence with its lines, and with what each of its base phrases is linked to."""

    sentence: Sentence
    block: Block
    links: list[list[RelTag]]

    @classmethod
    def of(cls, sentence: Sentence, block: Block, ids: Sequence[str]) -> "Read":
        """`<rel>` tags are what people correct, so KNP's own count only where there are none."""
        links = [rels_of(phrase.tags) for phrase in block.phrases]
        if not any(links):
            links = [_analysed(phrase.tags, ids) for phrase in block.phrases]
        return cls(sentence, block, links)


def last_phrases(block: Block) -> dict[int, int]:
    """Of each bunsetsu that has any."""
    return {phrase.bunsetsu: number for number, phrase in enumerate(block.phrases)}


def is_analysed(block: Block) -> bool:
    """Whether a parser has left its own tags in it."""
    return any(ANALYSIS.search(phrase.tags) for phrase in block.phrases)


def _case_of(links: list[RelTag], target: Target) -> str | None:
    return next((one.type for one in links if one.target == target and one.type in CASES), None)


def _feature(phrase: Unit, feature: re.Pattern[str]) -> str | None:
    found = feature.search(phrase.tags)
    return found[1] if found and found[1] in CASES else None


def label_arcs(read: Read) -> None:
    """Give each D arc its case, or else its gap."""
    sentence, block, links = read
    has_rels = any("<rel " in phrase.tags for phrase in block.phrases)
    for bunsetsu, number in last_phrases(block).items():
        phrase, chunk = block.phrases[number], sentence.chunks[bunsetsu]
        if chunk.type != "D" or not number < phrase.head < len(links):
            continue
        case = _case_of(links[phrase.head], (block.id, number))
        gap = _case_of(links[number], (block.id, phrase.head))
        if not has_rels:
            case = _feature(phrase, _CASE) or case
            if "<係:連格>" in phrase.tags:
                gap = _feature(block.phrases[phrase.head], _GAP) or gap
        if not (case or gap):
            case, gap = _feature(phrase, _UNCONFIRMED_CASE), _feature(phrase, _UNCONFIRMED_GAP)
        chunk.case, chunk.gap = case, None if case else gap


def coreference(document: Sequence[Read]) -> dict[Target, set[Target]]:
    clusters: dict[Target, set[Target]] = defaultdict(set)
    for _, block, links in document:
        for number, own_links in enumerate(links):
            for kind, other, _ in own_links:
                if kind == "=" and (isinstance(other, tuple) or other in OUTSIDE):
                    own = (block.id, number)
                    joined = {own, other} | clusters[own] | clusters[other]
                    clusters.update(dict.fromkeys(joined, joined))
    return clusters


def governing_phrases(block: Block) -> dict[int, int]:
    """The base phrase whose arguments each bunsetsu has: its last, unless a parser named another."""
    named = (pair for pair in enumerate(block.phrases) if ANALYSIS.search(pair[1].tags))
    return last_phrases(block) | {phrase.bunsetsu: number for number, phrase in named}


def mark_predicates(read: Read) -> None:
    sentence, block, _ = read
    names_predicates = is_analysed(block)
    for number, governing in governing_phrases(block).items():
        chunk, phrase = sentence.chunks[number], block.phrases[governing]
        chunk.is_predicate = chunk is sentence.chunks[-1] or any(
            morpheme.part in _PREDICATE_PARTS for morpheme in phrase.morphemes
        )
        if names_predicates:  # a parser has, and a person may have added one
            is_added = chunk.is_predicate and any(rel.is_required for rel in rels_of(phrase.tags))
            chunk.is_predicate = is_added or bool(ANALYSIS.search(phrase.tags))
