"""`kakariuke convert`"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.batches import batched
from .._document.sentence import Document
from .._formats.converting import numbered, to_docs, with_tokens
from .._formats.docbin import write_docbin
from .._formats.forest import has_crossing_arcs
from .._formats.mecab import mecab_of
from .._formats.writing import FORMATS, Format, check_tokens
from .._jobs.output import spare_inputs
from .._training.data.corpus import corpus_documents, has_split
from ..errors import InputError
from . import options

_SPLITS = ("train", "dev", "test")


def _writable(document: Document, format: Format, counts: Counter[str]) -> Document:
    kept = []
    for sentence in document.sentences:
        if format.separator and not sentence.has_arguments:
            counts[
                "sentences skipped: a table needs arguments, which `parse --arguments` adds"
            ] += 1
        elif format is FORMATS["forest"] and not sentence.defect() and has_crossing_arcs(sentence):
            counts["sentences skipped: their arcs cross, which `forest` cannot hold"] += 1
        else:
            kept.append(sentence)
    return replace(document, sentences=kept)


def _parts(
    documents: Iterable[Document], format: Format, tokens: str, counts: Counter[str]
) -> Iterator[bytes]:
    documents = (_writable(document, format, counts) for document in documents)
    if format.write is None:
        for docs in batched(to_docs(documents, counts), 1000):
            counts["sentences written"] += len(docs)
            yield write_docbin((doc, None) for doc in docs)
    else:
        for batch in batched(with_tokens(numbered(documents), counts), 1000):
            counts["sentences written"] += sum(len(document.sentences) for document in batch)
            yield "".join(format.text_of(document, mecab_of(tokens)) for document in batch).encode()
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
        documents = (
            one
            for path in paths
            for one in corpus_documents(path, part, encoding, input_format, counts)
        )
        options.write_formatted(
            _parts(documents, FORMATS[name], tokens, counts), FORMATS[name], target
        )
        if len(targets) > 1:
            options.say(f"{target}:")
        options.report(counts)
