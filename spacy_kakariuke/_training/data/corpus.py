"""Find and read the sentences of a corpus, whatever its layout and format."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..._document.sentence import Document, Sentence
from ..._files.decoding import read_lines
from ..._files.folders import files_in
from ..._files.streams import suffix_of
from ..._formats.reading import TREE_SUFFIXES, read_documents
from ...errors import InputError

_FILES_NAMED = 5


def _id_folder(corpus: Path) -> Path | None:
    """KWDLC's own `id/train.id` includes its dev documents; `split_for_pas` is what KWJA uses."""
    folders = (corpus / "id" / "split_for_pas", corpus / "id")
    return next(
        (folder for folder in folders if (corpus / "knp").is_dir() and any(folder.glob("*.id"))),
        None,
    )


def has_split(corpus: Path, split: str) -> bool:
    ids = _id_folder(corpus)
    return ids is not None and (ids / f"{split}.id").is_file()


def _tree_files(folder: Path, counts: Counter[str] | None) -> list[Path]:
    files = files_in(folder)
    others = [file for file in files if suffix_of(file) not in TREE_SUFFIXES]
    if others and counts is not None:
        names = ", ".join(str(file) for file in others[:_FILES_NAMED])
        more = " and more" * (len(others) > _FILES_NAMED)
        counts[f"files skipped for their suffix (name one to read it): {names}{more}"] += len(
            others
        )
    return [file for file in files if suffix_of(file) in TREE_SUFFIXES]


def corpus_files(corpus: Path, split: str | None, counts: Counter[str] | None = None) -> list[Path]:
    if not corpus.is_dir():
        files = [corpus]
    elif split is None:
        files = _tree_files(corpus / "knp" if _id_folder(corpus) else corpus, counts)
    else:
        files = []
    if split is None:
        return files
    ids = _id_folder(corpus)
    if ids is None or not has_split(corpus, split):
        known = ", ".join(sorted(file.stem for file in ids.glob("*.id"))) if ids else "none"
        cause = (
            f"it has no split {split!r} (its splits: {known})"
            if corpus.exists()
            else "No such file or directory"
        )
        raise InputError(cause, corpus)
    by_name = {file.name.partition(".knp")[0]: file for file in files_in(corpus / "knp", (".knp",))}
    for number, line in enumerate(read_lines(ids / f"{split}.id"), 1):
        for name in line.split():
            if name not in by_name:
                raise InputError(
                    f"there is no {name}.knp under {corpus / 'knp'}", ids / f"{split}.id", number
                )
            files.append(by_name[name])
    return files


def corpus_documents(
    corpus: Path,
    split: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    counts: Counter[str] | None = None,
) -> Iterator[Document]:
    """`counts` counts what a reader had to change."""
    found = False
    for file in corpus_files(corpus, split, counts):
        for document in read_documents(file, format, encoding, counts):
            found = found or any(sentence.chunks for sentence in document.sentences)
            yield document
    if not found:
        suffixes = f"; of a folder, only {', '.join(TREE_SUFFIXES)} are read" * corpus.is_dir()
        raise InputError(f"the corpus has no sentences{suffixes}", corpus)


def read_corpus(
    corpus: Path,
    split: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    counts: Counter[str] | None = None,
) -> Iterator[Sentence]:
    for document in corpus_documents(corpus, split, encoding, format, counts):
        yield from document.sentences


def training_sentences(
    corpora: Iterable[Path], encoding: str | None, counts: Counter[str]
) -> list[Sentence]:
    """Of a corpus that has splits, only `train`."""
    return [
        sentence
        for corpus in corpora
        for sentence in read_corpus(
            corpus, "train" if _id_folder(corpus) else None, encoding, counts=counts
        )
    ]
