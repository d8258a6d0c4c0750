"""CaboCha's formats: the lattice, the tree and XML."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from ..._document.sentence import Chunk, Morpheme, Sentence, Spelling
from ..._text.controls import show_controls
from ...errors import InputError
from ..cells import columns_of, one_line, width_of
from ..mecab import MecabSentence, MecabToken, head_and_function

_CHUNK_LINE = re.compile(r"\* (\d+) (-?\d+)([A-Z]+)(?:[ @].*)?")
# A tree's drawing is quadratic in size, so a longer sentence is listed instead.
MAX_DRAWN_BUNSETSU = 200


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


def draw_tree(sentence: Sentence) -> list[str]:
    """One line for each bunsetsu, each ending two columns further right than the one before."""
    texts = [show_controls(one_line(sentence.text_of(chunk))) for chunk in sentence.chunks]
    if len(texts) > MAX_DRAWN_BUNSETSU:
        return [
            f"{i} {text} -> {c.head}"
            for i, (text, c) in enumerate(zip(texts, sentence.chunks, strict=True))
        ]
    widest = max(map(width_of, texts), default=0)
    lines = []
    reached: set[int] = set()
    for index, (text, chunk) in enumerate(zip(texts, sentence.chunks, strict=True)):
        line = " " * (widest - width_of(text) + 2 * index) + text
        for column in range(index + 1, len(texts)):
            line += (
                "--"
                if column < chunk.head
                else "-D"
                if column == chunk.head
                else " |"
                if column in reached
                else "  "
            )
        reached.add(chunk.head)
        lines.append(line.rstrip())
    return lines


def write_tree(sentence: Sentence) -> str:
    return "".join(line + "\n" for line in draw_tree(sentence)) + "EOS\n"


def write_both(sentence: Sentence) -> str:
    return write_tree(sentence) + write_lattice(sentence)


def _in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell + " " * (width - width_of(cell))
            for cell, width in zip(row, widths, strict=True)
            if width
        ).rstrip()
        for row in rows
    ]


def _predicate_line(sentence: Sentence, predicate: Chunk) -> str:
    def lemma(chunk: Chunk) -> str:
        return chunk.lemma or sentence.text_of(chunk)

    arguments = ", ".join(
        f"{case} {outside if filler is None else lemma(sentence.chunks[filler])}"
        + ("" if prob is None else f" {prob:.2f}")
        for case, filler, outside, prob, is_required, *_ in predicate.arguments
        if is_required
    )
    features = f" ({', '.join(sorted(predicate.features))})" * bool(predicate.features)
    return show_controls(
        one_line(f"# {lemma(predicate)}{features}{': ' * bool(arguments)}{arguments}")
    )


def write_labelled_tree(sentence: Sentence) -> str:
    """CaboCha's tree, with each arc's label, case and probability in columns beside it."""
    lines = _in_columns(
        [
            (line, *(columns_of(chunk) if chunk.head >= 0 else ("", "", "")))
            for line, chunk in zip(draw_tree(sentence), sentence.chunks, strict=True)
        ]
    )
    lines += [_predicate_line(sentence, chunk) for chunk in sentence.chunks if chunk.is_predicate]
    for rank, tree in enumerate(sentence.nbest or (), 1):
        arcs = " ".join(
            f"{head}:{dep}" for head, dep in zip(tree["heads"][:-1], tree["deps"], strict=False)
        )
        score = "" if tree["score"] is None else f"{tree['score']:.2f}  "
        readings = one_line(" ".join(map(str, tree.get("readings", ()))))
        lines.append(f"# {rank}  {score}{arcs}" + (readings and f"  {show_controls(readings)}"))
    if sentence.status not in (None, "optimal"):
        lines.append(f"# {sentence.status}")
    return "".join(line + "\n" for line in lines) + "EOS\n"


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
