"""The engine: a list of stages, which it runs over whole texts in bounded memory."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

from .._document.sentence import Document
from .._model.model import Model
from ..errors import PipelineError
from .analysis import Analysis, Place
from .bunsetsu.constraints import read_constraints
from .languages import stage_class
from .pieces import pieces_of
from .plan import Plan
from .stage import TOKENS, TREE, Stage
from .stored import read_stage_file


class Analyser:
    """The engine, or a spaCy pipeline that stands in for it.

    `constraints`, `cuts` and `places` have an item for each text, or are empty. `cuts` are characters at
    which a token must start. With `whole`, a text is one sentence that keeps all its characters.
    """

    looks_back = False

    def parts(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
        places: Sequence[Place] = (),
        with_morphemes: bool = False,
        whole: bool = False,
    ) -> Iterator[tuple[int, Document]]:
        """The number of each text, and its document. That of a long text comes in several parts."""
        raise NotImplementedError

    def documents(self, texts: Sequence[str], *given: Any, **options: Any) -> list[Document]:
        """One for each text. It takes the arguments of `parts`."""
        documents: list[Document] = []
        for number, part in self.parts(texts, *given, **options):
            if number < len(documents):
                documents[number].sentences += part.sentences
            else:
                documents.append(part)
        return documents

    def explain(self, texts: Sequence[str], constraints: Sequence[Any] = ()) -> list[str]:
        """For each text, the rules and weights behind its arcs."""
        raise NotImplementedError


def run_stages(stages: Sequence[Stage], analysis: Analysis) -> Iterator[Analysis]:
    """Over an analysis that has its tokens. It yields that, or else the pieces of a large one."""
    splitting, looks_back = None, False
    for stage in stages:
        splitting, looks_back = splitting or stage.splitting, looks_back or stage.looks_back
    for piece in pieces_of(analysis, splitting or "given", looks_back):
        for stage in stages:
            stage.run(piece)
        yield piece
        if piece is not analysis and hasattr(piece, "groups"):
            piece.groups.forget_vectors()


def count_runnable(stages: Sequence[Stage]) -> int:
    """How many of the stages, from the first on, can run after a tokenizer."""
    provided = {TOKENS}
    for number, stage in enumerate(stages):
        if not provided.issuperset(stage.requires) or not provided.isdisjoint(stage.provides):
            return number
        provided.update(stage.provides)
    return len(stages)


class Engine(Analyser):
    """The first of its stages makes the tokens."""

    def __init__(self, stages: Sequence[Stage]) -> None:
        self.stages = list(stages)
        self.looks_back = any(stage.looks_back for stage in stages)
        if stuck := stages[1 + count_runnable(stages[1:]) :]:
            stage = stuck[0]
            raise PipelineError(f"`{stage.name}` must come after {' and '.join(stage.requires)}")

    def stage_of(self, provided: str) -> Any:
        return next(stage for stage in self.stages if provided in stage.provides)

    def analyse(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
        places: Sequence[Place] = (),
    ) -> Iterator[Analysis]:
        """One analysis; or several, if the texts are long."""
        analysis = Analysis(texts, read_constraints(constraints, texts), cuts, places)
        self.stages[0].run(analysis)
        return run_stages(self.stages[1:], analysis)

    def analyse_whole(self, texts: Sequence[str]) -> Analysis:
        """In one piece, for training, which chooses the size of its batches itself."""
        analysis = Analysis(texts)
        for stage in self.stages:
            stage.run(analysis)
        return analysis

    def parts(
        self,
        texts: Sequence[str],
        constraints: Sequence[Any] = (),
        cuts: Sequence[Collection[int]] = (),
        places: Sequence[Place] = (),
        with_morphemes: bool = False,
        whole: bool = False,
    ) -> Iterator[tuple[int, Document]]:
        for piece in self.analyse(texts, constraints, cuts, places):
            for text in range(piece.repeated, len(piece.texts)):
                given, document, _, _ = piece.places[text]
                yield given, Document(piece.sentences(text, with_morphemes, whole), document)

    def explain(self, texts: Sequence[str], constraints: Sequence[Any] = ()) -> list[str]:
        found = [""] * len(texts)
        for piece in self.analyse(texts, constraints):
            explained = self.stage_of(TREE).explain_texts(piece)
            for text in range(piece.repeated, len(piece.texts)):
                found[piece.places[text].given] += explained[text]
        return found


def make_engine(plan: Plan) -> Engine:
    """Of a saved pipeline, it takes only the tokenizer's settings and our own components."""
    # Stages that name the same weights, or were saved with them, share one model.
    open_model, restored = cache(Model), dict[bytes, Model]()

    def restore_model(source: str, data: bytes) -> Model:
        if data not in restored:
            restored[data] = Model.from_bytes(source, data)
        return restored[data]

    stages: list[Stage] = []
    for name in plan.stages:
        settings = plan.settings(name)
        stage = stage_class(name, settings).make(settings, open_model, stages)
        if stages and plan.saved and plan.is_saved(name):
            data, source = read_stage_file(stage.file_in(plan.saved.folder / name))
            stage.restore(data, source, None if "weights" in plan.given else restore_model)
        stage.check()
        stages.append(stage)
    return Engine(stages)
