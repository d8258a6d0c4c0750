"""The statements of a grammar file that a search would ignore, each with its line and the reason."""

from collections.abc import Iterator

from .markers import MARKER, bundled_markers
from .reader import PLACES, GrammarFile

_WHERE = "only the morpheme chart honours it: in a `morphemes` block, or with `language none`"


def _unknown_markers(file: GrammarFile) -> Iterator[tuple[int, str]]:
    tests = file.tests(MARKER)
    if not tests or f"{MARKER}=" in file.first_lines:
        return
    bundled = bundled_markers().markers if file.language == "ja" else {}
    known = frozenset().union(*{*file.markers.values(), *bundled.values()})
    for line, pattern in tests:
        for name in pattern.features.atoms(MARKER) - known:
            yield line, f"no noun has the marker `{name}`; they are {', '.join(sorted(known))}"


def ignored_over_words(file: GrammarFile) -> Iterator[tuple[int, str]]:
    """Outside the `morphemes` block, where statements speak of whole bunsetsu."""
    for name in ("entry", "as", "moves", "inside"):
        if name in file.first_lines:
            yield file.first_lines[name], f"`{name}` means nothing between bunsetsu; {_WHERE}"
    given, tests = file.first_lines.get("bound="), file.tests("bound")
    # A file that both gives `bound` and looks at it uses it as any other feature.
    if bool(given) != bool(tests):
        yield given or tests[0][0], f"`bound` means nothing between bunsetsu; {_WHERE}"
    for rule in file.rules:
        features = rule.dependent.features
        if any(atom.startswith("c:") for name in features for atom in features.atoms(name)):
            yield rule.line, f"co-occurrence (`c:`) means nothing between bunsetsu; {_WHERE}"
    yield from _unknown_markers(file)


def ignored_over_entries(file: GrammarFile) -> Iterator[tuple[int, str]]:
    """By the morpheme chart, when its input is the spellings of entries."""
    for name in (*PLACES, "marker", "prefer", "frame"):
        if name in file.first_lines:
            cause = f"`{name}` is for bunsetsu, and the chart over entries cannot honour it"
            yield file.first_lines[name], cause
