"""Rows as they go to a writer, each with the other fields of its record."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..._formats.table import header_of
from ...errors import KakariukeError
from ..question import Answer

_SPOOLED_IN_MEMORY = 1 << 22


class Table(NamedTuple):
    """A row may have more items than there are columns; a writer of tables leaves those out."""

    columns: tuple[str, ...]
    batches: Iterable[list[Answer]]
    may_have_fields: bool = True

    def dicts(self) -> Iterator[list[dict[str, Any]]]:
        """A list for each batch. A field that has the name of a column becomes `meta.NAME`."""
        for batch in self.batches:
            found = []
            for _, _, meta, rows in batch:
                if not meta:
                    found += [dict(zip(self.columns, row, strict=False)) for row in rows]
                elif rows:
                    names, values = header_of(list(meta), self.columns), tuple(meta.values())
                    found += [dict(zip(names, values + row, strict=False)) for row in rows]
            yield found


@contextmanager
def with_fields(
    table: Table,
) -> Iterator[tuple[dict[str, set[type]], Iterable[list[Answer]]]]:
    """The records' fields with the types of their values, and the batches again.

    A header is known only at the end, so the batches wait in a temporary file.
    """
    fields: dict[str, set[type]] = {}
    if not table.may_have_fields:
        yield fields, table.batches
        return
    count, failure = 0, None
    with tempfile.SpooledTemporaryFile(_SPOOLED_IN_MEMORY) as spool:
        try:
            for batch in table.batches:
                for answer in batch:
                    for name, value in (answer.meta or {}).items():
                        fields.setdefault(name, set()).add(_type_of(value))
                pickle.dump([tuple(answer) for answer in batch if answer.rows], spool)
                count += 1
        except KakariukeError as error:  # as in `parse`, what came before it is written
            failure = error
        spool.seek(0)
        yield fields, (list(map(Answer._make, pickle.load(spool))) for _ in range(count))
    if failure:
        raise failure


def _type_of(value: Any) -> type:
    """A whole number that no spreadsheet or float holds exactly counts as text."""
    return str if isinstance(value, int) and abs(value) >= 2**53 else type(value)
