"""The rows of a Parquet file, a batch at a time."""

from collections.abc import Iterator
from typing import IO

from ...errors import InputError, MissingExtraError
from .rows import TableRow, plain_value

_BATCH_ROWS = 1000


def parquet_rows(file: IO[bytes], source: str) -> Iterator[TableRow]:
    """The names of the columns are row 0."""
    try:
        import pyarrow
        from pyarrow.parquet import ParquetFile
    except ImportError:
        raise MissingExtraError(f"{source}: reading Parquet", "parquet") from None
    number = 0
    try:
        table = ParquetFile(file)
        yield TableRow(number, table.schema_arrow.names)
        for batch in table.iter_batches(_BATCH_ROWS, use_threads=False):
            # Python's times end at microseconds, and pandas writes nanoseconds.
            columns = (
                column.cast(pyarrow.timestamp("us", column.type.tz), safe=False)
                if pyarrow.types.is_timestamp(column.type)
                else column
                for column in batch.columns
            )
            for cells in zip(*(column.to_pylist() for column in columns), strict=True):
                number += 1
                yield TableRow(number, list(map(plain_value, cells)))
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"the Parquet file cannot be read ({str(error)[:200]})", source) from None
