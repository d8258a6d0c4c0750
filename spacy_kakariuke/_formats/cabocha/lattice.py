"""CaboCha's formats: the lattice, the tree and XML."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from ..._document.sentence import Chunk, Morpheme, Sentence, Spelling
from ..._text.controls import show_controls
from ...errors import InputError
from ..cells import one_line
from ..mecab import MecabSentence, MecabToken, head_and_function
from .drawing import write_tree

_CHUNK_LINE = re.compile(r"\* (\d+) (-?\d+)([A-Z]+)(?:[ @].*)?")


def _field(text: str) -> str:
    """Readers split on commas and ignore quotes, so a comma in a field is made full-width."""
    return text if text.isalnum() else one_line(text).replace(",", "，").replace('"', "＂") or "*"


@lru_cache(maxsize=4096)
def _grammar_fields(tag: str, inflection: str) -> str:
    conjugation, _, form = inflection.partition(";")
    return ",".join(map(_field, [*[*tag.split("-"), "", "", ""][:4], conjugation, form]))


@lru_cache(maxsize=30_000)
def _features(word: Spelling) -> str:
    """Sudachi's values in IPADIC's columns."""
    reading = _field(word.reading)
    return f"{_grammar_fields(word.tag, word.inflection)},{_field(word.lemma)},{reading},{reading}"


def token_line(word: Spelling) -> str:
    return f"{one_line(word.surface)}\t{_features(word)}\n"


def _heads_of(tokens: list[Morpheme]) -> tuple[int, int]:
    """CaboCha's `h` and `f`: the content head, and the last function word or else that head."""
    content = function = 0
    for index, token in enumerate(tokens):
        if token.is_root:
            content = function = index
        elif token.is_function_word:
            function = index
    return content, function


def _score(chunk: Chunk) -> str:
    return f"{chunk.prob:.6f}" if chunk.prob is not None and chunk.head >= 0 else "0.000000"


def _bunsetsu(sentence: Sentence) -> Iterator[tuple[Chunk, list[MecabToken], int, int]]:
    """Each with its tokens, and CaboCha's `h` and `f`."""
    for number, chunk in enumerate(sentence.chunks):
        if isinstance(sentence, MecabSentence):
            tokens = sentence.tokens[number]
            yield chunk, tokens, *head_and_function(tokens, sentence.posset)
        else:
            morphemes = sentence.morphemes[number]
            tokens = [
                MecabToken(m.spelling.surface, _features(m.spelling), m.start) for m in morphemes
            ]
            yield chunk, tokens, *_heads_of(morphemes)


def mecab_line(token: MecabToken) -> str:
    entity = f"\t{token.entity}" if token.entity else ""
    return f"{one_line(token.surface)}\t{token.features}{entity}\n"


def write_lattice(sentence: Sentence) -> str:
    lines = []
    for index, (chunk, tokens, content, function) in enumerate(_bunsetsu(sentence)):
        # Scripts strip the `D` to get the number, so no other type is written.
        lines.append(f"* {index} {chunk.head}D {content}/{function} {_score(chunk)}\n")
        lines += map(mecab_line, tokens)
    return "".join(lines) + "EOS\n"


def read_lattice(lines: Iterable[str], source: str, counts: Counter[str]) -> Iterator[Sentence]:
    sentence = Sentence("", [])
    number = 0
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("#! "):  # NINJAL's annotations of spans
            continue
        sentence.place = sentence.place or f"{source}:{number}"
        if line.rstrip(" ") == "EOS":
            if any(chunk.start == chunk.end for chunk in sentence.chunks):
                raise InputError("a bunsetsu of this sentence has no tokens", source, number)
            yield sentence
            sentence = Sentence("", [])
        elif "\t" in line and sentence.chunks:
            sentence.text += line.partition("\t")[0]
            sentence.chunks[-1].end = len(sentence.text)
        elif (found := _CHUNK_LINE.fullmatch(line)) and int(found[1]) == len(sentence.chunks):
            kind = found[3] if found[3] in ("D", "P", "I", "A") else "D"
            if kind != found[3]:  # NINJAL's corpora have B, F, Z, DX and others
                counts[f"arcs of type {found[3]} were read as D"] += 1
            end = len(sentence.text)
            sentence.chunks.append(Chunk(end, end, int(found[2]), kind))
        elif sentence.chunks or not line.startswith("#"):  # J.DepP writes a header
            wanted = f"a line `* {len(sentence.chunks)} <head>D`, a token or EOS"
            raise InputError(f"expected {wanted}, found {line[:60]!r}", source, number)
    if sentence.chunks:
        raise InputError("the file ends inside a sentence: EOS is missing", source, number)


def write_both(sentence: Sentence) -> str:
    return write_tree(sentence) + write_lattice(sentence)


def write_xml(sentence: Sentence) -> str:
    lines = ["<sentence>"]
    first = 0
    for index, (chunk, tokens, content, function) in enumerate(_bunsetsu(sentence)):
        lines.append(
            f' <chunk id="{index}" link="{chunk.head}" rel="{chunk.type}" score="{_score(chunk)}"'
            f' head="{first + content}" func="{first + function}">'
        )
        for number, token in enumerate(tokens, first):
            attributes = f"feature={quoteattr(token.features)}"
            attributes += f" ne={quoteattr(token.entity)}" if token.entity else ""
            lines.append(
                show_controls(f'  <tok id="{number}" {attributes}>{escape(token.surface)}</tok>')
            )
        lines.append(" </chunk>")
        first += len(tokens)
    return "\n".join([*lines, "</sentence>\n"])
