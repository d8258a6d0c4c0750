"""The `kakariuke` component, which writes each sentence's tree onto the tokens, and its Korean kin."""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from ..._core.labels import ALL_DEPS
from ..._engine.analysis import Analysis
from ..._engine.stage import TREE
from ..._search.graph import Graph, Tree
from ..component import Setting
from ..doc.reading import analysis_of_docs
from .examples import score_examples
from .network import NetworkComponent


class KakariukeParser(NetworkComponent):
    """Sets `token.head` and `token.dep`. `spacy_kakariuke.load` describes the settings."""

    _trains_arcs = True
    search, budget, nbest = Setting(), Setting(), Setting()
    probabilities, exclusive_slots = Setting(), Setting()

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label that a token can get."""
        return ALL_DEPS

    def _read(self, doc: Doc, wanted: Sequence[str]) -> Analysis:
        analysis = analysis_of_docs([doc], self._stage, heeds_constraints=TREE not in wanted)
        for reader in self._readers([doc], wanted):
            reader.run(analysis)
        return analysis

    def graphs(self, doc: Doc) -> list[Graph]:
        """The weighted arcs of a Doc, for a search of your own.

        Args:
            doc: A Doc on which `bunsetsu` has run.

        Returns:
            One graph for each sentence that has bunsetsu.

        Raises:
            PipelineError: The Doc has no bunsetsu.
        """
        groups = self._stage.groups_of(self._read(doc, self._stage.requires))
        graphs = self._stage.graphs(groups)
        return [graphs.graph(sentence) for sentence in range(groups.table.sentences)]

    def set_trees(self, doc: Doc, trees: Sequence[Tree]) -> None:
        """Write your own trees onto the tokens.

        Args:
            doc: A Doc on which `bunsetsu` has run.
            trees: One for each of `graphs(doc)`. Their arcs may cross.

        Raises:
            PipelineError: The trees are not over this Doc's bunsetsu.
        """
        analysis = self._read(doc, self._stage.requires)
        analysis.trees = self._stage.with_trees(self._stage.groups_of(analysis), trees)
        self._write([doc], [analysis])

    def explain(self, doc: Doc) -> str:
        """Say why each arc was chosen.

        Args:
            doc: A parsed Doc. After a merge, the weights are those of its bunsetsu as they now are.

        Returns:
            Lines that give the rules and weights behind each arc, and its nearest rival.

        Raises:
            PipelineError: The Doc has no tree of ours.
        """
        return self._stage.explain_texts(self._read(doc, [TREE]))[0]

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        examples = list(examples)
        tokens = Scorer.score_deps(
            examples, "dep", getter=_label_of_token, ignore_labels=("punct",)
        )
        return {**tokens, **score_examples(examples, ("arc", "case", "gap", "coordination"))}


def _label_of_token(token: Any, attribute: str) -> str:
    return token.dep_


class KoreanParser(KakariukeParser):
    """`kakariuke_ko`: each token is a bunsetsu, and a grammar gives the arcs."""

    is_trainable = False
