"""Read a query, which is an example with variables, into a small tree of terms."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..._engine.engine import Analyser
from ...errors import InputError
from ..scenes.roles import Passage, in_active_voice
from ..scenes.scene import Scene, inflects
from ..scenes.words import Words

TYPES = {
    "PERSON": "人名", "ORGANIZATION": "組織", "LOCATION": "地名", "ARTIFACT": "固有物",
    "DATE": "日付", "TIME": "時刻", "MONEY": "金額", "PERCENT": "割合",
}  # fmt: skip
FEATURES = (
    "negative", "past", "passive", "causative", "polite", "obligation", "prohibition",
    "possibility", "certainty", "potential", "desire", "request", "nominal",
)  # fmt: skip
MODIFIER, GENITIVE, CONJUNCT = (
    "any modifier",
    "の",
    "a conjunct",
)  # the relations that are not cases
_LONGEST = 200  # characters
_KINDS = "|".join(["[A-Za-z]+", *TYPES.values()])
# A capital letter is a variable before kana; but before kanji only X, Y and Z are, since A社 is a name.
_MARK = re.compile(
    r"「[^」]*」|(?P<star>\*)|(?<![A-Za-z0-9])(?:(?P<prefix>[XYZ])(?=[ァ-ヶ一-龥])"
    rf"|(?P<name>[A-Z])(?P<kinds>(?::(?:{_KINDS})?)*)(?![A-Za-z0-9ァ-ヶ一-龥]))"
)
_NEGATED = re.compile("(?<=(?<![A-Za-z])[A-Z])(?:く|では|じゃ)?(?:ない|なかった|ません)$")
_STAND_IN = "品物"  # an ordinary noun, for the parser to read in place of a variable
_VERB_ENDING = re.compile("[さしすせ]|でき")
_CASE_OF_PARTICLE = {
    "が": "ガ", "を": "ヲ", "に": "ニ", "へ": "ニ", "と": "ト", "で": "デ", "から": "カラ", "より": "ヨリ",
    "まで": "マデ",
}  # fmt: skip
_HOW = "write it as an example, such as XがYを買収する"


@dataclass
class Term:
    """What one bunsetsu must be. It has a `name` if it fills a column."""

    relation: str = ""  # to the term above it: a case, or one of the three above
    name: str = ""
    spellings: tuple[str, ...] = ()  # its norm, and its lemma if that differs
    is_ending: bool = False
    label: str = ""
    is_predicate: bool = False
    features: frozenset[str] = frozenset()
    terms: list["Term"] = field(default_factory=list)

    @property
    def is_free(self) -> bool:
        """Whether anything will do."""
        return not (self.spellings or self.label or self.features or self.terms)

    @property
    def keeps_voice(self) -> bool:
        return not self.features.isdisjoint(("passive", "causative"))

    def walk(self) -> Iterator["Term"]:
        for term in self.terms:
            yield from term.walk()
        yield self

    def explained(self, depth: int = 0) -> str:
        word = f"the word {self.spellings[0]}" if self.spellings else "anything"
        parts = [f"a word that ends with {self.spellings[-1]}" if self.is_ending else word]
        parts += ["as a predicate"] * self.is_predicate
        parts += [f"of the type {self.label}"] * bool(self.label)
        parts += sorted(self.features)
        parts += ["not negative"] * (self.is_predicate and self.is_affirmed)
        parts += [f"in the column {self.name}"] * bool(self.name)
        relation = f"{self.relation}: " * bool(self.relation)
        below = "".join(term.explained(depth + 1) for term in self.terms)
        return f"{'  ' * depth}{relation}{', '.join(parts)}\n{below}"

    @property
    def is_affirmed(self) -> bool:
        return bool(self.spellings) and "negative" not in self.features


def _term_of_mark(mark: re.Match[str]) -> Term:
    term = Term(name=mark["name"] or mark["prefix"] or "*", is_ending=not mark["name"])
    labels = {word: label for label, word in TYPES.items()}
    for kind in (mark["kinds"] or "").split(":")[1:]:
        if labels.get(kind, kind.upper()) in TYPES:
            term.label = labels.get(kind, kind.upper())
        elif kind.lower() in FEATURES:
            term.features |= {kind.lower()}
        else:
            raise InputError(
                f"in the query, {mark[0]} names no type and no feature. The types are "
                f"{', '.join(TYPES)}, and the features {', '.join(FEATURES)}"
            )
    return term


def _as_example(query: str) -> tuple[str, dict[int, Term]]:
    """Plain Japanese, and the terms of its variables by their places in it."""
    text, marked, end = "", {}, 0
    for mark in _MARK.finditer(query):
        text, end = text + query[end : mark.start()], mark.end()
        if mark[0].startswith("「"):
            text += mark[0]
            continue
        term = marked[len(text)] = _term_of_mark(mark)
        if term.is_ending and not re.match("[^ぁ-ん]", query[end:]):
            raise InputError("in the query, * must come before the ending of a word, as in *価格")
        if mark["name"]:
            is_verb = _VERB_ENDING.match(query, end) and not query.startswith("しか", end)
            is_last = not query[end:].strip("。") and bool(text) and text[-1] in "がをにへではも"
            text += "実行する" if is_last or (term.features and not is_verb) else ""
            text += "実行" if is_verb else _STAND_IN * (not (is_last or term.features))
    return text + query[end:], marked


class _Reader:
    def __init__(self, passage: Passage, scene: Scene, marked: dict[int, Term]) -> None:
        self.passage, self.scene, self.marked = passage, scene, marked
        self.read: set[int] = set()

    def term(self, number: int, relation: str) -> Term:
        scene, chunk = self.scene, self.scene.chunks[number]
        self.read.update(range(number, scene.lasts[number] + 1))
        start = scene.sentence.offset + chunk.start
        term = self.marked.pop(start, None) or Term()
        term.relation = relation
        is_bare = chunk.head < 0 and scene.word_end(number) >= chunk.end and not self._cases(number)
        term.is_predicate = (
            chunk.is_predicate and not (term.name and chunk.head >= 0 and not term.features)
        ) and not (is_bare and not inflects(scene.lemma(number)))
        if term.is_ending or not term.name:
            lemma = (chunk.expression if term.is_predicate else None) or scene.lemma(number)
            term.spellings = tuple(dict.fromkeys([scene.norm(number), lemma]))
            term.name = f"*{lemma}" if term.name == "*" else term.name
        if term.is_predicate:
            term.features |= chunk.features - {"polite", "past", "nominal"}
            self._add_arguments(term, number)
        for dependent in scene.dependents[number]:
            if dependent not in self.read:
                is_genitive = scene.ending(dependent) == "の" and scene.is_noun(dependent)
                relation = GENITIVE if is_genitive else MODIFIER
                is_conjunct = scene.chunks[dependent].type == "P" and scene.is_noun(dependent)
                term.terms.append(self.term(dependent, CONJUNCT if is_conjunct else relation))
        return term

    def _cases(self, predicate: int) -> dict[int, str]:
        """By bunsetsu. A particle that is written counts for more than the model's guess."""
        scene, found = self.scene, {}
        for role in self.passage.roles(scene, predicate):
            if 0 <= role.own < predicate and role.case != "外の関係":
                found[role.own] = role.case
        for number in scene.dependents[predicate]:
            ending = scene.ending(number)
            if ending in _CASE_OF_PARTICLE and scene.chunks[number].type == "D":
                found[number] = _CASE_OF_PARTICLE[ending]
            elif ending in ("は", "も"):
                found.setdefault(number, "ガ")
        found.pop(scene.idiom(predicate), None)
        return found

    def _add_arguments(self, term: Term, predicate: int) -> None:
        scene = self.scene
        self.read.add(scene.idiom(predicate))
        roles = [
            self.passage.role_of(scene, case, 1.0, number)
            for number, case in sorted(self._cases(predicate).items())
        ]
        for role in roles if term.keeps_voice else in_active_voice(scene, predicate, roles):
            if role.own not in self.read:
                head = scene.chunks[role.own].head
                if head < predicate and len(role.case) > 2:
                    self.read.add(head)  # the verb of a compound particle
                term.terms.append(self.term(role.own, role.case))


def read_query(query: str, engine: Analyser, words: Words) -> Term:
    if not isinstance(query, str) or not query.strip() or len(query) > _LONGEST:
        raise InputError(f"a query must have from 1 to {_LONGEST} characters: {_HOW}")
    plain = re.sub(r"(?<![A-Za-z])\s+|\s+(?![a-z])", "", unicodedata.normalize("NFKC", query))
    if re.search(r"[。|\\^$\[\]{}]|\.\*", plain.rstrip("。")):
        raise InputError(f"a query is one clause, and no regular expression: {_HOW}")
    if re.search(r"(?<![A-Za-z:])[xyz][ぁ-ん]", plain):
        raise InputError(f"a variable is a capital letter: {_HOW}")
    if re.search(r"\s(?:OR|AND|NOT)\s", query):
        raise InputError("a query has no OR, AND or NOT: ask each example by itself")
    if plain in _CASE_OF_PARTICLE or plain in ("は", "も", "の"):
        raise InputError(f"the query is only a particle: {_HOW}")
    text, marked = _as_example(_NEGATED.sub(":negative", plain.rstrip("。")))
    (document,), passage = engine.documents([text]), Passage(words)
    if len(document.sentences) != 1 or not any(map(str.isalnum, text)):
        raise InputError(f"a query must be one sentence: {_HOW}")
    scene = passage.scene_of(document.sentences[0])
    root = _Reader(passage, scene, marked).term(scene.owners[-1], "")
    for term in marked.values():
        raise InputError(f"in the query, {term.name} stands inside a word or an idiom: {_HOW}")
    names = [term.name for term in root.walk() if term.name]
    if len(set(names)) < len(names):
        raise InputError("a variable stands twice in the query: give each its own letter")
    if root.is_free:
        raise InputError(f"the query would match every word: {_HOW}")
    return root
