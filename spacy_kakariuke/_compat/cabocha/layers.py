"""CaboCha's layers: how far a sentence has been analysed, and how each stage is read and written."""

import csv
import io
import re
from dataclasses import replace
from enum import IntEnum

from ..._document.sentence import Chunk, Sentence
from ..._formats.cabocha.drawing import write_tree
from ..._formats.cabocha.lattice import (
    GivenSentence,
    bunsetsu_line,
    lattice_tokens,
    mecab_line,
    positions_of,
    write_xml,
)
from ..._formats.mecab import MecabSentence, MecabToken
from ...errors import InputError
from .features import features_of, normalized

RAW, POS, CHUNK, SELECTION, DEP = range(5)
_CHUNK_LINE = re.compile(
    r"\* (\d{1,9}) (-?\d{1,9})[A-Z]*"
    r"(?: +(\d{1,9})/(\d{1,9})(?: +(-?\d+(?:\.\d+)?)(?: +(\S+))?)?)?(?: .*)?"
)


class Style(IntEnum):
    TREE, LATTICE, TREE_LATTICE, XML, CONLL, NONE = range(6)


class LayerReader:
    """Takes the lines of MeCab's output or of a lattice. At the layer POS, a sentence is one chunk."""

    def __init__(self, layer: int, posset: str) -> None:
        self._layer, self._posset = layer, posset
        self._sentence = GivenSentence("", [], posset=posset)

    def read(self, line: str) -> MecabSentence | None:
        """The sentence that the line ends, if it ends one. An empty line does, just as EOS."""
        sentence = self._sentence
        surface, *columns = line.split("\t")
        if not line or line.rstrip() == "EOS":
            return self._ended()
        if surface and columns and columns[0]:
            if not sentence.chunks and self._layer > POS:
                raise InputError(
                    "a token comes before any line `* 0 -1D`; for tokens alone, give -I1"
                )
            if not sentence.chunks:
                self._open_chunk("-1")
            entity = columns[1] if columns[1:] else None
            sentence.tokens[-1].append(MecabToken(surface, columns[0], len(sentence.text), entity))
            sentence.text += surface
            sentence.chunks[-1].end = len(sentence.text)
        elif found := _CHUNK_LINE.fullmatch(line):
            if self._layer > POS:
                if int(found[1]) != len(sentence.chunks):
                    raise InputError(f"expected bunsetsu {len(sentence.chunks)}, found {found[1]}")
                self._open_chunk(*found.groups("")[1:])
        elif line.strip():
            raise InputError(
                f"expected a token, a tab and its features, or EOS; found {line[:60]!r}. "
                "For plain text, leave out -I"
            )
        return None

    def finish(self) -> MecabSentence | None:
        """The last sentence, if it lacks its EOS."""
        return self._ended() if self._sentence.chunks else None

    def _open_chunk(
        self, link: str, head: str = "", function: str = "", score: str = "", features: str = ""
    ) -> None:
        sentence, end = self._sentence, len(self._sentence.text)
        sentence.chunks.append(Chunk(end, end, int(link), prob=float(score or 0)))
        sentence.tokens.append([])
        sentence.positions.append((int(head or 0), int(function or 0)))
        sentence.features.append(MecabToken("", features, 0).feature_list if features else [])

    def _ended(self) -> MecabSentence:
        sentence, self._sentence = self._sentence, GivenSentence("", [], posset=self._posset)
        if not all(sentence.tokens):
            raise InputError("a bunsetsu of this sentence has no tokens")
        for number, chunk in enumerate(sentence.chunks):
            if not -1 <= chunk.head < len(sentence.chunks):
                raise InputError(f"the link {chunk.head} of bunsetsu {number} is out of range")
        return sentence


def _write_conll(sentence: MecabSentence) -> str:
    """Each token depends on the next, and a bunsetsu's last on the head word of its head."""
    depth, lemma_column = {"IPA": (4, 6), "JUMAN": (2, 4), "UNIDIC": (4, 7)}[sentence.posset]
    heads, count = [], 0
    for number, tokens in enumerate(sentence.tokens):
        heads.append(count + positions_of(sentence, number)[0] + 1)
        count += len(tokens)
    lines: list[str] = []
    for number, (chunk, tokens) in enumerate(zip(sentence.chunks, sentence.tokens, strict=True)):
        head, function = positions_of(sentence, number)
        for index, token in enumerate(tokens):
            own, values = len(lines) + 1, token.feature_list
            has_arc = index + 1 == len(tokens) and chunk.head >= 0
            marks = "|begin_chunk=1" * (index == 0) + "|head=1" * (index == head)
            is_known = len(values) > lemma_column + 1
            cells = (
                own,
                token.surface,
                values[lemma_column] if is_known else normalized(token.surface),
                values[0],
                "-".join(value for value in values[:depth] if value != "*"),
                f"feature={token.features}{marks}{'|func=1' * (index == function)}",
                heads[chunk.head] if has_arc else (own + 1) * (own < count),
                "D" if has_arc else "_",
                "_\t_\n",
            )
            lines.append("\t".join(map(str, cells)))
    return "".join(lines) + "\n"


def _write_tree(sentence: MecabSentence) -> str:
    """An entity is drawn between tags, as `<PERSON>太郎</PERSON>`."""
    groups = lattice_tokens(sentence)
    tags = [token.entity or "O" for tokens in groups for token in tokens]
    if not any(tag.startswith("B") for tag in tags):
        return write_tree(sentence)
    drawn, label, following = Sentence("", []), None, iter([*tags[1:], "O"])
    for chunk, tokens in zip(sentence.chunks, groups, strict=True):
        start = len(drawn.text)
        for token in tokens:
            if (token.entity or "").startswith("B"):
                label = (token.entity or "")[2:]
                drawn.text += f"<{label}>"
            drawn.text += token.surface
            if next(following).startswith(("B", "O")) and label is not None:
                drawn.text, label = f"{drawn.text}</{label}>", None
        drawn.chunks.append(Chunk(start, len(drawn.text), chunk.head))
    return write_tree(drawn)


def _bunsetsu_line(sentence: MecabSentence, number: int, layer: int) -> str:
    if layer <= CHUNK:
        return f"* {number} {sentence.chunks[number].head}D \n" * (layer == CHUNK)
    line = bunsetsu_line(sentence, number)
    if layer == SELECTION and (features := features_of(sentence, number)):
        row = io.StringIO()
        csv.writer(row, lineterminator="").writerow(features)
        line += f" {row.getvalue()}"
    return line + "\n"


def _write_lattice(sentence: MecabSentence, layer: int) -> str:
    if layer == RAW:
        return sentence.text + "\n"
    lines = []
    for number, tokens in enumerate(lattice_tokens(sentence)):
        lines += [_bunsetsu_line(sentence, number, layer), *map(mecab_line, tokens)]
    return "".join(lines) + "EOS\n"


def write_layer(sentence: MecabSentence, style: int, layer: int) -> str:
    """Only the lattice can show a layer below the tree."""
    if style == Style.XML:  # CaboCha knows no other type
        chunks = [replace(chunk, type="D") for chunk in sentence.chunks]
        return write_xml(replace(sentence, chunks=chunks))
    if style == Style.CONLL:
        return _write_conll(sentence)
    tree = _write_tree(sentence) if style in (Style.TREE, Style.TREE_LATTICE) else ""
    has_lattice = style in (Style.LATTICE, Style.TREE_LATTICE)
    return tree + _write_lattice(sentence, layer) if has_lattice else tree
