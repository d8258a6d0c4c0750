"""JSON Lines, one object a sentence."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from .._core.labels import CASES
from .._document.sentence import Argument, Chunk, Sentence
from ..errors import InputError

MAX_NESTING = 200
_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_NESTING}"
_ENCODER = json.JSONEncoder(ensure_ascii=False)
# Terminals obey these or readers end a line at them, and a lone surrogate has no UTF-8.
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def write_jsonl(sentence: Sentence) -> str:
    record: dict[str, Any] = {
        "doc": sentence.doc,
        "offset": sentence.offset,
        "text": sentence.text,
        "score": _rounded(sentence.score),
        "status": sentence.status,
        "bunsetsu": [
            {
                "text": sentence.text[chunk.start : chunk.end],
                "start": chunk.start,
                "end": chunk.end,
                "head": chunk.head,
                "dep": chunk.dep,
                "type": chunk.type,
                "case": chunk.case,
                "gap": chunk.gap,
                "prob": _rounded(chunk.prob),
            }
            for chunk in sentence.chunks
        ],
    }
    if sentence.has_arguments:
        for unit, chunk in zip(record["bunsetsu"], sentence.chunks, strict=True):
            unit["lemma"], unit["features"] = chunk.lemma or unit["text"], sorted(chunk.features)
            if chunk.is_predicate:
                unit["arguments"] = [
                    _written(found) for found in chunk.arguments if found.is_required
                ]
    if sentence.nbest is not None:
        record["nbest"] = [tree | {"score": _rounded(tree["score"])} for tree in sentence.nbest]
    if sentence.meta is not None:
        record["meta"] = sentence.meta
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", _ENCODER.encode(record)) + "\n"


def _written(argument: Argument) -> dict[str, Any]:
    kind = "outside" if argument.bunsetsu is None else "bunsetsu"
    return {"case": argument.case, kind: argument.answers[0], "prob": _rounded(argument.prob)}


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 6) + 0.0  # adding zero turns -0.0 into 0.0


def _depth(value: Any) -> int:
    depth, level = 0, [value]
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [
            inner for item in level for inner in (item.values() if isinstance(item, dict) else item)
        ]
    return depth


def check_nesting(raw: str, value: Any, source: str | None = None, line: int | None = None) -> None:
    if raw.count("[") + raw.count("{") > MAX_NESTING and _depth(value) > MAX_NESTING:
        raise InputError(_TOO_DEEP, source, line)


def parse_object(line: str, source: str, number: int) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except RecursionError:
        raise InputError(_TOO_DEEP, source, number) from None
    except ValueError as error:
        cause = (
            f"{error.msg} at column {error.colno}"
            if isinstance(error, json.JSONDecodeError)
            else error
        )
        raise InputError(f"not valid JSON: {cause}", source, number) from None
    if not isinstance(record, dict):
        raise InputError("expected a JSON object", source, number)
    check_nesting(line, record, source, number)
    return record


def _field(record: dict[str, Any], name: str, kinds: Any, default: Any = None) -> Any:
    value = record.get(name)
    if value is None:
        return default
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise ValueError(f'"{name}" cannot be {value!r}')
    return value


def _argument(given: Any, predicate: int, size: int) -> Argument:
    if not isinstance(given, dict) or not re.fullmatch(r"[\w:]+", _field(given, "case", str, "")):
        raise ValueError('each of "arguments" must be an object with a "case", such as "ガ"')
    filler, outside = _field(given, "bunsetsu", int), _field(given, "outside", str)
    if (filler is None) == (not outside):
        raise ValueError('an argument needs either "bunsetsu" or "outside"')
    if filler is not None and (filler == predicate or not 0 <= filler < size):
        raise ValueError(
            f"bunsetsu {filler} cannot be an argument of bunsetsu {predicate} of {size}"
        )
    return Argument(given["case"], filler, outside or None, _field(given, "prob", int | float))


def _read_meaning(unit: dict[str, Any], chunk: Chunk, number: int, size: int) -> None:
    features, arguments = _field(unit, "features", list, []), _field(unit, "arguments", list)
    if not all(isinstance(feature, str) for feature in features):
        raise ValueError(f'"features" cannot be {features!r}')
    chunk.lemma, chunk.features = _field(unit, "lemma", str), frozenset(features)
    chunk.is_predicate = arguments is not None
    chunk.arguments = tuple(_argument(given, number, size) for given in arguments or ())


def _sentence(record: dict[str, Any]) -> Sentence:
    units = _field(record, "bunsetsu", list)
    if units is None or not all(
        isinstance(u, dict) and _field(u, "text", str) and _field(u, "head", int) is not None
        for u in units
    ):
        raise ValueError('expected a "bunsetsu" list of objects that each have "text" and "head"')
    text = _field(record, "text", str) or "".join(unit["text"] for unit in units)
    chunks, end = [], 0
    for unit in units:
        start = text.find(unit["text"], end)
        if start < 0 or text[end:start].strip():
            raise ValueError(f"the bunsetsu {unit['text']!r} is not what comes next in the text")
        end = start + len(unit["text"])
        kind, case, gap = (
            _field(unit, "type", str, "D"),
            _field(unit, "case", str),
            _field(unit, "gap", str),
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
                _field(unit, "prob", int | float),
                _field(unit, "dep", str),
            )
        )
    if text[end:].strip():
        raise ValueError(f"no bunsetsu covers {text[end:][:40]!r}")
    has_arguments = any(
        "arguments" in unit or {"lemma", "features"} <= unit.keys() for unit in units
    )
    for number, unit in enumerate(units if has_arguments else ()):
        _read_meaning(unit, chunks[number], number, len(units))
    trees = _field(record, "nbest", list)
    for tree in trees or ():
        if not isinstance(tree, dict) or None in (
            _field(tree, "heads", list),
            _field(tree, "deps", list),
        ):
            raise ValueError('each of "nbest" needs "heads" and "deps"')
        _field(tree, "readings", list)
        tree["score"] = _field(tree, "score", int | float)
    return Sentence(
        text,
        chunks,
        doc=_field(record, "doc", int, -1),
        offset=_field(record, "offset", int, 0),
        score=_field(record, "score", int | float),
        status=_field(record, "status", str),
        nbest=trees,
        meta=_field(record, "meta", dict),
        has_arguments=has_arguments,
    )


def read_jsonl(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            record = parse_object(line, source, number)
            try:
                sentence = _sentence(record)
            except ValueError as error:
                raise InputError(str(error), source, number) from None
            sentence.place = f"{source}:{number}"
            yield sentence
