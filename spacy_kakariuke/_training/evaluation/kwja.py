"""KWJA's evaluation: parse a KNP corpus over its own base phrases, and compare the two files."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import add

from ..._core.batches import batched
from ..._document.sentence import OPTIONAL, Document, Sentence
from ..._engine.analysis import Place
from ..._engine.base_phrases.divider import give_heads
from ..._engine.engine import Analyser
from ..._engine.trees.given import bunsetsu_spans
from ..._formats.knp.blocks import Block, block_of
from ..._formats.knp.predictions import predicted_blocks
from ..._formats.knp.reader import entities_of
from ..._formats.tidying import visible_span
from ..._model.model import Model
from ...errors import InputError
from .cohesion import CORE_CASES, FURTHER_CASES, Links, count_arguments

_BATCH_DOCUMENTS = 50
_MEASURES = ("base_phrase_uas", "base_phrase_las", "pas", "pas_seven_cases", "entity")

Compared = tuple[str, list[Block], list[Block]]  # a document's id, its gold lines and ours


def _gold_block(sentence: Sentence) -> Block:
    if not sentence.knp or (sentence.chunks and not sentence.chunks[0].base_phrases):
        raise InputError("--kwja needs KNP, with a `+` line for each base phrase", sentence.place)
    return block_of(sentence.knp)


def _phrase_spans(block: Block) -> list[tuple[int, int]]:
    spans = (visible_span(block.text, phrase.start, phrase.end) for phrase in block.phrases)
    return [(start, end) for start, end in spans if start < end]


def _parse(
    engine: Analyser,
    model: Model,
    documents: Sequence[Document],
    blocks: Sequence[Block],
    gold_bunsetsu: bool,
) -> list[Sentence]:
    """The parser chooses where bunsetsu start, among the starts of base phrases."""
    golds = [sentence for document in documents for sentence in document.sentences]
    owners = [number for number, document in enumerate(documents) for _ in document.sentences]
    spans = list(map(_phrase_spans, blocks))
    constraints = [
        [{"bunsetsu": span} for span in bunsetsu_spans(gold)]
        if gold_bunsetsu
        else [{"keep": span} for span in own]
        for gold, own in zip(golds, spans, strict=True)
    ]
    parsed = engine.documents(
        [block.text for block in blocks],
        constraints,
        [{edge for span in own for edge in span} for own in spans],
        places=[Place(n, owners[n], gold.offset) for n, gold in enumerate(golds)],
        whole=True,
    )
    starts = [[start for start, _ in own] for own in spans]
    return give_heads([document.sentences[0] for document in parsed], starts, model)


def compare(
    engine: Analyser, model: Model, documents: Iterable[Document], gold_bunsetsu: bool = False
) -> Iterator[Compared]:
    """The engine must not split sentences. `model` gives the base phrases their heads."""
    for batch in batched(documents, _BATCH_DOCUMENTS):
        blocks = [_gold_block(one) for document in batch for one in document.sentences]
        parsed = _parse(engine, model, batch, blocks, gold_bunsetsu)
        ends = accumulate(len(document.sentences) for document in batch)
        for document, end in zip(batch, ends, strict=True):
            own = slice(end - len(document.sentences), end)
            yield document.id, blocks[own], predicted_blocks(blocks[own], parsed[own])


def _entities(block: Block) -> set[tuple[int, int, str]]:
    """KWJA tags morphemes, and so counts no entity that starts or ends inside one. It drops OPTIONAL."""
    edges = {
        at for unit in block.bunsetsu for word in unit.morphemes for at in (word.start, word.end)
    }
    return {
        one for one in entities_of(block) if one.label != OPTIONAL and {one.start, one.end} <= edges
    }


class KwjaTally:
    def __init__(self) -> None:
        self._sizes: Counter[str] = Counter()
        self._counts: dict[str, tuple[int, ...]] = dict.fromkeys(_MEASURES, (0, 0, 0))

    def _add(self, name: str, *counts: int) -> None:
        """How many are right, how many were predicted, and how many were wanted."""
        self._counts[name] = tuple(map(add, self._counts[name], counts))

    def add(self, golds: Sequence[Block], predictions: Sequence[Block]) -> None:
        self._sizes.update(documents=1, sentences=len(golds))
        for gold, predicted in zip(golds, predictions, strict=True):
            size, pairs = len(gold.phrases), zip(gold.phrases, predicted.phrases, strict=True)
            typed = [one.type == other.type for one, other in pairs if one.head == other.head]
            self._sizes["base_phrases"] += size
            self._add("base_phrase_uas", len(typed), size, size)
            self._add("base_phrase_las", sum(typed), size, size)
            wanted, found = _entities(gold), _entities(predicted)
            self._add("entity", len(wanted & found), len(found), len(wanted))
        links = Links(golds), Links(predictions)
        self._add("pas", *count_arguments(*links, CORE_CASES))
        self._add("pas_seven_cases", *count_arguments(*links, CORE_CASES + FURTHER_CASES))

    def figures(self) -> dict[str, float]:
        """In percent. A measure is left out if the corpus, or the parser, has nothing for it."""
        scores = {
            name: round(200 * right / (predicted + wanted), 2)
            for name, (right, predicted, wanted) in self._counts.items()
            if predicted and wanted
        }
        return {**self._sizes, **scores}
