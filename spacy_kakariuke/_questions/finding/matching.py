"""Match a query's terms against a sentence."""

from collections.abc import Iterable
from typing import NamedTuple

from ..question import Question, Row
from ..scenes.roles import LEAST_UNSAID, Passage, Role, excerpt_of, in_active_voice, phrases
from ..scenes.scene import NOUN_MODIFIERS, Scene
from ..scenes.words import Words
from .query import CONJUNCT, GENITIVE, MODIFIER, Term

# What a case of the query also finds
_ALIKE = {
    "ニ": ("ニ", "ヘ", "時間"),
    "ヘ": ("ヘ", "ニ"),
    "デ": ("デ", "ニオイテ"),
}
_AGENTS = ("ニ", "ニヨッテ")


class Match(NamedTuple):
    cells: dict[str, str]
    bunsetsu: tuple[int, ...]  # those of the sentence that took part
    prob: float = 1.0

    def joined(self, other: "Match") -> "Match":
        return Match(
            self.cells | other.cells, self.bunsetsu + other.bunsetsu, self.prob * other.prob
        )


def _is_spelled(term: Term, *words: str) -> bool:
    """買収 and 買収する are one word."""
    for spelling in term.spellings:
        wanted = spelling.removesuffix("する") or spelling
        for word in words:
            word = word.removesuffix("する") or word
            if word == wanted or (term.is_ending and word.endswith(wanted)):
                return True
    return not term.spellings


class _Matcher:
    def __init__(self, passage: Passage, scene: Scene) -> None:
        self.passage, self.scene = passage, scene

    def at(self, term: Term, number: int) -> list[Match]:
        """Several only if a variable stands for a noun's modifiers: there is then one for each."""
        scene, chunk = self.scene, self.scene.chunks[number]
        lemma = (chunk.expression if term.is_predicate else None) or scene.lemma(number)
        # 寒くなる is also found as 寒い, but 気になる not as なる.
        is_stem = lemma == scene.lemma(number) or scene.idiom(number) < 0
        if not _is_spelled(
            term, lemma, scene.norm(number), scene.lemma(number) if is_stem else lemma
        ):
            return []
        if term.label and scene.labels[number] != term.label:
            return []
        if term.is_predicate:
            is_negative = "negative" in chunk.features
            if not (chunk.is_predicate and term.features <= chunk.features):
                return []
            if term.is_affirmed and is_negative:
                return []
        matches = [Match({}, (number,))]
        roles = self._roles(term, number)
        missing = 0
        for inner in term.terms:
            if inner.relation in (MODIFIER, GENITIVE, CONJUNCT):
                found = self._modifiers(inner, number, term.is_predicate)
            else:
                found = self._arguments(inner, number, roles, term)
                if not found and inner.is_free and term.spellings:
                    missing += 1
                    continue
            if not found:
                return []
            matches = [
                m.joined(f) for m in matches for f in (found if len(matches) == 1 else found[:1])
            ]
        return [] if missing and missing == len(term.terms) else matches

    def _roles(self, term: Term, number: int) -> list[Role]:
        if not (term.is_predicate and term.terms):
            return []
        roles = self.passage.roles(self.scene, number)
        roles = [role for role in roles if self._is_reliable(role, number)]
        return roles if term.keeps_voice else in_active_voice(self.scene, number, roles)

    def _is_reliable(self, role: Role, predicate: int) -> bool:
        """A noun that names an event is trusted only with what modifies it."""
        if self.scene.is_noun(predicate):
            return self.scene.firsts[predicate] <= role.own < predicate
        return role.own >= 0 or role.prob >= LEAST_UNSAID

    def _arguments(self, term: Term, predicate: int, roles: list[Role], above: Term) -> list[Match]:
        is_agent = term.relation in _AGENTS and "passive" in above.features
        cases = _AGENTS if is_agent else _ALIKE.get(term.relation, (term.relation,))
        fitting, match = [], Match({}, ())
        for role in roles:
            if role.case in cases and (found := self._role(term, role)):
                fitting.append(role)
                match = found._replace(bunsetsu=match.bunsetsu + found.bunsetsu)
        if not fitting:
            return []
        cells = {term.name: phrases(self.scene, predicate, fitting)} if term.name else {}
        return [Match(match.cells | cells, match.bunsetsu, match.prob * fitting[-1].prob)]

    def _role(self, term: Term, role: Role) -> Match | None:
        """A pronoun matches as itself, and as what it stands for."""
        own = (role.own,) * (role.own >= 0)
        if role.scene is None:
            fits = not (term.label or term.terms) and _is_spelled(term, role.word)
            found = [Match({}, ())] * fits
        else:
            found = _Matcher(self.passage, role.scene).at(term, role.number)
        if role.scene is self.scene and role.number == role.own:
            return found[0] if found else None
        found = found or (self.at(term, role.own) if own else [])
        return found[0]._replace(bunsetsu=own) if found else None

    def _modifiers(self, term: Term, head: int, of_predicate: bool) -> list[Match]:
        scene, matches = self.scene, []
        for number in scene.dependents[head]:
            chunk = scene.chunks[number]
            if term.relation == CONJUNCT:
                if chunk.type == "P" and scene.is_noun(number):
                    cells = {term.name: scene.phrase(number)} if term.name else {}
                    matches += [one.joined(Match(cells, ())) for one in self.at(term, number)]
                continue
            if chunk.type != "D" or (term.relation == GENITIVE and scene.ending(number) != "の"):
                continue
            is_determiner = chunk.dep == "det" and not chunk.is_predicate
            modifies_noun = (scene.chunks[scene.lasts[number]].dep or "").startswith(NOUN_MODIFIERS)
            if (term.is_free and is_determiner) or not (modifies_noun or of_predicate):
                continue
            for match in self.at(term, number):
                text = scene.phrase(number) if term.relation == GENITIVE else scene.clause(number)
                matches.append(match.joined(Match({term.name: text} if term.name else {}, ())))
        return matches if term.name else matches[:1]


class Search(Question):
    """A row's last item is not a column: it has the characters to mark in its sentence."""

    def __init__(
        self,
        root: Term,
        words: Words,
        moods: str | Iterable[str] | None = None,
        min_prob: float = 0.0,
    ) -> None:
        super().__init__(words, moods, min_prob)
        self.root, self.names = root, [term.name for term in root.walk() if term.name]
        words_of_root = (one.removesuffix("する") or one for one in root.spellings)
        self.needles = tuple(words_of_root) if all(map(str.isalnum, root.spellings)) else ()
        self.columns = (
            "doc",
            "offset",
            "sentence",
            *self.names,
            "match",
            "negative",
            "mood",
            "prob",
        )

    def rows(self, passage: Passage, scene: Scene, doc: int) -> list[Row]:
        rows, matcher, root = [], _Matcher(passage, scene), self.root
        for number in scene.predicates if root.is_predicate else range(len(scene.chunks)):
            for match in matcher.at(root, number):
                mood = _mood_at(scene, number)
                if match.prob >= self.min_prob and (not self.moods or mood in self.moods):
                    rows.append(self._row(scene, doc, number, match, mood))
        return rows

    def _row(self, scene: Scene, doc: int, number: int, match: Match, mood: str) -> Row:
        chunks, chunk, cells = scene.chunks, scene.chunks[number], match.cells
        if self.root.name:
            is_predicate = self.root.is_predicate
            word = chunk.expression if is_predicate else scene.noun(number, scene.lemma(number))
            cells = cells | {self.root.name: excerpt_of(word or "")}
        numbers = {*match.bunsetsu, *range(number, scene.lasts[number] + 1), scene.idiom(number)}
        spans = [(chunks[one].start, chunks[one].end) for one in sorted(numbers - {-1})]
        sentence = scene.excerpt(number)
        return (
            doc,
            scene.sentence.offset,
            sentence,
            *[cells.get(name, "") for name in self.names],
            scene.between(spans[0][0], spans[-1][1]),
            "negative" in chunk.features,
            mood,
            round(match.prob, 2),
            spans if sentence is scene.text else [],
        )


def _mood_at(scene: Scene, number: int) -> str:
    """A noun has that of the clause that it stands in."""
    while number >= 0 and not scene.chunks[number].is_predicate:
        number = scene.governors[number]
    return (scene.chunks[number].mood or "") if number >= 0 else ""
