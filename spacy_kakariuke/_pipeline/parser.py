"""The `kakariuke` component, which writes each sentence's tree onto the tokens, and its Korean kin."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from .._core.labels import ALL_DEPS
from .._engine.bunsetsu.grouping import Groups
from .._engine.korean import MORPHEMES, KoreanGrouper
from .._engine.trees.finder import TreeFinder
from .._engine.trees.table import Parse
from .._files.decoding import read_text
from .._search.graph import Graph, Tree
from .component import Component, Setting
from .doc.arguments import write_arguments
from .doc.mark import Marker
from .doc.tokens import DocTokens
from .doc.writing import add_labels, write_trees
from .examples import score_examples
from .handover import (
    constraints_of,
    groups_from_notes,
    groups_from_trees,
    hand_over_trees,
    take_over,
)
from .views import forget_views, noun_chunks


class KakariukeParser(Component):
    """Sets `token.head` and `token.dep`. `spacy_kakariuke.load` describes the settings."""

    _trains_arcs = True
    hands_over = False  # `kakariuke_arguments` asks for it
    search, budget, nbest = Setting(), Setting(), Setting()
    probabilities, exclusive_slots = Setting(), Setting()

    def __init__(self, vocab: Vocab, name: str, finder: TreeFinder) -> None:
        super().__init__(vocab, name, finder)
        self._marker = Marker(vocab)
        add_labels(vocab)
        if finder.language == "ja":
            vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label that a token can get."""
        return ALL_DEPS

    def _groups(self, docs: Sequence[Doc], is_next: bool = False) -> Groups:
        return take_over(docs) if is_next else groups_from_notes(docs)

    def _annotate(self, docs: Sequence[Doc]) -> None:
        groups = self._groups(docs, is_next=True)
        parse = self._stage.find(groups)
        self._write(docs, parse)
        if self.hands_over:
            hand_over_trees(docs, groups, parse)

    def _write(self, docs: Sequence[Doc], parse: Parse) -> None:
        for doc in docs:
            if doc.vocab is not self.vocab:
                add_labels(doc.vocab)
        write_trees(docs, parse, self._marker)
        forget_views(docs)

    def graphs(self, doc: Doc) -> list[Graph]:
        """The weighted arcs of a Doc, for a search of your own.

        Args:
            doc: A Doc on which `bunsetsu` has run.

        Returns:
            One graph for each sentence that has bunsetsu.

        Raises:
            PipelineError: The Doc has no bunsetsu.
        """
        groups = self._groups([doc])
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
        self._write([doc], self._stage.with_trees(self._groups([doc]), trees))

    def explain(self, doc: Doc) -> str:
        """Say why each arc was chosen.

        Args:
            doc: A parsed Doc. After a merge, the weights are those of its bunsetsu as they now are.

        Returns:
            Lines that give the rules and weights behind each arc, and its nearest rival.

        Raises:
            PipelineError: The Doc has no tree of ours.
        """
        groups, sentences = groups_from_trees([doc], self._stage.language == "ja")
        return "".join(self._stage.explain(groups, sentences))

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        examples = list(examples)
        tokens = Scorer.score_deps(
            examples, "dep", getter=_label_of_token, ignore_labels=("punct",)
        )
        return {**tokens, **score_examples(examples, ("arc", "case", "gap", "coordination"))}


def _label_of_token(token: Any, attribute: str) -> str:
    return token.dep_


class KoreanParser(KakariukeParser):
    """`kakariuke_ko`: each token is a bunsetsu, and the stored form is the grammar's text alone."""

    is_trainable = False

    def _groups(self, docs: Sequence[Doc], is_next: bool = False) -> Groups:
        return KoreanGrouper().group(
            DocTokens(docs, is_japanese=False).tokens, constraints_of(docs)
        )

    def _write(self, docs: Sequence[Doc], parse: Parse) -> None:
        super()._write(docs, parse)
        for number, doc in enumerate(docs if self.search == MORPHEMES else ()):
            for sentence in parse.sentences(number):
                if sentence.has_arguments:
                    starts = [sentence.offset + chunk.start for chunk in sentence.chunks]
                    write_arguments(sentence, starts, doc.user_data)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._stage.grammar.text.encode()

    def _restore(self, data: bytes, source: str) -> "KoreanParser":
        self._stage.restore_file_texts({"grammar": data.decode(errors="replace")}, source)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "KoreanParser":
        return self._restore(read_text(path).encode(), str(path))
