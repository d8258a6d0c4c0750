"""A sentence from the object that JSON Lines has for it."""

from collections.abc import Sequence

from ..._core.labels import CASES
from ..sentence import Chunk, Sentence
from .layer import Json, Layer, json_column, json_field

_TYPES, _CASES = frozenset([None, *"DPAI"]), frozenset([None, *CASES])
_EXPECTED = 'expected a "bunsetsu" list of objects that each have "text" and "head"'


def sentence_of_json(record: Json, layers: Sequence[Layer]) -> Sentence:
    """It raises ValueError, with the cause, if the object is not one."""
    units = json_field(record, "bunsetsu", list)
    if units is None or not all(isinstance(unit, dict) for unit in units):
        raise ValueError(_EXPECTED)
    texts, heads = json_column(units, "text", str), json_column(units, "head", int)
    if not all(texts) or None in heads:
        raise ValueError(_EXPECTED)
    text = json_field(record, "text", str) or "".join(texts)
    labels = [json_column(units, name, str) for name in ("type", "case", "gap", "dep")]
    chunks, end = [], 0
    for own, head, prob, kind, case, gap, dep in zip(
        texts, heads, json_column(units, "prob", int, float), *labels, strict=True
    ):
        start = text.find(own, end)
        if start != end and (start < 0 or text[end:start].strip()):
            raise ValueError(f"the bunsetsu {own!r} is not what comes next in the text")
        end = start + len(own)
        if kind not in _TYPES or case not in _CASES or gap not in _CASES:
            raise ValueError(f"the bunsetsu {own!r} has an unknown type, case or gap")
        chunks.append(Chunk(start, end, head, kind or "D", case, gap, prob, dep))
    if text[end:].strip():
        raise ValueError(f"no bunsetsu covers {text[end:][:40]!r}")
    trees = json_field(record, "nbest", list)
    for tree in trees or ():
        if not isinstance(tree, dict) or None in (
            json_field(tree, "heads", list),
            json_field(tree, "deps", list),
        ):
            raise ValueError('each of "nbest" needs "heads" and "deps"')
        json_field(tree, "readings", list)
        tree["score"] = json_field(tree, "score", int | float)
    sentence = Sentence(
        text,
        chunks,
        offset=json_field(record, "offset", int, 0),
        score=json_field(record, "score", int | float),
        status=json_field(record, "status", str),
        nbest=trees,
    )
    for layer in layers:
        layer.read_json(sentence, record, units)
    return sentence
