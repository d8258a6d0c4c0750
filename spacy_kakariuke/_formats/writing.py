"""The table of output formats."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from spacy.tokens import Doc

from .._document.sentence import Sentence
from .._document.views import ParsedSentence, record_of
from .._engine.trees.table import Parse
from .._files.streams import suffix_of
from .._pipeline.doc.tree import sentences_of
from .._pipeline.parts_of_speech import add_parts_of_speech
from ..errors import InputError, PipelineError
from .cabocha import lattice as _cabocha
from .cabocha.lattice_kernel import write_lattices
from .conllu.lines import write_conllu
from .docbin import META, join_docbins
from .forest import write_forest
from .jsonl import write_jsonl
from .knp.writer import described, write_knp
from .mecab import Mecab, mecab_of
from .pictures import dot as _drawing
from .pictures import page as _html
from .table import finish_table, write_draft


class Format(NamedTuple):
    suffix: str
    write: Callable[[Sentence], str] | None  # None for DocBin, which is written from Docs
    has_tokens: bool = False
    has_probabilities: bool = False
    header: str = ""
    footer: str = ""
    write_arrays: Callable[[Parse, list[bool]], str] | None = None  # the same, for a whole batch
    separator: str = ""  # between the cells of a table of arguments; `write` then gives only drafts
    prepare: Callable[[Sentence], Sentence] = lambda sentence: (
        sentence
    )  # while it has Sudachi's tokens

    def text_of(self, sentence: Sentence, mecab: Mecab | None = None) -> str:
        assert self.write is not None
        sentence = self.prepare(sentence)
        return self.write(mecab.retokenize(sentence) if mecab else sentence)

    def frame(
        self, parts: Iterable[bytes], is_file: bool = True, may_have_fields: bool = True
    ) -> Iterable[bytes]:
        """The bytes of one whole output."""
        if self.write is None:
            yield join_docbins(parts)
        elif self.separator:
            yield BOM_UTF8 * is_file  # without it, Excel reads a file in the locale's encoding
            yield from finish_table(parts, self.separator, may_have_fields)
        else:
            yield self.header.encode()
            yield from parts
            yield self.footer.encode()


def _write_conllu(sentence: Sentence) -> str:
    add_parts_of_speech(sentence)
    return write_conllu(sentence)


FORMATS = {
    "labelled": Format(".txt", _cabocha.write_labelled_tree, has_probabilities=True),
    "tree": Format(".txt", _cabocha.write_tree),
    "lattice": Format(".cabocha", _cabocha.write_lattice, True, True, write_arrays=write_lattices),
    "both": Format(".txt", _cabocha.write_both, True, True),
    "xml": Format(".xml", _cabocha.write_xml, True, True, "<sentences>\n", "</sentences>\n"),
    "knp": Format(".knp", write_knp, has_tokens=True, prepare=described),
    "conllu": Format(".conllu", _write_conllu, has_tokens=True),
    "jsonl": Format(".jsonl", write_jsonl, has_probabilities=True),
    "docbin": Format(".spacy", None, has_probabilities=True),
    "dot": Format(".dot", _drawing.write_dot, has_probabilities=True),
    "html": Format(".html", _html.write_html, False, True, _html.HTML_HEADER, _html.HTML_FOOTER),
    "forest": Format(".forest", write_forest),
    "csv": Format(".csv", write_draft, separator=","),
    "tsv": Format(".tsv", write_draft, separator="\t"),
}
SHOW_ARGUMENTS = ("labelled", "jsonl", "knp", "html", "docbin", "csv", "tsv")
_TAKE_MECABS_TOKENS = ("tree", "lattice", "both", "xml", "knp")
_ALIASES = {
    "0": "tree",
    "1": "lattice",
    "2": "both",
    "3": "xml",
    "cabocha": "lattice",
    "spacy": "docbin",
}


def format_of_suffix(output: Path) -> str | None:
    """`.txt` is the suffix of several formats, and so stands for none."""
    suffix = {".lattice": ".cabocha", ".ndjson": ".jsonl", ".htm": ".html"}.get(
        suffix_of(output), suffix_of(output)
    )
    return next(
        (name for name, format in FORMATS.items() if format.suffix == suffix != ".txt"), None
    )


def choose_format(name: str | None, output: Path | None, default: str) -> str:
    """The format that is named; or else the one that the output's suffix stands for."""
    if name is None:
        return (format_of_suffix(output) if output else None) or default
    if _ALIASES.get(name, name) not in FORMATS:
        raise InputError(f"{name!r} is not a format; they are {', '.join(FORMATS)}, and 0 to 3")
    return _ALIASES.get(name, name)


def check_tokens(tokens: str, format: str) -> None:
    """Whether a value of `--tokens` is known, is installed, and suits the format."""
    if mecab_of(tokens) and format not in _TAKE_MECABS_TOKENS:
        raise InputError(
            f"--tokens {tokens} needs one of the formats {', '.join(_TAKE_MECABS_TOKENS)}, not {format}"
        )


def _records(parsed: Doc | Iterable[ParsedSentence], format: Format, number: int) -> list[Sentence]:
    if not isinstance(parsed, Doc):
        return list(map(record_of, parsed))
    sentences = sentences_of(parsed, format.has_tokens)
    if parsed.text.strip() and not (
        sentences and all(sentence.chunks[0].dep for sentence in sentences)
    ):
        raise PipelineError(
            f"Doc {number} has no kakari-uke tree: run the whole pipeline on it first"
        )
    if format.separator and isinstance(meta := parsed.user_data.get(META), dict):
        for sentence in sentences:
            sentence.meta = meta
    return sentences


def write_texts(texts: Iterable[Doc | Iterable[ParsedSentence]], format: Format) -> str:
    parts = []
    for number, parsed in enumerate(texts):
        for sentence in _records(parsed, format, number):
            sentence.doc = number
            if format.separator and sentence.chunks and not sentence.has_arguments:
                raise PipelineError(
                    f"text {number} has no arguments to put in a table: parse it with arguments=True"
                )
            parts.append(format.text_of(sentence).encode())
    return b"".join(format.frame(parts, is_file=False)).decode()
