"""Short sentences that teach who eats and what is eaten, made from the clauses of raw text.

猫が食べる gives the case of 猫は食べる and the gap of 食べた猫.
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Generic, TypeVar

from ..._core.labels import Relation
from .clauses import Clause
from .drafts import Draft, Part
from .swaps import SHARE_OF_OBJECTS

_Item = TypeVar("_Item")

_COMPOUND = re.compile("[一-鿿]{2}[一-鿿ァ-ー]+")
_PARTICLE_OF = {"ガ": "が", "ヲ": "を"}


class _Urn(Generic[_Item]):
    def __init__(self, weights: dict[_Item, float]) -> None:
        self._items, self._sums = list(weights), list(accumulate(weights.values()))

    def __bool__(self) -> bool:
        return bool(self._items)

    def draw(self, chance: random.Random) -> _Item:
        return chance.choices(self._items, cum_weights=self._sums)[0]


def _flattened(items: Iterable[str]) -> _Urn[str]:
    return _Urn({item: count**0.3 for item, count in Counter(items).items()})


def _acting_on_beings(clauses: Sequence[Clause], beings: Collection[str]) -> set[str]:
    """The verbs, such as 飼う, whose objects are often alive."""
    objects = [clause for clause in clauses if clause.case == "ヲ" and clause.is_active]
    totals = Counter(clause.lemma for clause in objects)
    alive = Counter(clause.lemma for clause in objects if clause.noun_feature in beings)
    return {lemma for lemma, count in alive.items() if count > 0.2 * totals[lemma]}


def _living_nouns(clauses: Sequence[Clause], beings: Mapping[str, str]) -> _Urn[str]:
    """Each kind is drawn as often as the others, although the text has far more people than animals."""
    kinds = {
        each.noun: beings[each.noun_feature] for each in clauses if each.noun_feature in beings
    }
    sizes = Counter(kinds.values())
    return _Urn({noun: 1 / sizes[kind] for noun, kind in kinds.items()})


def _balanced(clauses: Sequence[Clause]) -> _Urn[Clause]:
    """What is rare is drawn more often than the text has it, since it needs that more."""
    slots = Counter((clause.lemma, clause.case, clause.is_active) for clause in clauses)
    nouns = Counter(clause.noun_feature for clause in clauses)
    return _Urn(
        {
            clause: (slots[clause.lemma, clause.case, clause.is_active] + 3) ** -0.5
            * (nouns[clause.noun_feature] + 10) ** -0.15
            * (SHARE_OF_OBJECTS if clause.case == "ヲ" else 1)
            for clause in clauses
        }
    )


class ClauseSampler:
    """Each pattern comes with its counterpart, or a model would learn the pattern and not the words.

    猫は食べる (ガ)             魚は食べる (ヲ)
    煮えた|豆 (gap ガ)          煮た|豆 (gap ヲ)
    庭も|広く|遊べる            野菜も|細かく|刻む
    当日|荷物を|送る            当日券を|買う

    Args:
        clauses, adverbs: As `find_clauses` gives them.
        beings: The kind of each noun for people or animals, by its feature. Such a topic is nearly always
            the subject, but raw text then has no が to say so. So they take the place of lifeless objects.
    """

    def __init__(
        self, clauses: Iterable[Clause], adverbs: Iterable[str], beings: Mapping[str, str]
    ) -> None:
        distinct, uses = list(dict.fromkeys(clauses)), Counter(adverbs)
        self._clauses, self._beings = _balanced(distinct), beings
        self._living_nouns = _living_nouns(distinct, beings)
        self._acting_on_beings = _acting_on_beings(distinct, beings)
        written = [clause.noun for clause in distinct]
        in_compounds = Counter(noun[:2] for noun in written if len(noun) > 2)
        self._adverbs = _Urn(
            {word: count**1.3 / (count + in_compounds[word]) for word, count in uses.items()}
        )
        self._compounds = _flattened(
            noun for noun in written if noun[:2] in uses and _COMPOUND.fullmatch(noun)
        )
        adjectives = {clause.continuative for clause in distinct} - {""}
        self._manners = _flattened(
            clause.between
            for clause in distinct
            if clause.is_active and clause.between in adjectives
        )

    def sample(self, count: int, chance: random.Random) -> list[Draft]:
        return [Draft.of(self._sentence(chance)) for _ in range(count if self._clauses else 0)]

    def _draw(self, chance: random.Random) -> Clause:
        clause = self._clauses.draw(chance)
        if clause.case != "ヲ" or not clause.is_active or clause.lemma in self._acting_on_beings:
            return clause
        if self._living_nouns and (clause.noun_feature in self._beings or chance.random() < 0.3):
            return clause._replace(noun=self._living_nouns.draw(chance), case="ガ")
        return clause

    def _sentence(self, chance: random.Random) -> list[Part]:
        clause = self._draw(chance)
        if clause.past and chance.random() < 0.5:
            parts = self._relative(clause, chance)
        elif clause.continuative and chance.random() < 0.4:
            noun = Part(clause.noun + chance.choice("ももがは"), 1, Relation(case=clause.case))
            rest = _predicate(self._clauses.draw(chance))
            parts = [noun, Part(clause.continuative, len(rest)), *rest]
        elif self._adverbs and chance.random() < 0.2:
            parts = self._adverb_or_compound(clause, chance)
        else:
            parts = self._topic(clause, chance)
        if chance.random() < 0.6:
            parts[-1] = Part(parts[-1].text + "。")
        return parts

    def _relative(self, clause: Clause, chance: random.Random) -> list[Part]:
        main = self._clauses.draw(chance)
        rest = _predicate(main)
        noun = Part(clause.noun + _PARTICLE_OF[main.case], len(rest))
        return [Part(clause.past, 1, Relation(gap=clause.case)), noun, *rest]

    def _adverb_or_compound(self, clause: Clause, chance: random.Random) -> list[Part]:
        is_bare = clause.may_be_bare and chance.random() < 0.4
        particle = "" if is_bare else _PARTICLE_OF[clause.case]
        if self._compounds and chance.random() < 0.45:
            return [Part(self._compounds.draw(chance) + particle, 1), Part(clause.predicate)]
        noun = Part(clause.noun + particle, 1, Relation(case=clause.case))
        return [Part(self._adverbs.draw(chance), 2), noun, Part(clause.predicate)]

    def _topic(self, clause: Clause, chance: random.Random) -> list[Part]:
        relation = Relation(case=clause.case)
        if clause.may_be_bare and chance.random() < 0.2:
            is_vague = clause.is_active and chance.random() < 0.1
            vague = "誰か" if clause.noun_feature in self._beings else "何か"
            return [Part(vague if is_vague else clause.noun, 1, relation), Part(clause.predicate)]
        if clause.is_active and self._manners and not clause.between and chance.random() < 0.25:
            clause = clause._replace(between=self._manners.draw(chance))
        rest = _predicate(clause)
        return [Part(clause.noun + chance.choice("ははも"), len(rest), relation), *rest]


def intransitive_sentences(
    clauses: Iterable[Clause], past_of: Mapping[str, str], count: int, chance: random.Random
) -> list[Draft]:
    """The object of 溶かす is the subject of 溶ける, which the text may never have. Each verb counts alike.

    `past_of` has the past of each transitive verb's intransitive counterpart.
    """
    by_verb: dict[str, list[Clause]] = defaultdict(list)
    for clause in clauses:
        if clause.case == "ヲ" and clause.is_active and clause.lemma in past_of:
            by_verb[clause.lemma].append(clause)
    verbs, drafts = list(by_verb.values()), []
    for _ in range(count if verbs else 0):
        clause, main = (chance.choice(chance.choice(verbs)) for _ in range(2))
        is_transitive = clause.past and chance.random() < 0.35
        past, case = (clause.past, "ヲ") if is_transitive else (past_of[clause.lemma], "ガ")
        if chance.random() < 0.7:
            rest = _predicate(main)
            parts = [Part(past, 1, Relation(gap=case)), Part(clause.noun + "を", len(rest)), *rest]
        else:
            parts = [Part(clause.noun + chance.choice("はも"), 1, Relation(case=case)), Part(past)]
        drafts.append(Draft.of(parts))
    return drafts


def _predicate(clause: Clause) -> list[Part]:
    last = Part(clause.predicate)
    return [Part(clause.between, 1), last] if clause.between else [last]
