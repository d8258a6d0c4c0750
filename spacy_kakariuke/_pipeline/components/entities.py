"""The `kakariuke_entities` component, which sets `doc.ents`."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from thinc.api import Optimizer

from ..._core.processor import one_blas_thread
from ..._document.layers import ENTITIES
from ..._document.sentence import OPTIONAL, Entity
from ..._engine.entities.finder import head_of, with_head
from ..._learning.entities import EntityLearner
from ..._learning.spans import Annotated, EntityTally, types_in
from ..._model.model import Model
from ...errors import PipelineError
from ..doc.notes import notes_of
from ..doc.tokens import read_tokens
from ..doc.tree import sentences_of
from .learning import LearningComponent


def entities_of(doc: Doc) -> list[Entity]:
    """By their characters. Tokens that have no annotation are given as OPTIONAL."""
    if notes_of(doc, ENTITIES.key):  # these can end inside a token
        return [
            Entity(sentence.offset + start, sentence.offset + end, label)
            for sentence in sentences_of(doc)
            for start, end, label in sentence.entities or ()
        ]
    entities = [Entity(span.start_char, span.end_char, span.label_) for span in doc.ents]
    for is_missing, run in groupby(doc, lambda token: token.ent_iob == 0):
        if is_missing:
            tokens = list(run)
            entities.append(Entity(tokens[0].idx, tokens[-1].idx + len(tokens[-1]), OPTIONAL))
    return sorted(entities)


def _golds(examples: Iterable[Example]) -> list[tuple[Doc, Annotated]]:
    """Each predicted Doc whose reference has entities, or is known to have none."""
    golds = []
    for example in examples:
        doc, reference = example.predicted, example.reference
        if len(reference) and reference.has_annotation("ENT_IOB"):
            if doc.text != reference.text:
                raise PipelineError(f"an example's two Docs differ in text: {doc.text[:40]!r}")
            golds.append((doc, Annotated.of(reference.text, entities_of(reference))))
    return golds


class EntityComponent(LearningComponent):
    """Sets `doc.ents`, around those that are there already, and changes no tree.

    It stores the word vectors that it reads, so training the other components does not affect it.
    """

    def _learnt_model(self) -> Model:
        return with_head(self._stage.model, self._learner.network.weights())

    @property
    def labels(self) -> tuple[str, ...]:
        """The types that it gives."""
        owner = self._learner.network if self._learner else head_of(self._stage.model).weights
        return tuple(owner.types)

    def add_label(self, label: str) -> int:
        """Make room for a type, to be learnt by `update`. Returns 1 if it is new, and else 0.

        The examples must then mark the other types too, unless `initialize` had `keep_types`.
        """
        if not isinstance(label, str) or label in ("", OPTIONAL):
            raise PipelineError(f"{label!r} cannot be a type of entity")
        if label in self.labels:
            return 0
        self._learner = self._learner or EntityLearner.start(self._stage.model)
        self._learner.network.set_types([*self.labels, label])
        self._is_behind = True
        return 1

    def initialize(  # type: ignore[override]
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        from_scratch: bool = False,
        keep_types: bool = False,
    ) -> None:
        """Keep the head, to be fine-tuned; or with `from_scratch`, start at random.

        If the examples have a type that it lacks, their types replace its own, unless `keep_types`.
        """
        validate_get_examples(get_examples, f"{self.name}.initialize")
        golds = [gold for _, gold in _golds(get_examples())]
        if types_in(golds):
            self._learner = EntityLearner.start(self._ready_stage().model, from_scratch)
            self._learner.prepare(golds, keep_types)
            self._is_behind = True
        elif from_scratch:
            raise PipelineError("no example has an entity to learn from")

    def _learn(self, examples: list[Example], drop: float) -> float | None:
        if pairs := _golds(examples):
            docs, golds = zip(*pairs, strict=True)
            for label in types_in(golds):
                self.add_label(label)
            self._learner = self._learner or EntityLearner.start(self._stage.model)
            with one_blas_thread:
                return self._learner.learn(golds, drop, read_tokens(docs))
        return None

    def finish_update(self, sgd: Optimizer) -> None:
        if self._learner:
            self._learner.network.finish_update(sgd)
            self._is_behind = True

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """Under the names of spaCy's own recogniser, but by characters, so that tokens may differ."""
        tally, pairs = EntityTally(), _golds(examples)
        for doc, gold in pairs:
            gold = gold._replace(unjudged=self._learner.unjudged if self._learner else ())
            tally.add(gold, (one for one in entities_of(doc) if one.label != OPTIONAL))
        figures: dict[str, Any] = {f"ents_{key}": value for key, value in tally.figures().items()}
        figures["ents_per_type"] = {label: tally.figures(label) for label in tally.types}
        return figures if pairs else dict.fromkeys(figures)
