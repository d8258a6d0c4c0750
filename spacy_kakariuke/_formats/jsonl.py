"""JSON Lines, one object a sentence."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from json.encoder import encode_basestring
from typing import Any

from .._document.layers import LAYERS
from .._document.layers.from_json import sentence_of_json
from .._document.layers.layer import Json, json_field, rounded
from .._document.sentence import Document, Sentence
from ..errors import InputError

MAX_NESTING = 200
_LONGEST_DOCUMENT = 2000  # sentences; a longer one is yielded in parts
_TOO_DEEP = f"the JSON is nested deeper than the limit of {MAX_NESTING}"
# A layer can hold sentences of its own, as the asides do.
_ENCODER = json.JSONEncoder(
    ensure_ascii=False, default=lambda sentence: json.loads(f"{{{_keys(sentence, None)}}}")
)
# Terminals obey these or readers end a line at them, and a lone surrogate has no UTF-8.
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def _string(text: str | None) -> str:
    return "null" if text is None else encode_basestring(text)


def _number(value: float | None) -> str:
    if value is None:
        return "null"
    if 0.001 < abs(value) < 0.999:  # the same digits, in half the time
        return f"{value:.6f}".rstrip("0")
    return repr(rounded(value))


@lru_cache(maxsize=1024)
def _arc(dep: str | None, type: str, case: str | None, gap: str | None) -> str:
    return _ENCODER.encode({"dep": dep, "type": type, "case": case, "gap": gap})[1:-1]


def _more(keys: Json) -> str:
    """To go after other keys."""
    return f", {_ENCODER.encode(keys)[1:-1]}" if keys else ""


def _keys(sentence: Sentence, meta: Json | None) -> str:
    """The keys that every sentence has are spelled out, which is three times as fast as `json`."""
    text, chunks = sentence.text, sentence.chunks
    record: Json = {}
    ends = [""] * len(chunks)
    if layers := [layer for layer in LAYERS if layer.is_in(sentence)]:
        units: list[Json] = [{} for _ in chunks]
        for layer in layers:
            layer.write_json(sentence, record, units)
        ends = list(map(_more, units))
    if sentence.nbest is not None:
        record["nbest"] = [tree | {"score": rounded(tree["score"])} for tree in sentence.nbest]
    if meta is not None:
        record["meta"] = meta
    bunsetsu = [
        f'{{"text": {encode_basestring(text[chunk.start : chunk.end])}, "start": {chunk.start}, '
        f'"end": {chunk.end}, "head": {chunk.head}, '
        f'{_arc(chunk.dep, chunk.type, chunk.case, chunk.gap)}, "prob": {_number(chunk.prob)}{end}}}'
        for chunk, end in zip(chunks, ends, strict=True)
    ]
    return (
        f'"offset": {sentence.offset}, "text": {_string(text)}, '
        f'"score": {_number(sentence.score)}, "status": {_string(sentence.status)}, '
        f'"bunsetsu": [{", ".join(bunsetsu)}]{_more(record)}'
    )


def _line(document: Document, sentence: Sentence) -> str:
    line = f'{{"doc": {document.number}, {_keys(sentence, document.meta)}}}'
    return (line if line.isprintable() else _UNSAFE.sub(_escaped, line)) + "\n"


def _escaped(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"


def write_jsonl(document: Document) -> str:
    return "".join([_line(document, sentence) for sentence in document.sentences])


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


def _documents(lines: Iterable[str], source: str) -> Iterator[Document]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            record = parse_object(line, source, number)
            try:
                sentence = sentence_of_json(record, LAYERS)
                sentence.place = f"{source}:{number}"
                yield Document(
                    [sentence], json_field(record, "doc", int, -1), json_field(record, "meta", dict)
                )
            except ValueError as error:
                raise InputError(str(error), source, number) from None


def read_jsonl(lines: Iterable[str], source: str) -> Iterator[Document]:
    """Lines that follow one another with the same `doc` are one document."""
    waiting: Document | None = None
    try:
        for document in _documents(lines, source):
            if waiting and _continues(waiting, document):
                waiting.sentences += document.sentences
                continue
            if waiting:
                yield waiting
            waiting = document
    except InputError:
        if waiting:
            yield waiting  # what came before the damage
        raise
    if waiting:
        yield waiting


def _continues(first: Document, second: Document) -> bool:
    return (
        0 <= first.number == second.number
        and first.meta == second.meta
        and first.sentences[-1].offset < second.sentences[0].offset
        and len(first.sentences) < _LONGEST_DOCUMENT
    )
