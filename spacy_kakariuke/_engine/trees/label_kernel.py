"""The loops of `token_labels.py`; compiled through `label_kernel.pxd`. Nothing is checked here."""

from spacy_kakariuke._engine.bunsetsu.table import BunsetsuTable

from ..._core.arrays import Ints
from ..tokens.table import BLANK, SHOWN

# The columns of `traits`, which has a row for each word of the lexicon.
CONTENT_LABEL, LABEL_AFTER_NOUN, FUNCTION_LABEL = 0, 1, 2
CATEGORY, IS_PREDICATE, ENDING, TAKES_FIXED = 3, 4, 5, 6


class Deps:
    """Labels are numbers, by their place in ALL_DEPS."""

    def __init__(self, plain: Ints, named: Ints, is_nominal: Ints, special: list[int]) -> None:
        self.plain = plain  # [category, is a predicate, ending, its head is a predicate]
        self.named = named  # [its head is a noun that is no predicate, relation]
        self.is_nominal = (
            is_nominal  # [ending, its head's ending], if the head has no predicate word
        )
        self.root, self.space, self.fixed, self.aux = special


class LabelKernel:
    def __init__(self, bunsetsu: BunsetsuTable, traits: Ints, deps: Deps) -> None:
        self.bunsetsu, self.traits, self.deps = bunsetsu, traits, deps
        self.tokens = self.bunsetsu.tokens
        self.shown, self.blank = SHOWN, BLANK

    def trait(self, token: int, column: int) -> int:
        return self.traits[self.tokens.ids[token], column]

    def is_predicate(self, bunsetsu: int) -> int:
        for token in range(self.bunsetsu.roots[bunsetsu], self.bunsetsu.lasts[bunsetsu] + 1):
            if self.tokens.states[token] == self.shown and self.trait(token, IS_PREDICATE):
                return 1
        return 0

    def ending(self, bunsetsu: int) -> int:
        for token in range(self.bunsetsu.lasts[bunsetsu], self.bunsetsu.roots[bunsetsu] - 1, -1):
            if self.tokens.states[token] == self.shown and self.trait(token, ENDING) >= 0:
                return self.trait(token, ENDING)
        return 0

    def arc_dep(self, bunsetsu: int, head: int, relation: int) -> int:
        """A root's head is -1. An arc with no case, gap or type is named by parts of speech."""
        if head < 0:
            return self.deps.root
        if relation:
            is_nominal = self.deps.is_nominal[self.ending(bunsetsu), self.ending(head)]
            return self.deps.named[0 if self.is_predicate(head) else is_nominal, relation]
        category, ending = (
            self.trait(self.bunsetsu.roots[bunsetsu], CATEGORY),
            self.ending(bunsetsu),
        )
        return self.deps.plain[
            category, self.is_predicate(bunsetsu), ending, self.is_predicate(head)
        ]

    def inner_dep(self, token: int, root: int) -> int:
        if self.tokens.states[token] == self.blank:
            return self.deps.space
        if token <= root or self.tokens.states[token] != self.shown:
            return self.trait(token, CONTENT_LABEL)
        before = token - 1
        while self.tokens.states[before] not in (self.shown, self.blank):  # markup changes no label
            before -= 1
        if before == root:
            after_noun = not self.trait(root, IS_PREDICATE)
            return self.trait(token, LABEL_AFTER_NOUN if after_noun else FUNCTION_LABEL)
        dep = self.trait(token, FUNCTION_LABEL)
        is_subsidiary = dep == self.deps.aux and self.trait(token, CATEGORY) > 0
        return (
            self.deps.fixed
            if is_subsidiary and before == token - 1 and self.trait(before, TAKES_FIXED)
            else dep
        )

    def attach(self, heads: Ints, relations: Ints, out: Ints) -> None:
        """out[token] becomes the offset of its head, and its dep."""
        table, bounds, bunsetsu = self.bunsetsu, self.tokens.bounds, 0
        for sentence in range(self.tokens.sentences):
            root = bounds[sentence]  # of a sentence that is only white space
            if bunsetsu < table.size and table.firsts[bunsetsu] < bounds[sentence + 1]:
                root = table.roots[bunsetsu]
            for token in range(bounds[sentence], bounds[sentence + 1]):
                if bunsetsu < table.size and table.firsts[bunsetsu] == token:
                    root = table.roots[bunsetsu]
                    bunsetsu += 1
                dep = self.inner_dep(token, root)
                out[token, 0] = -1 if dep == self.deps.fixed else root - token
                out[token, 1] = dep
        for bunsetsu in range(table.size):
            root, head = table.roots[bunsetsu], heads[bunsetsu]
            out[root, 0] = 0 if head < 0 else table.roots[head] - root
            out[root, 1] = self.arc_dep(bunsetsu, head, relations[bunsetsu])
