"""CaboCha's layers: how far a sentence has been analysed, and how each stage is read and written."""

import re
from dataclasses import replace
from enum import IntEnum

from ..._document.sentence import Chunk
from ..._formats.cabocha.drawing import write_tree
from ..._formats.cabocha.lattice import mecab_line, write_both, write_lattice, write_xml
from ..._formats.mecab import MecabSentence, MecabToken, head_and_function
from ...errors import InputError

RAW, POS, CHUNK, SELECTION, DEP = range(5)
_CHUNK_LINE = re.compile(r"\* (\d{1,9}) (-?\d{1,9})[A-Z]*(?: +\d+/\d+ +(-?\d+(?:\.\d+)?))?(?: .*)?")


class Style(IntEnum):
    TREE, LATTICE, TREE_LATTICE, XML, CONLL, NONE = range(6)


class LayerReader:
    """Takes the lines of MeCab's output or of a lattice. At the layer POS, a sentence is one chunk."""

    def __init__(self, layer: int, posset: str) -> None:
        self._layer, self._posset = layer, posset
        self._sentence = MecabSentence("", [], posset=posset)

    def read(self, line: str) -> MecabSentence | None:
        """The sentence that the line ends, if it ends one."""
        sentence = self._sentence
        surface, *columns = line.split("\t")
        if line.rstrip() == "EOS":
            return self._ended()
        if surface and columns and columns[0]:
            if not sentence.chunks and self._layer > POS:
                raise InputError(
                    "a token comes before any line `* 0 -1D`; for tokens alone, give -I1"
                )
            if not sentence.chunks:
                self._open_chunk(-1, None)
            entity = columns[1] if columns[1:] else None
            sentence.tokens[-1].append(MecabToken(surface, columns[0], len(sentence.text), entity))
            sentence.text += surface
            sentence.chunks[-1].end = len(sentence.text)
        elif found := _CHUNK_LINE.fullmatch(line):
            if self._layer > POS:
                if int(found[1]) != len(sentence.chunks):
                    raise InputError(f"expected bunsetsu {len(sentence.chunks)}, found {found[1]}")
                self._open_chunk(int(found[2]), float(found[3]) if found[3] else None)
        elif line.strip():
            raise InputError(
                f"expected a token, a tab and its features, or EOS; found {line[:60]!r}. "
                "For plain text, leave out -I"
            )
        return None

    def finish(self) -> MecabSentence | None:
        """The last sentence, if it lacks its EOS."""
        return self._ended() if self._sentence.chunks else None

    def _open_chunk(self, head: int, score: float | None) -> None:
        end = len(self._sentence.text)
        self._sentence.chunks.append(Chunk(end, end, head, prob=score))
        self._sentence.tokens.append([])

    def _ended(self) -> MecabSentence:
        sentence, self._sentence = self._sentence, MecabSentence("", [], posset=self._posset)
        if not all(sentence.tokens):
            raise InputError("a bunsetsu of this sentence has no tokens")
        return sentence


def _write_conll(sentence: MecabSentence) -> str:
    """Each token depends on the next, and a bunsetsu's last on the head word of its head."""
    depth, lemma_column = {"IPA": (4, 6), "JUMAN": (2, 4), "UNIDIC": (4, 7)}[sentence.posset]
    heads, count = [], 0
    for tokens in sentence.tokens:
        heads.append(count + head_and_function(tokens, sentence.posset)[0] + 1)
        count += len(tokens)
    lines: list[str] = []
    for chunk, tokens in zip(sentence.chunks, sentence.tokens, strict=True):
        head, function = head_and_function(tokens, sentence.posset)
        for index, token in enumerate(tokens):
            number, values = len(lines) + 1, token.feature_list
            link = heads[chunk.head] if 0 <= chunk.head < len(heads) else 0
            marks = "|begin_chunk=1" * (index == 0) + "|head=1" * (index == head)
            cells = (
                number,
                token.surface,
                values[lemma_column] if len(values) > lemma_column + 1 else "_",
                values[0],
                "-".join(value for value in values[:depth] if value != "*"),
                f"feature={token.features}{marks}{'|func=1' * (index == function)}",
                number + 1 if index + 1 < len(tokens) else link,
                "D\t_\t_\n",
            )
            lines.append("\t".join(map(str, cells)))
    return "".join(lines) + "\n"


_WRITERS = (write_tree, write_lattice, write_both, write_xml, _write_conll, lambda _: "")


def write_layer(sentence: MecabSentence, style: int, layer: int) -> str:
    """Only the lattice can show a layer below the tree."""
    if style == Style.LATTICE and layer == RAW:
        return sentence.text + "\n"
    if style == Style.LATTICE and layer < SELECTION:
        lines = []
        for number, tokens in enumerate(sentence.tokens):
            lines += [f"* {number} -1D \n" * (layer == CHUNK), *map(mecab_line, tokens)]
        return "".join(lines) + "EOS\n"
    if style == Style.XML:  # CaboCha knows no other type
        sentence = replace(sentence, chunks=[replace(chunk, type="D") for chunk in sentence.chunks])
    return _WRITERS[style](sentence)
