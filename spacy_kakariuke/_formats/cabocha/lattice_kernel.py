"""Write CaboCha's lattice straight from the engine's arrays; compiled through `_lattice_kernel.pxd`.

A test holds it to `write_lattice`, which takes plain sentences and is several times slower.
"""

from spacy_kakariuke._core.lexicon import Entry
from spacy_kakariuke._engine.trees.table import TreeTable, spelling_of

from ..._core.labels import ALL_DEPS, FUNCTION_DEPS
from ..._document.layers import ENTITIES
from ..._engine.analysis import Analysis
from .lattice import token_line, write_lattice

_IS_FUNCTION = [dep in FUNCTION_DEPS for dep in ALL_DEPS]
_MAX_LINES = 32_000
_lines: dict[Entry, str] = {}


def write_lattices(analysis: Analysis, keeps_empty: list[bool]) -> str:
    """`keeps_empty` says of each given text whether it gets an empty lattice if it has no sentence."""
    trees = analysis.trees
    table = trees.table
    lines: list[str] = []
    has_entities = ENTITIES in analysis.notes
    if len(_lines) > _MAX_LINES:
        _lines.clear()
    for number in range(analysis.repeated, len(analysis.texts)):
        first, end = table.text_bounds[number], table.text_bounds[number + 1]
        for sentence in range(first, end):
            if has_entities:
                lines.append(write_lattice(analysis.sentence(sentence, number, True)))
                continue
            for bunsetsu in range(table.bounds[sentence], table.bounds[sentence + 1]):
                _add_bunsetsu(trees, bunsetsu, table.bounds[sentence], lines)
            lines.append("EOS\n")
        place = analysis.places[number]
        if first == end and keeps_empty[place[0]] and not place[3]:
            lines.append("EOS\n")
    return "".join(lines)


def _add_bunsetsu(trees: TreeTable, bunsetsu: int, first: int, lines: list[str]) -> None:
    table, place, count, content, function = trees.table, len(lines), 0, 0, 0
    lines.append("")
    for token in range(table.firsts[bunsetsu], table.lasts[bunsetsu] + 1):
        entry = trees.tokens.entries[token]
        if entry.is_space:
            continue
        line = _lines.get(entry)
        if line is None:
            line = _lines[entry] = token_line(spelling_of(entry))
        lines.append(line)
        if token == table.roots[bunsetsu]:
            content = function = count
        elif _IS_FUNCTION[trees.arcs[token, 1]]:
            function = count
        count += 1
    head, millionths = trees.heads[bunsetsu], 0
    if head >= 0 and trees.has_probabilities:
        millionths = int(trees.probabilities[bunsetsu] * 1e6 + 0.5)
    head = head - first if head >= 0 else -1
    lines[place] = (
        f"* {bunsetsu - first} {head}D {content}/{function} "
        f"{millionths // 1000000}.{millionths % 1000000:06d}\n"
    )
