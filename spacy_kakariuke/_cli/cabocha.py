"""`kakariuke cabocha`"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from typer import Context

from .._compat.cabocha.analyzer import Analyzer
from .._compat.cabocha.flags import Flags, read_flags
from .._compat.cabocha.layers import LayerReader, write_layer
from .._files.decoding import damage_in, decode, split_lines
from .._files.streams import STDIN, open_source
from .._jobs.output import harmless, spare_inputs, write_out
from ..errors import InputError
from . import options

# CaboCha's `Parser` takes the same flags, so they are read where both can reach them.
PASSES_FLAGS_ON = {
    "ignore_unknown_options": True,
    "allow_extra_args": True,
    "help_option_names": [],
}
_BATCH_SENTENCES = 256


class _Job:
    def __init__(self, flags: Flags) -> None:
        self._flags, self._analyzer = flags, Analyzer(flags)

    def _written(self, batch: Sequence[tuple[int, Any]], source: str) -> Iterator[bytes]:
        """A batch holds texts, or else sentences of tokens, each with its line."""
        flags, given = self._flags, [sentence for _, sentence in batch]
        try:
            if flags.input_layer:
                parsed = self._analyzer.of_tokens(given, flags.input_layer)
            else:
                parsed = self._analyzer.of_texts(given)
        except InputError as error:
            if len(batch) == 1:
                raise InputError(error.cause, source, batch[0][0]) from None
            for single in batch:  # to find the line
                yield from self._written([single], source)
        else:
            texts = (write_layer(sentence, flags.style, flags.output_layer) for sentence in parsed)
            yield "".join(texts).encode()

    def run(self, path: Path) -> Iterator[bytes]:
        """Lines are answered as they arrive, for programs that keep a pipe open."""
        source, number = open_source(path), 0
        reader = LayerReader(self._flags.input_layer, self._flags.posset)
        batch: list[tuple[int, Any]] = []

        def flushed() -> Iterator[bytes]:
            waiting, batch[:] = batch[:], []
            return self._written(waiting, source.name) if waiting else iter(())

        try:
            for lines in split_lines(decode(source, self._flags.encoding), source.name):
                for line in lines:
                    number += 1
                    if cause := damage_in(line):
                        raise InputError(cause)
                    sentence = reader.read(line) if self._flags.input_layer else line
                    if sentence is not None:
                        batch.append((number, sentence))
                    if len(batch) == _BATCH_SENTENCES:
                        yield from flushed()
                yield from flushed()
            if last := reader.finish():
                yield from self._written([(number, last)], source.name)
        except InputError as error:
            yield from flushed()
            cause = error.cause.replace("--encoding", "-t")
            raise InputError(
                cause, error.source or source.name, error.line or number or None
            ) from None


def cabocha(context: Context) -> None:
    """Stand in for CaboCha's command, with its flags and MeCab's tokens."""
    flags = read_flags(context.args)
    paths = list(map(Path, flags.files or [STDIN]))
    output = None if flags.output in (None, "", STDIN) else Path(flags.output or "")
    spare_inputs(paths, output)
    job = _Job(flags)
    parts: Iterator[bytes] = (part for path in paths for part in job.run(path))
    if output is None:
        parts = harmless(parts, options.warn)
    if flags.encoding not in (None, "utf-8"):
        parts = (part.decode().encode(flags.encoding or "", "replace") for part in parts)
    write_out(parts, output)
