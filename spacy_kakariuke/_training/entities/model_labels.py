"""Entities of raw text that a model has labelled: those stored as offsets, and those that a head is sure of."""

import json
import zlib
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from ..._core.arrays import Doubles
from ..._core.batches import batches_of_texts
from ..._document.sentence import Entity
from ..._engine.entities.finder import decode, list_words
from ..._engine.tokens.batch import Batch
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._files.decoding import read_lines
from ..._learning.entities import weights_of
from ..._learning.spans import Annotated, Span
from ..._model.entities.fast import FastEntities
from ..._search.bilou import sum_paths

_SURE = 0.8  # the least probability of a tag that is taken for right


def read_stored_labels(path: Path, folder: Path) -> Iterator[Annotated]:
    """Each line names a stretch of a file in `folder`. One whose checksum differs is left out."""

    @cache
    def lines_of(name: str) -> list[str]:
        return list(read_lines(folder / f"{name}.txt.gz", "utf-8"))

    for record in map(json.loads, read_lines(path, "utf-8")):
        line = "".join(lines_of(record["file"])[record["line"] - 1 : record["line"]])
        text = line[record["start"] : record["end"]]
        if zlib.crc32(text.encode()) == record["crc32"]:
            yield Annotated.of(text, (Entity(*entity) for entity in record["entities"]))


def label_texts(head: FastEntities, texts: Sequence[str]) -> Iterator[Annotated]:
    """Each is one sentence. Words whose tag is in doubt are left open."""
    segmenter, types = SudachiSegmenter(), head.weights.types
    for own in batches_of_texts(texts):
        batch = Batch(segmenter.tokens(own), "given")
        table, words = list_words(batch)
        if not table.size:
            continue
        scores = head.score(words)
        weights = weights_of(scores[:, : 4 * len(types)])
        shares: Doubles = np.empty_like(weights)
        sum_paths(weights, words.bounds, shares)
        is_open, places = shares.max(axis=1) < _SURE, table.characters().tolist()
        spans = []
        for first, last, kind in decode(scores, table, len(types)).tolist():
            if is_open[first : last + 1].any():
                is_open[first : last + 1] = True
            else:
                spans.append(Span(places[first][0], places[last][1], (types[kind],)))
        spans += [Span(places[word][0], places[word][1], ()) for word in np.flatnonzero(is_open)]
        spans.sort()
        for text, origin in zip(own, batch.tokens.text_offsets, strict=False):
            first, after = (bisect_left(spans, (origin + edge,)) for edge in (0, len(text)))
            moved = (Span(a - origin, b - origin, kinds) for a, b, kinds in spans[first:after])
            yield Annotated(text, tuple(moved))
