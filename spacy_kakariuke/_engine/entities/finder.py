"""From words to names, dates and amounts."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._core.lexicon import Words
from ..._document.layers import ENTITIES
from ..._model.entities.fast import FastEntities
from ..._model.entities.weights import FORMAT_VERSION, NAME, EntityWeights
from ..._model.heads import Head
from ..._model.model import Model
from ..._search.bilou import best_spans
from ..._text.markup import Role
from ..analysis import Analysis
from ..stage import BUNSETSU, OptionalStage
from ..tokens.batch import Batch
from .words import WordTable

_HASHTAG = re.compile(r"[#＃](\w+)")


def list_words(batch: Batch) -> tuple[WordTable, Words]:
    table, lexicon = batch.tokens, batch.words.lexicon
    hashtags = [
        found.span(1)
        for text, markup in batch.markup.items()
        for start, end, role in markup
        if role is Role.TRAILING and table.texts[text][start] in "#＃"
        for found in _HASHTAG.finditer(
            table.text, table.text_offsets[text] + start, table.text_offsets[text] + end
        )
    ]
    listed = WordTable(table, hashtags, lexicon.variant)
    return listed, Words(lexicon, *listed.ids_and_bounds())


def decode(scores: Floats, table: WordTable, types: int) -> Ints:
    """The best spans. A bracket whose partner would be outside its span is put outside too."""
    _, bounds = table.ids_and_bounds()
    while lone := table.lone_brackets(spans := best_spans(scores, bounds, types)):
        scores[lone] = -np.inf
    return spans


def _read(model: Model, head: Head) -> FastEntities:
    weights = EntityWeights.read(head, model.weights.sizes.embedding_width)
    network: Any = model.scorer
    return FastEntities(weights, network)


def with_head(model: Model, head: EntityWeights) -> Model:
    weights = model.weights
    return Model(model.source, replace(weights, heads=weights.heads | {NAME: head.to_bytes()}))


def head_of(model: Model) -> FastEntities:
    return model.head(NAME, FORMAT_VERSION, partial(_read, model))


class EntityFinder(OptionalStage):
    """It reads no tree and no bunsetsu. It needs the bunsetsu only to hang its notes on."""

    name, requires, provides = "kakariuke_entities", (BUNSETSU,), (ENTITIES.name,)

    def check(self) -> None:
        head_of(self.model)

    def run(self, analysis: Analysis) -> None:
        head, groups = head_of(self.model), analysis.groups
        if not groups.table.size:
            analysis.notes[ENTITIES] = []
            return
        table, words = list_words(groups.batch)
        types = head.weights.types
        spans = decode(head.score(words), table, len(types))
        analysis.notes[ENTITIES] = table.notes(groups.table, spans, types)
