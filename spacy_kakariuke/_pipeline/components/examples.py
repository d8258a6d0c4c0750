"""spaCy's Examples, as targets to train on and as pairs to score."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from spacy.training import Example
from spacy.util import minibatch

from ..._learning.scoring import Tally
from ..._learning.targets import targets_of
from ..._model.trainable.targets import Targets
from ...errors import PipelineError
from ..doc.tokens import read_tokens
from ..doc.tree import sentences_of
from ..doc.writing import set_sentences


def targets_of_examples(examples: Sequence[Example], counts: Counter[str]) -> list[Targets]:
    pairs = []
    for example in examples:
        has_tree = example.reference.has_annotation("DEP")
        gold = sentences_of(example.reference) if has_tree else []
        if not gold:
            counts["examples skipped: they hold no kakari-uke tree"] += has_tree
        elif example.predicted.text != example.reference.text:
            raise PipelineError(
                f"an example's two Docs differ in text: {example.reference.text[:40]!r}"
            )
        else:
            doc = example.predicted.copy()
            starts = doc.to_array("IDX").searchsorted([0, *(later.offset for later in gold[1:])])
            set_sentences(doc, starts[starts < len(doc)])
            pairs.append((doc, gold))
    found = []
    for batch in minibatch(pairs, 500):
        docs, golds = zip(*batch, strict=True)
        found += targets_of(read_tokens(docs), golds, counts)
    return found


def score_examples(examples: Sequence[Example], kinds: Sequence[str]) -> dict[str, Any]:
    tally = Tally()
    for example in examples:
        if gold := sentences_of(example.reference):
            tally.add(gold, sentences_of(example.predicted))
    return {f"{kind}_f": tally.f1(kind) if tally.texts else None for kind in kinds}
