"""Read what a stage requires back from Docs."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc

from ..._document.layers import LAYERS, MEANINGS
from ..._document.sentence import Sentence
from ..._engine.analysis import Analysis
from ..._engine.bunsetsu.constraints import read_constraints
from ..._engine.bunsetsu.grouping import Groups
from ..._engine.stage import BUNSETSU, TOKENS, Stage
from ..._engine.trees.given import given_trees
from ...errors import PipelineError
from . import notes
from .tokens import read_tokens
from .tree import read_doc


def constraints_of(docs: Sequence[Doc]) -> list[Any]:
    return [notes.get_note(doc, notes.CONSTRAINTS, None) for doc in docs]


def analysis_of_docs(docs: Sequence[Doc], stage: Stage, heeds_constraints: bool = True) -> Analysis:
    """It has only their tokens."""
    tokens = read_tokens(docs, stage.language == "ja")
    if stage.settings.keep_entities:
        inside = np.concatenate([doc.to_array("ENT_IOB") == 1 for doc in docs])
        tokens = tokens._replace(inside_entities=inside)
    texts = tokens.table.texts
    analysis = Analysis(texts, read_constraints(constraints_of(docs) * heeds_constraints, texts))
    analysis.tokens, analysis.language = tokens, stage.language
    return analysis


class _Stored(NamedTuple):
    """A bunsetsu of a Doc, by its characters. The first of a sentence with a tree has that sentence."""

    start: int
    root: int
    sentence: Sentence | None = None


def _from_notes(doc: Doc) -> Iterator[_Stored]:
    noted = notes.notes_of(doc, notes.BUNSETSU)
    if not noted and doc.text.strip():
        raise PipelineError(
            'the Doc has no bunsetsu: add that component first, with nlp.add_pipe("bunsetsu", '
            'before="kakariuke"), and do not disable it'
        )
    return (_Stored(start, start + note[1]) for start, note in sorted(noted.items()))


def _from_tree(doc: Doc) -> Iterator[_Stored]:
    text, found = read_doc(doc)
    for sentence in found:
        record = sentence.record(text, doc.user_data)
        for number in range(len(record.chunks)):
            first, root, _ = sentence.tokens(number)
            yield _Stored(doc[first].idx, doc[root].idx, None if number else record)


class DocReader(Stage):
    """Stands in for the stages that have already run on some Docs."""

    requires = (TOKENS,)

    def __init__(self, docs: Sequence[Doc], wanted: Sequence[str]) -> None:
        super().__init__()
        self._docs, self.provides = docs, tuple(wanted)
        self._has_tree = not {TOKENS, BUNSETSU}.issuperset(wanted)
        read = _from_tree if self._has_tree else _from_notes
        self._stored = [list(read(doc)) for doc in docs] if set(wanted) - {TOKENS} else []

    def run(self, analysis: Analysis) -> None:
        if not self._stored:
            return
        table, starts, roots, sentences, keys = analysis.tokens.table, [], [], [], []
        for text, offset, place in zip(
            table.texts, table.text_offsets, analysis.places, strict=False
        ):
            stored, origin = self._stored[place.given], offset - place.offset
            first, end = (bisect_left(stored, (place.offset + at,)) for at in (0, len(text)))
            for start, root, sentence in stored[first:end]:
                roots.append(min(origin + root, offset + len(text) - 1))
                # After merges, a bunsetsu whose first token is gone joins the one before it.
                if table.start(table.token_at(origin + start)) == origin + start:
                    starts.append(origin + start)
                    keys.append((self._docs[place.given], start))
                sentences += [sentence] if sentence else []
        is_japanese = analysis.language == "ja"
        analysis.groups = Groups.given(
            analysis.tokens, starts, roots, analysis.constraints, is_japanese
        )
        if self._has_tree:
            self._add_tree(analysis, sentences, keys)

    def _add_tree(
        self, analysis: Analysis, sentences: list[Sentence], keys: list[tuple[Doc, int]]
    ) -> None:
        sizes = [len(sentence.chunks) for sentence in sentences if sentence.chunks[0].dep]
        if np.diff(analysis.groups.grouping.bounds).tolist() != sizes:
            raise PipelineError("the Doc has no tree: run `bunsetsu` and `kakariuke` on it first")
        analysis.trees = given_trees(analysis.groups, sentences)
        for layer in LAYERS:
            if layer is MEANINGS or layer.name in self.provides:
                analysis.notes[layer] = [notes.get_note(doc, layer.key, at) for doc, at in keys]
