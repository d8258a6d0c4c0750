"""The table of output formats."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .._document.meaning.content import describe
from .._document.sentence import Document, Sentence
from .._engine.analysis import Analysis
from .._files.streams import suffix_of
from ..errors import InputError
from .cabocha import drawing, lattice
from .cabocha.lattice_kernel import write_lattices
from .conllu.lines import write_conllu
from .docbin import join_docbins
from .forest import write_forest
from .jsonl import write_jsonl
from .knp.writer import write_knp_document
from .mecab import Mecab, mecab_of
from .pictures import page
from .pictures.dot import write_dot
from .table import finish_table, write_draft

Writer = Callable[[Document], str]


class Format(NamedTuple):
    suffix: str
    write: Writer | None  # None for DocBin, which is written from Docs
    has_tokens: bool = False
    has_probabilities: bool = False
    header: str = ""
    footer: str = ""
    write_arrays: Callable[[Analysis, list[bool]], str] | None = None  # the same, for a whole batch
    separator: str = ""  # between the cells of a table of arguments; `write` then gives only drafts
    has_features: bool = False  # even if arguments were not looked for

    def text_of(self, document: Document, mecab: Mecab | None = None) -> str:
        assert self.write is not None
        for sentence in document.sentences:
            if sentence.has_arguments or self.has_features:
                for one in sentence.with_asides():
                    describe(one)  # while it has Sudachi's tokens
        if mecab:
            document = replace(document, sentences=list(map(mecab.retokenize, document.sentences)))
        return self.write(document)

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


def _each(write: Callable[[Sentence], str]) -> Writer:
    return lambda document: "".join(map(write, document.sentences))


def _each_named(write: Callable[[Sentence, str], str]) -> Writer:
    return lambda document: "".join(write(one, document.name_of(one)) for one in document.sentences)


def _write_conllu(sentence: Sentence, name: str) -> str:
    if not sentence.universal:
        from .._pipeline.parts_of_speech import add_parts_of_speech  # the tables are spaCy's

        add_parts_of_speech(sentence)
    return write_conllu(sentence, name)


FORMATS = {
    "labelled": Format(".txt", _each(drawing.write_labelled_tree), has_probabilities=True),
    "tree": Format(".txt", _each(drawing.write_tree)),
    "lattice": Format(
        ".cabocha", _each(lattice.write_lattice), True, True, write_arrays=write_lattices
    ),
    "both": Format(".txt", _each(lattice.write_both), True, True),
    "xml": Format(".xml", _each(lattice.write_xml), True, True, "<sentences>\n", "</sentences>\n"),
    "knp": Format(".knp", write_knp_document, has_tokens=True, has_features=True),
    "conllu": Format(".conllu", _each_named(_write_conllu), has_tokens=True),
    "jsonl": Format(".jsonl", write_jsonl, has_probabilities=True),
    "docbin": Format(".spacy", None, has_probabilities=True),
    "dot": Format(".dot", _each_named(write_dot), has_probabilities=True),
    "html": Format(
        ".html", _each(page.write_html), False, True, page.HTML_HEADER, page.HTML_FOOTER
    ),
    "forest": Format(".forest", _each(write_forest)),
    "csv": Format(".csv", partial(write_draft, separator=","), separator=","),
    "tsv": Format(".tsv", partial(write_draft, separator="\t"), separator="\t"),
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
