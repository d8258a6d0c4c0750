"""Give a bunsetsu its feature structure, word by word, as its dependency information is built."""

from .._core.word import PatternTable, Phrase, Word
from .features import Features, Value
from .markers import MARKER, Markers
from .reader import GrammarFile

_NIL = frozenset(["nil"])
_MAX_CACHED = 50_000
# Feature, value or None to remove it, only if it is absent.
_Change = tuple[str, Value | None, bool]


class Dictionary:
    """`prefix` lines see the words before the root, `word` lines the root, and `suffix` lines the
    root and the words after it. Every line that matches applies, and a later one overrides."""

    def __init__(self, file: GrammarFile) -> None:
        self._defaults = dict(file.defaults)
        self._tables = {place: PatternTable(lines) for place, lines in file.words.items()}
        self._markers = Markers(file)
        self._changes: dict[tuple[str, Word], list[_Change]] = {}

    def _changes_of(self, place: str, word: Word) -> list[_Change]:
        changes = self._changes.get((place, word))
        if changes is None:
            if len(self._changes) > _MAX_CACHED:
                self._changes = {}
            own = {
                frozenset([f"${name}"]): frozenset([getattr(word, name)])
                for name in ("surface", "lemma", "norm", "tag", "form")
            }
            changes = self._changes[place, word] = [
                (name, None if value == _NIL else own.get(value, value), name in pattern.defaults)  # type: ignore[arg-type]
                for pattern in self._tables[place].matches(word)
                for name, value in pattern.features.items()
            ]
        return changes

    def features(self, phrase: Phrase) -> Features:
        words, root = phrase
        lemma = words[root].lemma
        compound = (
            "".join([word.surface for word in words[:root] if word.surface.isalnum()]) + lemma
        )
        values: dict[str, Value] = {"lex": frozenset([lemma]), "compound": frozenset([compound])}
        if markers := self._markers.of(words[root], compound):
            values[MARKER] = markers
        places = [
            *(("prefix", w) for w in words[:root]),
            ("word", words[root]),
            *(("suffix", w) for w in words[root:]),
        ]
        return self._changed(values, places)

    def morpheme(self, word: Word, is_final: bool) -> Features:
        """By the `morpheme` lines. Those of a sentence's last word have `final=+`."""
        return self._changed({"final": frozenset("+")} if is_final else {}, [("morpheme", word)])

    def _changed(self, values: dict[str, Value], places: list[tuple[str, Word]]) -> Features:
        for place, word in places:
            for name, value, if_absent in self._changes_of(place, word):
                if value is None:
                    values.pop(name, None)
                elif not (if_absent and name in values):
                    values[name] = value
        return Features(self._defaults | values)
