"""Records, the units that `kakariuke parse` works on, and batches of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

BATCH_CHARACTERS = 20_000
_BATCH_RECORDS = 1000


class Record(NamedTuple):
    """A line or a paragraph of a text, a JSON object or a row. A bad one has its raw form as `text`."""

    text: str
    doc: int
    offset: int
    source: str
    line: int | None
    meta: dict[str, Any] | None = None
    constraints: Any = None
    error: str | None = None
    is_file: bool = False  # it stands for a file that cannot be read, or for the rest of one
    earlier: tuple["Record", ...] = ()  # the lines of its text that a stage may look back on


@dataclass(frozen=True)
class InputOptions:
    lines: bool = False
    hard_wrapped: bool = False
    encoding: str | None = None
    text_fields: tuple[str, ...] = ()
    constraints_field: str | None = None
    plain: bool = False
    each_line: bool = False
    # A record has many lines of a text, since a Doc looks back only in itself.
    as_passages: bool = False

    @property
    def fields(self) -> tuple[str, ...]:
        return self.text_fields or ("text",)

    @property
    def field(self) -> str:
        """The one by which a header is found."""
        return self.fields[0]

    @property
    def names_field(self) -> bool:
        return bool(self.text_fields or self.constraints_field)


class InputContext(NamedTuple):
    """What the readers of one job share."""

    options: InputOptions
    docs: Iterator[int]  # numbers the texts
    warn: Callable[[str], object]


Records = Iterator[Record | None]  # None marks a pause
NumberedLines = Iterable[Iterable[tuple[int | None, str]] | None]  # in runs, between pauses


def numbered(runs: Iterable[list[str]]) -> NumberedLines:
    first = 1
    for lines in runs:
        yield enumerate(lines, first) if lines else None
        first += len(lines)


def batches_of(records: Iterable[Record | None]) -> Iterator[list[Record]]:
    """They do not depend on the number of workers. An empty batch marks a pause."""
    batch: list[Record] = []
    characters = 0
    for record in records:
        if record is not None:
            batch.append(record)
            characters += len(record.text)
        if batch and (
            record is None or characters >= BATCH_CHARACTERS or len(batch) >= _BATCH_RECORDS
        ):
            yield batch
            batch, characters = [], 0
        if record is None:
            yield []
    if batch:
        yield batch
