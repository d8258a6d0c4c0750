"""`kakariuke convert`"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.batches import batched
from .._document.sentence import Document
from .._formats.converting import numbered, record_fields, with_tokens
from .._formats.docbin import write_docbin
from .._formats.docs import to_docs
from .._formats.forest import has_crossing_arcs
from .._formats.knp.kept import write_kept
from .._formats.losses import Losses
from .._formats.mecab import mecab_of
from .._formats.writing import FORMATS, Format, check_tokens
from .._jobs.output import spare_inputs
from .._training.data.corpus import corpus_documents, has_split
from ..errors import InputError
from . import options

_SPLITS = ("train", "dev", "test")
_WRITTEN = "sentences written"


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


def _counted(documents: Iterable[Document], counts: Counter[str]) -> Iterator[Document]:
    for document in documents:
        counts[_WRITTEN] += len(document.sentences)
        yield document


def _as_knp(documents: Iterable[Document], counts: Counter[str]) -> Iterator[str]:
    """What comes straight from KNP needs no tokens. Lines from a DocBin may have been edited."""
    for is_knp, run in groupby(documents, _is_from_knp):
        if is_knp:
            yield from (one.knp or "" for each in _counted(run, counts) for one in each.sentences)
        else:
            yield from write_kept(_counted(with_tokens(run, counts), counts))


def _is_from_knp(document: Document) -> bool:
    return all(one.knp and not any(chunk.dep for chunk in one.chunks) for one in document.sentences)


def _parts(
    documents: Iterable[Document], name: str, tokens: str | None, whole: bool, counts: Counter[str]
) -> Iterator[bytes]:
    format = FORMATS[name]
    documents = (_writable(document, format, counts) for document in numbered(documents))
    if name == "jsonl":
        documents = (replace(one, meta=record_fields(one)) for one in documents)
    if format.write is None:
        for docs in batched(to_docs(documents, counts, whole, mends=True), 1000):
            counts["documents written" if whole else _WRITTEN] += len(docs)
            yield write_docbin((doc, None) for doc in docs)
    else:
        mecab = mecab_of(tokens or "sudachi")
        texts = (
            _as_knp(documents, counts)
            if name == "knp" and tokens is None
            else (
                format.text_of(one, mecab)
                for one in _counted(with_tokens(documents, counts), counts)
            )
        )
        yield from ("".join(batch).encode() for batch in batched(texts, 1000))
    if not counts[_WRITTEN] + counts["documents written"]:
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
    tokens: Annotated[
        str | None,
        Option(
            metavar="sudachi|ipadic|juman",
            help="Whose tokens the lattice, XML and KNP have. Default: a KNP input's own, or Sudachi's.",
        ),
    ] = None,
    whole: Annotated[
        bool, Option("--documents", help="In a DocBin, a Doc for each document, not each sentence.")
    ] = False,
    split: options.Split = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
) -> None:
    """Convert trees between formats. Corpora that have splits go into a folder, one file for each."""
    name = options.output_format(format, output, "docbin")
    check_tokens(tokens or "sudachi", name)
    if whole and name != "docbin":
        raise InputError(f"--documents is for a DocBin, not for {name}")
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
        is_docbin = name == "docbin"
        losses = Losses(name, is_docbin or (name == "knp" and not tokens), is_docbin and not whole)
        parts_written = _parts(losses.counted(documents), name, tokens, whole, counts)
        options.write_formatted(parts_written, FORMATS[name], target)
        if len(targets) > 1:
            options.say(f"{target}:")
        options.report(counts)
        if message := losses.message():
            options.say(message)
