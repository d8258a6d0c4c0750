"""A sentence from the object that JSON Lines has for it."""

from collections.abc import Sequence

from ..._core.labels import CASES
from ..sentence import Chunk, Sentence
from .layer import Json, Layer, json_field


def sentence_of_json(record: Json, layers: Sequence[Layer]) -> Sentence:
    """It raises ValueError, with the cause, if the object is not one."""
    units = json_field(record, "bunsetsu", list)
    if units is None or not all(
        isinstance(u, dict)
        and json_field(u, "text", str)
        and json_field(u, "head", int) is not None
        for u in units
    ):
        raise ValueError('expected a "bunsetsu" list of objects that each have "text" and "head"')
    text = json_field(record, "text", str) or "".join(unit["text"] for unit in units)
    chunks, end = [], 0
    for unit in units:
        start = text.find(unit["text"], end)
        if start < 0 or text[end:start].strip():
            raise ValueError(f"the bunsetsu {unit['text']!r} is not what comes next in the text")
        end = start + len(unit["text"])
        kind, case, gap = (
            json_field(unit, "type", str, "D"),
            json_field(unit, "case", str),
            json_field(unit, "gap", str),
        )
        if kind not in ("D", "P", "A", "I") or not {case, gap} <= {None, *CASES}:
            raise ValueError(f"the bunsetsu {unit['text']!r} has an unknown type, case or gap")
        chunks.append(
            Chunk(
                start,
                end,
                unit["head"],
                kind,
                case,
                gap,
                json_field(unit, "prob", int | float),
                json_field(unit, "dep", str),
            )
        )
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
