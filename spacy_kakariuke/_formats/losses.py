"""What a conversion drops, because its format cannot hold it."""

from collections import Counter
from collections.abc import Iterator

from .._document.sentence import OPTIONAL, Document, Sentence
from .knp.arguments import rels_of
from .knp.blocks import block_of

_STORED = {"jsonl", "docbin"}
_CABOCHAS = {"lattice", "both", "xml"}
_LAYERED = {*_STORED, "knp", "labelled"}
_LABELLED = {*_LAYERED, "conllu", "dot", "html", "forest"}
_OF_PREDICATES = {*_LAYERED, "html", "csv", "tsv"}
# The formats that hold each thing, in the order in which they are reported
HOLDERS: dict[str, set[str]] = {
    "sentence ids": {"knp", "conllu", "dot"},
    "other fields of records": {*_STORED, "csv", "tsv"},
    "arc types": {*_LABELLED, "xml"},
    "cases and gaps of arcs": _LABELLED,
    "probabilities of arcs": {*_STORED, *_CABOCHAS, "labelled", "dot", "html"},
    "scores of trees": _STORED,
    "n-best lists": {*_STORED, "labelled", "forest"},
    "base phrases": _LAYERED,
    "entities": {*_LAYERED, "conllu", "html", *_CABOCHAS},
    "entities of a KNP corpus": {*_LAYERED, "conllu", "html"},
    "arguments": _OF_PREDICATES,
    "arguments in earlier sentences": _OF_PREDICATES,
    "referents": _OF_PREDICATES,
    "asides": _OF_PREDICATES,
    "moods": _OF_PREDICATES,
    "tokens with UD's heads and labels": set(),
    # Only a sentence's own lines of KNP hold these.
    "morphemes of the corpus": set(),
    "coreference tags": set(),
    "other <rel> tags": set(),
}
_ACROSS_SENTENCES = ("arguments in earlier sentences", "referents")


def _contents(sentence: Sentence) -> Counter[str]:
    chunks, found = sentence.chunks, Counter[str]()
    found["sentence ids"] = bool(sentence.id)
    found["scores of trees"] = sentence.score is not None
    found["tokens with UD's heads and labels"] = len(sentence.universal or ())
    found["n-best lists"] = bool(sentence.nbest)
    found["entities"] = sum(one.label != OPTIONAL for one in sentence.entities or ())
    for chunk in chunks:
        found["arc types"] += chunk.type != "D"
        found["cases and gaps of arcs"] += bool(chunk.case or chunk.gap)
        found["probabilities of arcs"] += chunk.prob is not None and chunk.head >= 0
        found["base phrases"] += len(chunk.base_phrases) * (len(chunk.base_phrases) > 1)
        found["referents"] += chunk.refers_to is not None
        found["asides"] += len(chunk.asides)
        found["moods"] += chunk.mood is not None
        if chunk.is_predicate:
            found["arguments"] += sum(one.is_required for one in chunk.arguments)
            found["arguments in earlier sentences"] += sum(one.is_required for one in chunk.earlier)
    if sentence.knp:
        found["entities of a KNP corpus"] = found.pop("entities")
        block = block_of(sentence.knp)
        types = [rel.type for phrase in block.phrases for rel in rels_of(phrase.tags)]
        found["morphemes of the corpus"] = sum(len(unit.morphemes) for unit in block.bunsetsu)
        found["coreference tags"] = sum(type.startswith("=") for type in types)
        counted = ("coreference tags", "arguments", "arguments in earlier sentences")
        found["other <rel> tags"] = max(len(types) - sum(found[name] for name in counted), 0)
    return found


class Losses:
    """Of one conversion.

    `keeps_lines` is whether sentences keep their lines of KNP, and `is_cut` whether each is written
    apart from its document.
    """

    def __init__(self, format: str, keeps_lines: bool, is_cut: bool) -> None:
        self._format, self._keeps_lines = format, keeps_lines
        self._dropped = [
            name
            for name, holders in HOLDERS.items()
            if format not in holders or (is_cut and name in _ACROSS_SENTENCES)
        ]
        self._counts: Counter[str] = Counter()

    def counted(self, documents: Iterator[Document]) -> Iterator[Document]:
        for document in documents:
            others = set(document.meta or ()) - ({"id"} if self._format == "knp" else set())
            self._counts["other fields of records"] += len(others)
            for sentence in document.sentences:
                if not (self._keeps_lines and sentence.knp):
                    self._counts.update(_contents(sentence))
            yield document

    def message(self) -> str | None:
        found = [f"{self._counts[name]} {name}" for name in self._dropped if self._counts[name]]
        return f"dropped in writing {self._format}: {', '.join(found)}" if found else None
