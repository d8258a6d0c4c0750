"""UD's trees as lessons for the chooser of `convention="ud"`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..._core.arrays import Ints
from ..._core.labels import ROOT_DEP
from ..._document.sentence import Sentence, UniversalToken
from ..._engine.analysis import Analysis
from ..._engine.universal import scheme
from ...errors import InputError

_ROLES = {role: number for number, role in enumerate(scheme.ROLES)}
_LABELS = {dep: number for number, dep in enumerate(scheme.PHRASE_DEPS)}
_NOMINALS = scheme.PARTS_OF_SPEECH[: scheme.NOMINALS]


def read_older_release(path: Path) -> Iterator[Sentence]:
    """A DocBin of UD Japanese-GSD from before it had `conj` and `nsubj:outer`, which are put in."""
    from spacy.tokens import DocBin
    from spacy.vocab import Vocab

    if not path.is_file():
        raise InputError("No such file or directory", path)
    for doc in DocBin().from_disk(path).get_docs(Vocab()):
        for span in doc.sents:
            tokens = []
            for token in span:
                start, dep = (
                    token.idx - span.start_char,
                    token.dep_.replace("dislocated", "nsubj:outer"),
                )
                ending = [child.text for child in token.rights if child.dep_ != "punct"]
                if (
                    dep == "nmod"
                    and ending == ["と"]
                    and token.pos_ in _NOMINALS
                    and token.head.pos_ in _NOMINALS
                ):
                    dep = "conj"
                head = -1 if token.head == token else token.head.i - span.start
                tokens.append(UniversalToken(start, start + len(token), token.pos_, head, dep))
            yield Sentence(span.text, [], universal=tokens)


def _head_final(tokens: Sequence[UniversalToken]) -> list[UniversalToken]:
    """As the chooser makes coordination: each conjunct depends on the next."""
    turned, latest = list(tokens), dict[int, int]()
    for number, token in enumerate(tokens):
        if token.dep == "conj" and 0 <= token.head < number:
            before = latest.get(token.head, token.head)
            turned[number] = token._replace(head=turned[before].head, dep=turned[before].dep)
            turned[before] = turned[before]._replace(head=number, dep="conj")
            latest[token.head] = number
    return turned


def _sides(tokens: Sequence[UniversalToken]) -> list[int]:
    sides, next_head = [scheme.HEADS] * len(tokens), -1
    governors = {token.head for token in tokens}
    for number, (_, _, pos, head, dep) in reversed(list(enumerate(tokens))):
        if 0 <= head < number:
            sides[number] = scheme.CONTINUES if dep == "fixed" else scheme.AFTER
        elif (head > number and dep == "punct") or (
            head == next_head
            and number not in governors
            and pos in scheme.ROLES.get((scheme.BEFORE, dep), ())
        ):
            sides[number] = scheme.BEFORE
        else:
            next_head = number
    return sides


def lessons_of(analysis: Analysis, golds: Sequence[Sentence]) -> Ints:
    """What `Chooser.learn_from` takes. Each text of the analysis is that of one gold sentence.

    A gold token is stood for by the token that has its last character. One that stands for several
    learns from the one whose head is outside them.
    """
    table = analysis.tokens.table
    starts = table.token_starts()
    lessons = np.full((table.size, 4), -1, dtype=np.intp)
    for gold, offset in zip(golds, table.text_offsets, strict=False):
        tokens = _head_final(gold.universal or ())
        ours = (starts.searchsorted([offset + token.end for token in tokens]) - 1).tolist()
        for token, side, own in zip(tokens, _sides(tokens), ours, strict=True):
            head = ours[token.head] if token.head >= 0 else -1
            if head != own:
                lessons[own, 2:] = head, _LABELS.get(token.dep, -1)
                role = side, ROOT_DEP if side == scheme.HEADS else token.dep
                if token.pos in scheme.ROLES.get(role, ()):
                    lessons[own, :2] = _ROLES[role], scheme.PARTS_OF_SPEECH.index(token.pos)
    return lessons
