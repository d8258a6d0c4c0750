"""Records that have fields: what they all share, and those of JSON."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, tee
from typing import Any

from .._files.decoding import damage_in, split_lines
from .._files.kinds import LINES_TO_TELL
from .._files.objects.shapes import unwrap
from .._files.objects.values import json_values
from .._formats.jsonl import check_nesting, parse_object
from ..errors import InputError
from .prose import plain_records
from .records import InputContext, Record, Records, numbered

_MAX_LISTED, _MAX_NAME_CHARACTERS = 100, 500
_WHICH = "field"  # the field of `meta` that says which of several a text came from


def listed(names: Iterable[Any]) -> str:
    """Whole, so that one can be pasted into --text-field."""
    texts = list(map(str, islice(names, _MAX_LISTED + 1)))
    cut = (text[:_MAX_NAME_CHARACTERS] + "…" * (len(text) > _MAX_NAME_CHARACTERS) for text in texts)
    shown = ", ".join(f'"{text}"' for text in islice(cut, _MAX_LISTED))
    return (shown or "none") + " and more" * (len(texts) > _MAX_LISTED)


def lacks_field(kind: str, names: Iterable[Any], source: str, reading: InputContext) -> None:
    """An error if the user named the field. If not, a warning, and the caller reads plain text."""
    cause = f'there is no {kind} "{reading.options.field}"; the {kind}s are {listed(names)}'
    if reading.options.names_field:
        raise InputError(cause, source)
    reading.warn(
        f"{source}: {cause}. It is read as plain text: name one with --text-field, or give --plain"
    )


def field_records(
    record: Record,
    texts: Mapping[str, str],
    meta: dict[str, Any],
    constraints: Any,
    reading: InputContext,
) -> Iterator[Record]:
    """One for each text of a row or an object, by the name of its field."""
    which = _WHICH
    while which in meta:
        which = f"text_{which}"
    for at, (name, text) in enumerate(texts.items()):
        own = {**meta, which: name} if len(reading.options.fields) > 1 else meta
        doc = next(reading.docs) if at else record.doc
        yield Record(text, doc, 0, record.source, record.line, own, constraints)


def _object_records(record: Record, value: Any, reading: InputContext) -> Iterator[Record]:
    fields = reading.options.fields
    if isinstance(value, list):
        raise InputError("the item is a list, whose values have no names: write objects, or CSV")
    if not isinstance(value, dict):
        raise InputError("expected a JSON object")
    for field in fields:
        if not isinstance(value.get(field), str | None):
            raise InputError(f'the field "{field}" is neither a string nor null')
        if field not in value:
            raise InputError(
                f'the object has no string "{field}"; --text-field names another field '
                f"(it has {listed(value)})"
            )
    texts = {field: value.pop(field) or "" for field in fields}
    constraints = value.get(reading.options.constraints_field or "")
    return field_records(record, texts, value, constraints, reading)


def json_line_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    for run in numbered(split_lines(pieces, source)):
        if run is None:
            yield None
        for number, line in run or ():
            if (line := line.removeprefix("\ufeff")).strip():  # joined files keep their marks
                record = Record(line, next(reading.docs), 0, source, number)
                try:
                    if cause := damage_in(line):
                        raise InputError(cause)
                    yield from _object_records(
                        record, parse_object(line, source, number or 0), reading
                    )
                except InputError as error:
                    yield record._replace(error=error.cause)


def _items(
    pieces: Iterable[str], source: str, reading: InputContext
) -> Iterator[tuple[int, str, Any]]:
    """An object that only holds the records, such as `{"data": [...]}`, stands for them.

    After a record, it is only another that lacks its text, whatever its attachments have.
    """
    field, follows_a_record = reading.options.field, False
    for line, raw, value in json_values(pieces, source):
        found = None if follows_a_record else unwrap(value, field)
        if found is None:
            follows_a_record = follows_a_record or (isinstance(value, dict) and field in value)
            yield line, raw, value
            continue
        if found.others:
            reading.warn(f'{source}:{line}: "{found.key}" is read, but not {listed(found.others)}')
        yield from ((line, json.dumps(item, ensure_ascii=False), item) for item in found.items)


def _other_fields(
    pieces: Iterator[str], source: str, reading: InputContext
) -> Iterable[str] | None:
    """The fields of the first items, if none of them has a text."""
    names: dict[str, None] | None = None
    items = _items(pieces, source, reading._replace(warn=lambda _: None))
    for _, _, item in islice(items, LINES_TO_TELL):
        names = (names or {}) | dict.fromkeys(item if isinstance(item, dict) else ())
        if isinstance(item, str | list) or reading.options.field in names:
            return None
    return names


def json_records(pieces: Iterator[str], source: str, reading: InputContext) -> Records:
    if not reading.options.names_field:
        pieces, ahead = tee(pieces)
        if (names := _other_fields(ahead, source, reading)) is not None:
            lacks_field("field", names, source, reading)
            yield from plain_records(pieces, source, reading)
            return
        del ahead  # or `tee` keeps every piece for it
    for line, raw, value in _items(pieces, source, reading):
        record = Record(raw, next(reading.docs), 0, source, line)
        try:
            check_nesting(raw, value)
            if cause := damage_in(raw):
                raise InputError(cause)
            fields = {reading.options.field: value} if isinstance(value, str | None) else value
            yield from _object_records(record, fields, reading)
        except InputError as error:
            yield record._replace(error=error.cause)
