"""Say why each arc was chosen."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._core.labels import Relation
from ..._document.sentence import Sentence
from ..._grammar.features import Features
from ..._grammar.grammar import Grammar, applying_rules, reasons_for
from ..._search.graph import Arc, Graph
from ..._search.pairs import candidate_pairs
from ..._text.controls import show_controls


def _name(relation: Relation) -> str:
    return relation.case or (f"gap:{relation.gap}" if relation.gap else relation.type)


def explain_sentence(
    sentence: Sentence,
    graph: Graph,
    grammar: Grammar | None,
    structures: Sequence[Features],
    has_model: bool,
) -> Iterator[str]:
    texts = [show_controls(" ".join(sentence.text_of(chunk).split())) for chunk in sentence.chunks]
    applies = None
    if grammar and graph.size > 1:
        applies = applying_rules(
            grammar, structures, candidate_pairs(np.array([0, graph.size], dtype=np.intp))
        )

    def describe(prefix: str, pair: int, arc: Arc) -> Iterator[str]:
        ends = f"{texts[arc.dependent]} -> {texts[arc.head]} {_name(arc.relation)}"
        if arc.weight == -np.inf:
            yield f"{prefix}{ends}: no rule gives this arc; it joins two pieces"
            return
        yield f"{prefix}{ends} {arc.weight:+.2f}"
        reasons = []
        if grammar and applies is not None:
            reasons = list(
                reasons_for(
                    grammar,
                    applies[pair],
                    structures[arc.dependent],
                    structures[arc.head],
                    arc.relation,
                )
            )
        if has_model:
            yield f"    {round(arc.weight - sum(reason.weight for reason in reasons), 2) + 0.0:+.2f}  the model"
        yield from (
            f"    {reason.weight:+.2f}  line {reason.line}: {reason.text}" for reason in reasons
        )

    yield "|".join(texts)
    for dependent, chunk in enumerate(sentence.chunks[:-1]):
        pairs = np.flatnonzero(graph.dependents == dependent)
        if chunk.head not in graph.heads[pairs]:  # after a merge, or in a very long sentence
            yield f"{texts[dependent]} -> {texts[chunk.head]}: the graph does not have this arc"
            continue
        pair = int(pairs[graph.heads[pairs] == chunk.head][0])
        label = graph.relations.index(chunk.relation)
        yield from describe("", pair, graph.arc(pair, label))
        # The rival is the best arc to another head, or else the best other label.
        weights = graph.weights[pairs]
        weights[pair - pairs[0], label] = -np.inf
        if (weights[pairs != pair] > -np.inf).any():
            weights[pair - pairs[0]] = -np.inf
        row, column = divmod(int(weights.argmax()), weights.shape[1])
        if weights[row, column] == -np.inf:
            yield "  no rival"
        else:
            yield from describe("  rival: ", int(pairs[row]), graph.arc(pairs[row], column))
    yield from (
        show_controls(f"# {text} {features}")
        for text, features in zip(texts, structures, strict=False)
    )
    yield "EOS"
