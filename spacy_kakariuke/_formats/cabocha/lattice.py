"""CaboCha's formats: the lattice, the tree and XML."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from xml.sax.saxutils import escape

from ..._document.sentence import Chunk, Morpheme, Sentence, Spelling
from ..._text.controls import show_controls
from ...errors import InputError
from ..cells import one_line
from ..entity_tags import entities_of, entity_tags
from ..mecab import MecabSentence, MecabToken, head_and_function
from .drawing import write_tree

_CHUNK_LINE = re.compile(r"\* (\d+) (-?\d+)([A-Z]+)(?:[ @].*)?")
_ENTITY_TAG = re.compile(r"O|[BI]-\S+")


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


@dataclass(slots=True)
class GivenSentence(MecabSentence):
    """One that was read from a lattice, with what that said of each bunsetsu."""

    positions: list[tuple[int, int]] = field(default_factory=list)
    features: list[list[str]] = field(default_factory=list)


def positions_of(sentence: Sentence, number: int) -> tuple[int, int]:
    """CaboCha's `h` and `f` of a bunsetsu."""
    if isinstance(sentence, GivenSentence):
        return sentence.positions[number]
    if isinstance(sentence, MecabSentence):
        return head_and_function(sentence.tokens[number], sentence.posset)
    return _heads_of(sentence.morphemes[number])


def score_of(sentence: Sentence, number: int) -> float:
    chunk = sentence.chunks[number]
    return chunk.prob or 0.0 if chunk.head >= 0 or isinstance(sentence, GivenSentence) else 0.0


def lattice_tokens(sentence: Sentence) -> list[list[MecabToken]]:
    """Those of each bunsetsu, with their entities' tags.

    Nobody asked for those of a KNP corpus, and many readers of lattices take only two columns.
    """
    if isinstance(sentence, MecabSentence):
        groups = sentence.tokens
    else:
        groups = [
            [MecabToken(one.spelling.surface, _features(one.spelling), one.start) for one in group]
            for group in sentence.morphemes
        ]
    if sentence.entities is None or sentence.knp:
        return groups
    tags = iter(entity_tags(sentence, list(chain.from_iterable(groups))))
    return [[token._replace(entity=next(tags)) for token in group] for group in groups]


def mecab_line(token: MecabToken) -> str:
    entity = f"\t{token.entity}" if token.entity else ""
    return f"{one_line(token.surface)}\t{token.features}{entity}\n"


def bunsetsu_line(sentence: Sentence, number: int) -> str:
    """Scripts strip the `D` to get the number, so no other type is written."""
    head, (content, function) = sentence.chunks[number].head, positions_of(sentence, number)
    return f"* {number} {head}D {content}/{function} {score_of(sentence, number):.6f}"


def write_lattice(sentence: Sentence) -> str:
    lines = []
    for number, tokens in enumerate(lattice_tokens(sentence)):
        lines += [bunsetsu_line(sentence, number), "\n", *map(mecab_line, tokens)]
    return "".join(lines) + "EOS\n"


def read_lattice(lines: Iterable[str], source: str, counts: Counter[str]) -> Iterator[Sentence]:
    sentence, tokens = Sentence("", []), list[MecabToken]()
    number = 0
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("#! "):  # NINJAL's annotations of spans
            continue
        sentence.place = sentence.place or f"{source}:{number}"
        if line.rstrip(" ") == "EOS":
            if any(chunk.start == chunk.end for chunk in sentence.chunks):
                raise InputError("a bunsetsu of this sentence has no tokens", source, number)
            sentence.entities = entities_of(tokens, [token.entity for token in tokens])
            yield sentence
            sentence, tokens = Sentence("", []), []
        elif "\t" in line and sentence.chunks:
            surface, features, *more = line.split("\t")
            tag = more[0] if more and _ENTITY_TAG.fullmatch(more[0]) else None
            tokens.append(MecabToken(surface, features, len(sentence.text), tag))
            sentence.text += surface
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


def _xml(text: str) -> str:
    return escape(text, {'"': "&quot;", "'": "&apos;"})


def write_xml(sentence: Sentence) -> str:
    lines = ["<sentence>"]
    first = 0
    for index, tokens in enumerate(lattice_tokens(sentence)):
        chunk, (content, function) = sentence.chunks[index], positions_of(sentence, index)
        lines.append(
            f' <chunk id="{index}" link="{chunk.head}" rel="{chunk.type}"'
            f' score="{score_of(sentence, index):.6f}"'
            f' head="{first + content}" func="{first + function}">'
        )
        for number, token in enumerate(tokens, first):
            attributes = f'feature="{_xml(token.features)}"'
            attributes += f' ne="{_xml(token.entity)}"' if token.entity else ""
            lines.append(
                show_controls(f'  <tok id="{number}" {attributes}>{_xml(token.surface)}</tok>')
            )
        lines.append(" </chunk>")
        first += len(tokens)
    return "\n".join([*lines, "</sentence>\n"])
