"""`kakariuke convert`"""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

from spacy.util import minibatch
from typer import Argument, Option

from .._document.sentence import Sentence
from .._formats.converting import to_docs, with_tokens
from .._formats.docbin import write_docbin
from .._formats.forest import has_crossing_arcs
from .._formats.mecab import mecab_of
from .._formats.writing import FORMATS, Format, check_tokens
from .._jobs.output import spare_inputs
from .._training.data.corpus import has_split, read_corpus
from ..errors import InputError
from . import options

_SPLITS = ("train", "dev", "test")


def _without_crossing(sentences: Iterable[Sentence], counts: Counter[str]) -> Iterator[Sentence]:
    for sentence in sentences:
        if not sentence.defect() and has_crossing_arcs(sentence):
            counts["sentences skipped: their arcs cross, which `forest` cannot hold"] += 1
        else:
            yield sentence


def _with_arguments(sentences: Iterable[Sentence], counts: Counter[str]) -> Iterator[Sentence]:
    for sentence in sentences:
        if sentence.has_arguments:
            yield sentence
        else:
            counts[
                "sentences skipped: a table needs arguments, which `parse --arguments` adds"
            ] += 1


def _parts(
    sentences: Iterable[Sentence], format: Format, tokens: str, counts: Counter[str]
) -> Iterator[bytes]:
    if format.separator:
        sentences = _with_arguments(sentences, counts)
    if format is FORMATS["forest"]:
        sentences = _without_crossing(sentences, counts)
    read = with_tokens(sentences, counts) if format.write else to_docs(sentences, counts)
    for batch in minibatch(read, 1000):
        counts["sentences written"] += len(batch)
        if format.write is None:
            yield write_docbin(doc for _, doc in batch)
        else:
            yield "".join(format.text_of(sentence, mecab_of(tokens)) for sentence in batch).encode()
    if not counts["sentences written"]:
        options.report(counts)
        raise InputError("no sentence of the input is a tree that can be written")


def convert(
    paths: Annotated[
        list[Path], Argument(help="Corpora: files or folders. `-` is standard input.")
    ],
    output: options.Output = None,
    format: Annotated[
        str | None,
        Option(
            "--format", "-f", help="As for `parse`. Default: by the output's suffix, or docbin."
        ),
    ] = None,
    tokens: options.TokensName = "sudachi",
    split: options.Split = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
) -> None:
    """Convert trees between formats. Corpora that have splits go into a folder, one file for each."""
    name = options.output_format(format, output, "docbin")
    check_tokens(tokens, name)
    if name == "docbin" and output is None:
        raise InputError("give --output for a DocBin, or --format for text")
    targets: dict[str | None, Path | None] = {split: output}
    if output and (output.is_dir() or not output.suffix):
        splits = [
            part
            for part in _SPLITS
            if split in (None, part) and all(has_split(path, part) for path in paths)
        ]
        if splits or output.is_dir():
            output.mkdir(parents=True, exist_ok=True)
            parts: list[str | None] = [*splits] or [split]
            targets = {
                part: output / f"{part or paths[0].stem}{FORMATS[name].suffix}" for part in parts
            }
    for part, target in targets.items():
        spare_inputs(paths, target)
        counts: Counter[str] = Counter()
        sentences = (
            s for path in paths for s in read_corpus(path, part, encoding, input_format, counts)
        )
        options.write_formatted(
            _parts(sentences, FORMATS[name], tokens, counts), FORMATS[name], target
        )
        if len(targets) > 1:
            options.say(f"{target}:")
        options.report(counts)
