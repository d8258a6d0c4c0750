"""Write CaboCha's lattice straight from the engine's arrays; compiled through `_lattice_kernel.pxd`.

A test holds it to `write_lattice`, which takes plain sentences and is several times slower.
"""

from spacy_kakariuke._core.lexicon import Entry
from spacy_kakariuke._engine.trees.table import Parse, spelling_of

from ..._core.labels import ALL_DEPS, FUNCTION_DEPS
from .lattice import token_line

_IS_FUNCTION = [dep in FUNCTION_DEPS for dep in ALL_DEPS]
_MAX_LINES = 32_000
_lines: dict[Entry, str] = {}


def write_lattices(parse: Parse, keeps_empty: list[bool]) -> str:
    """`keeps_empty[text]` says whether a text with no sentence gets an empty lattice."""
    table = parse.table
    lines: list[str] = []
    if len(_lines) > _MAX_LINES:
        _lines.clear()
    for number in range(len(keeps_empty)):
        first, end = table.text_bounds[number], table.text_bounds[number + 1]
        for sentence in range(first, end):
            for bunsetsu in range(table.bounds[sentence], table.bounds[sentence + 1]):
                _add_bunsetsu(parse, bunsetsu, table.bounds[sentence], lines)
            lines.append("EOS\n")
        if first == end and keeps_empty[number]:
            lines.append("EOS\n")
    return "".join(lines)


def _add_bunsetsu(parse: Parse, bunsetsu: int, first: int, lines: list[str]) -> None:
    table, place, count, content, function = parse.table, len(lines), 0, 0, 0
    lines.append("")
    for token in range(table.firsts[bunsetsu], table.lasts[bunsetsu] + 1):
        entry = parse.tokens.entries[token]
        if entry.is_space:
            continue
        line = _lines.get(entry)
        if line is None:
            line = _lines[entry] = token_line(spelling_of(entry))
        lines.append(line)
        if token == table.roots[bunsetsu]:
            content = function = count
        elif _IS_FUNCTION[parse.arcs[token, 1]]:
            function = count
        count += 1
    head, millionths = parse.heads[bunsetsu], 0
    if head >= 0 and parse.has_probabilities:
        millionths = int(parse.probabilities[bunsetsu] * 1e6 + 0.5)
    head = head - first if head >= 0 else -1
    lines[place] = (
        f"* {bunsetsu - first} {head}D {content}/{function} "
        f"{millionths // 1000000}.{millionths % 1000000:06d}\n"
    )
