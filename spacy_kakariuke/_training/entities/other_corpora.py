"""Read two corpora whose types are not IREX's. What cannot be mapped is left open."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from spacy.tokens import DocBin
from spacy.vocab import Vocab

from ..._files.decoding import read_lines
from ..._learning.spans import NOTHING, Annotated, Span

_Types = Mapping[str, tuple[str, ...]]

# IREX calls a building an organisation when it acts, and has no type for an event.
_FACILITY = ("LOCATION", "ORGANIZATION")
_STOCKMARK: _Types = {
    "人名": ("PERSON",),
    "法人名": ("ORGANIZATION",),
    "政治的組織名": ("ORGANIZATION",),
    "その他の組織名": ("ORGANIZATION",),
    "地名": ("LOCATION",),
    "施設名": _FACILITY,
    "製品名": ("ARTIFACT",),
}
_GSD: _Types = {
    "PERSON": ("PERSON",),
    "ORG": ("ORGANIZATION",),
    "GPE": ("LOCATION",),
    "LOC": ("LOCATION",),
    "FAC": _FACILITY,
    "PRODUCT": ("ARTIFACT", "ORGANIZATION", "PERSON"),
    "WORK_OF_ART": ("ARTIFACT",),
    "PERCENT": ("PERCENT",),
    # These also cover durations and the bare names of currencies.
    "DATE": ("DATE", NOTHING),
    "TIME": ("TIME", NOTHING),
    "MONEY": ("MONEY", NOTHING),
    "QUANTITY": ("PERCENT", NOTHING),
    "ORDINAL": (NOTHING,),
    "TITLE_AFFIX": (NOTHING,),
}


def read_stockmark(path: Path) -> Iterator[Annotated]:
    """JSON Lines of {"text", "entities": [[start, end, type]]}. It marks names only."""
    for record in map(json.loads, read_lines(path, "utf-8")):
        spans = (Span(a, b, _STOCKMARK.get(name, ())) for a, b, name in record["entities"])
        yield Annotated(record["text"], tuple(sorted(spans)), ("DATE", "TIME", "MONEY", "PERCENT"))


def read_gsd(path: Path) -> Iterator[Annotated]:
    """Megagon Labs' DocBin of UD Japanese-GSD. It does not mark 昨日 or 今朝."""
    for doc in DocBin().from_disk(path).get_docs(Vocab()):
        for sentence in doc.sents:
            origin = sentence.start_char
            spans = (
                Span(one.start_char - origin, one.end_char - origin, _GSD.get(one.label_, ()))
                for one in sentence.ents
            )
            yield Annotated(sentence.text, tuple(spans), ("DATE", "TIME"))
