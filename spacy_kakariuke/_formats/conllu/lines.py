"""CoNLL-U, with bunsetsu in MISC as UD Japanese has them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ..._core.labels import INNER_DEPS, PLAIN, RELATION_OF_DEP
from ..._document.sentence import Chunk, Morpheme, Sentence, UniversalToken
from ...errors import InputError
from ..cells import one_line, unsaid_arguments
from ..entity_tags import entities_of, entity_tags
from .universal import universal_labels

_SPACES = {" ": r"\s", "\t": r"\t", "\n": r"\n", "\r": r"\r"}
_UNESCAPE = {escaped: space for space, escaped in _SPACES.items()}


def _cell(text: str) -> str:
    # Readers also split columns at two spaces.
    return " ".join(text.split()) or "_"


def _position_types(tokens: list[Morpheme], is_last: bool) -> list[str]:
    types = ["FUNC" if token.is_function_word else "CONT" for token in tokens]
    for index, token in enumerate(tokens):
        if token.is_root:
            types[index] = "ROOT" if is_last else "SEM_HEAD"
    if "FUNC" in types:
        types[len(types) - 1 - types[::-1].index("FUNC")] = "SYN_HEAD"
    return types


def _arcs(sentence: Sentence, morphemes: list[Morpheme]) -> list[tuple[str, int, str]]:
    """Each token's part of speech, head and label: by UD's convention if that was asked for."""
    if sentence.universal:
        return [
            (pos, head, dep if head >= 0 else "root") for _, _, pos, head, dep in sentence.universal
        ]
    labels = zip(morphemes, universal_labels(morphemes), strict=True)
    return [(pos, token.head, dep) for token, (pos, dep) in labels]


def write_conllu(sentence: Sentence, name: str) -> str:
    lines = [f"# sent_id = {name}", f"# text = {one_line(sentence.text).strip()}"]
    ends = [
        *(token.start for tokens in sentence.morphemes for token in tokens),
        len(sentence.text),
    ][1:]
    morphemes = [token for tokens in sentence.morphemes for token in tokens]
    arcs, entities = _arcs(sentence, morphemes), entity_tags(sentence, morphemes)
    number = 0
    for chunk, tokens in zip(sentence.chunks, sentence.morphemes, strict=True):
        for index, (token, kind) in enumerate(
            zip(tokens, _position_types(tokens, chunk.head < 0), strict=True)
        ):
            misc = f"BunsetuBILabel={'I' if index else 'B'}|BunsetuPositionType={kind}"
            misc += f"|NE={entities[number]}" if entities else ""
            if token.is_root and (unsaid := unsaid_arguments(chunk)):
                misc += f"|Unsaid={','.join(unsaid)}"
            after = sentence.text[token.end : ends[number]]
            if not after:
                misc += "|SpaceAfter=No"
            elif after != " ":
                misc += "|SpacesAfter=" + "".join(_SPACES.get(c, f"\\u{ord(c):04X}") for c in after)
            pos, head, dep = arcs[number]
            number += 1
            cells = (
                token.spelling.surface,
                token.spelling.lemma,
                pos,
                token.spelling.tag,
                "_",
                str(head + 1),
                dep,
                "_",
                misc,
            )
            lines.append("\t".join([str(number), *map(_cell, cells)]))
    return "\n".join(lines) + "\n\n"


class _Token(NamedTuple):
    form: str
    pos: str
    head: int
    dep: str
    misc: dict[str, str]


def _after(token: _Token) -> str:
    if "SpacesAfter" in token.misc:
        parts = re.findall(r"\\u[0-9A-Fa-f]{4}|\\.|.", token.misc["SpacesAfter"])
        spaces = "".join(chr(int(p[2:], 16)) if len(p) == 6 else _UNESCAPE.get(p, p) for p in parts)
        return spaces if spaces.isspace() else " "
    return "" if token.misc.get("SpaceAfter") == "No" else " "


def _make_head_final(chunks: list[Chunk], counts: Counter[str]) -> None:
    """Where an arc points left, the two swap: the later takes the earlier's arc, and heads it.

    That turns UD's coordination, in which the first conjunct is the head, into the Kyoto chain.
    """
    heir = list(range(len(chunks)))
    for index, chunk in enumerate(chunks):
        if 0 <= chunk.head < index:
            counts["arcs that point left were turned round"] += 1
            earlier = chunk.head
            while heir[earlier] != earlier or 0 <= chunks[earlier].head < index:
                earlier = heir[earlier] if heir[earlier] != earlier else chunks[earlier].head
            heir[earlier], old = index, chunks[earlier]
            kind = chunk.type
            if old.head != index:
                chunk.head, chunk.type, chunk.case, chunk.gap = (
                    old.head,
                    old.type,
                    old.case,
                    old.gap,
                )
            else:  # a cycle between bunsetsu
                chunk.head = index + 1 if index + 1 < len(chunks) else -1
            old.head, old.type, old.case, old.gap = index, kind, None, None


def _sentence(tokens: list[_Token], counts: Counter[str]) -> Sentence:
    sentence = Sentence("", [])
    sentence.universal = []
    chunk_of: list[int] = []
    for token in tokens:
        if not chunk_of or token.misc.get("BunsetuBILabel") == "B":
            sentence.chunks.append(Chunk(len(sentence.text), 0, -1))
        chunk_of.append(len(sentence.chunks) - 1)
        sentence.chunks[-1].end = len(sentence.text) + len(token.form)
        sentence.universal.append(
            UniversalToken(len(sentence.text), sentence.chunks[-1].end, *token[1:4])
        )
        sentence.text += token.form + _after(token)
    sentence.text = sentence.text.rstrip()
    sentence.entities = entities_of(sentence.universal, [token.misc.get("NE") for token in tokens])
    leaving: dict[int, _Token] = {}
    for token, chunk_number in zip(tokens, chunk_of, strict=True):
        if token.head < 0 or chunk_of[token.head] != chunk_number:
            # In UD a bracket or a particle can leave its bunsetsu too; the content word's arc counts.
            rival = leaving.get(chunk_number)
            if (
                rival is None
                or token.head < 0
                or (rival.head >= 0 and (rival.dep in INNER_DEPS or token.dep not in INNER_DEPS))
            ):
                leaving[chunk_number] = token
    for chunk_number, token in leaving.items():
        chunk = sentence.chunks[chunk_number]
        chunk.head = chunk_of[token.head] if token.head >= 0 else -1
        chunk.type, chunk.case, chunk.gap = RELATION_OF_DEP.get(token.dep) or RELATION_OF_DEP.get(
            token.dep.replace("nmod:", "obl:"), PLAIN
        )
    _make_head_final(sentence.chunks, counts)
    return sentence


def read_conllu(lines: Iterable[str], source: str, counts: Counter[str]) -> Iterator[Sentence]:
    tokens: list[_Token] = []
    sentence_id, first_line = "", 0
    for number, line in enumerate(chain(lines, [""]), 1):
        if not line.strip():
            if any(token.head >= len(tokens) for token in tokens):
                raise InputError("a head of this sentence is out of range", source, first_line)
            if tokens and not any("BunsetuBILabel" in token.misc for token in tokens):
                raise InputError(
                    "the sentence has no bunsetsu: MISC lacks BunsetuBILabel", source, first_line
                )
            if tokens or sentence_id:
                sentence = _sentence(tokens, counts)
                sentence.id, sentence.place = sentence_id, f"{source}:{first_line}"
                yield sentence
            tokens, sentence_id, first_line = [], "", 0
            continue
        first_line = first_line or number
        cells = line.split("\t")
        if line.startswith("#"):
            sentence_id = (
                found[1] if (found := re.match(r"# *sent_id *= *(\S+)", line)) else sentence_id
            )
        elif len(cells) != 10:
            raise InputError(f"expected 10 columns, found {len(cells)}", source, number)
        elif not re.fullmatch(r"\d+[-.]\d+", cells[0]):  # ranges and empty nodes are not tokens
            if cells[0] != str(len(tokens) + 1) or not cells[1] or not cells[6].isdecimal():
                raise InputError(
                    f"expected token {len(tokens) + 1}, with a form and a numeric head",
                    source,
                    number,
                )
            misc = dict(item.partition("=")[::2] for item in cells[9].split("|"))
            tokens.append(_Token(cells[1], cells[3], int(cells[6]) - 1, cells[7], misc))
