"""Write KNP, so that pyknp and rhoknp both read it. Each bunsetsu is one base phrase."""

import re
from functools import lru_cache

from ..._document.sentence import Sentence
from .juman import JumanWord, phrases_of
from .reader import FULL_WIDTH, WAS_HALF_WIDTH
from .tags import Tags, id_of, tag_safe

# pyknp tells a line by how it begins, and takes `"` for a quotation wherever it stands. So a word
# is cut before a beginning becomes `EOS`, `;;` or `!x`. A backslash could begin an escape.
_PIECE = re.compile(r'E(?=OS)|[;!"\\\s]|[^\s"\\]+')
_ESCAPES = {"\t": "\\t", "　": "　"}
_BREAKS_FIELD = re.compile(r'[\s\\"]')


def _space_line(space: str) -> str:
    field = _ESCAPES.get(space, "\\␣")
    return f"{field} {field} {field} 特殊 1 空白 6 * 0 * 0 NIL"


def _line(word: JumanWord, features: str) -> str:
    if word.surface.isspace():
        return _space_line(word.surface)
    notes = word.semantics.replace('"', "＂")
    if "代表表記:" not in notes:
        notes = f"代表表記:{tag_safe(word.representative)} {notes}".rstrip()
    fields = [word.surface, word.reading, word.lemma]
    if wide := FULL_WIDTH.get(word.surface[0]):
        fields, notes = [wide + word.surface[1:]] * 3, f"{notes} {WAS_HALF_WIDTH}"
    features = f"<代表表記:{tag_safe(word.representative)}>{features}"
    return f'{" ".join(fields)} {word.grammar} "{notes}" {features}'


@lru_cache(maxsize=30_000)
def _lines(word: JumanWord, features: str) -> str:
    pieces = _PIECE.findall(word.surface)
    if len(pieces) == 1 and not _BREAKS_FIELD.search(word.reading + word.lemma):
        return _line(word, features)
    return "\n".join(
        _line(
            word._replace(
                surface=piece, reading=piece, lemma=piece, representative=f"{piece}/{piece}"
            ),
            features,
        )
        for piece in pieces
    )


def _word_features(word: JumanWord, index: int, content: range, root: int, kind: str | None) -> str:
    is_own = index in content and word.part not in ("接頭辞", "接尾辞", "特殊")
    features = "<自立><内容語>" if is_own else "<付属>"
    features += "<活用語>" * (word.conjugation != "*")
    features += "<タグ単位始><文節始>" * (index == 0) + "<文節主辞>" * (index == root)
    if kind:
        features += "<用言表記先頭>" * (index == content[0]) + "<用言表記末尾>" * (
            index == content[-1]
        )
    return features


def write_knp(sentence: Sentence, name: str) -> str:
    phrases = phrases_of(sentence)
    tags = Tags(sentence, name, phrases)
    lines = [f"# S-ID:{id_of(name)}"]
    ends = [*(chunk.start for chunk in sentence.chunks[1:]), len(sentence.text)]
    position = 0
    for number, (chunk, phrase, end) in enumerate(
        zip(sentence.chunks, phrases, ends, strict=False)
    ):
        arc, shared, content = (
            f"{chunk.head}{chunk.type}",
            tags.of_bunsetsu(number),
            tags.content(number),
        )
        lines += [f"* {arc} {shared}", f"+ {arc} {tags.of_base_phrase(number, shared)}"]
        for index, (word, start) in enumerate(zip(phrase.words, phrase.starts, strict=True)):
            lines += map(_space_line, sentence.text[position:start])
            lines.append(
                _lines(word, _word_features(word, index, content, phrase.root, tags.kinds[number]))
            )
            position = start + len(word.surface)
        lines += map(_space_line, sentence.text[position:end])
        position = end
    return "\n".join([*lines, "EOS\n"])
