"""UD's trees for a batch; compiled through `table.pxd`. Nothing is checked here.

The chooser's arcs between phrases all point right. Here they become what UD's validator accepts:
coordination is turned round, markup and asides are hung on, and a label that cannot stand gives way.
"""

import numpy as np

from spacy_kakariuke._engine.trees.table import TreeTable
from spacy_kakariuke._engine.universal.chooser import Chooser
from spacy_kakariuke._engine.universal.sheet import COLUMNS

from ..._core.arrays import Ints
from ..._document.sentence import UniversalToken
from ..tokens.table import BLANK, SHOWN
from . import scheme

_SHOWN, _BLANK, _IS_SIGN = SHOWN, BLANK, COLUMNS.index("is_sign")
_DEP, _CONJ, _APPOS, _PUNCT = map(scheme.DEPS.index, ("dep", "conj", "appos", "punct"))
_OBJ, _OBL, _NMOD = map(scheme.DEPS.index, ("obj", "obl", "nmod"))
_TO_OUTER = scheme.DEPS.index("nsubj:outer") - scheme.DEPS.index("nsubj")  # and so for csubj
_SUBJECTS, _OF_CLAUSES = scheme.bits(("nsubj", "csubj")), scheme.bits(("nsubj", "csubj", "cop"))
_OF_NOUNS = scheme.bits(("nsubj", "nsubj:outer", "obj", "iobj", "obl", "nmod"))
_PUNCT_POS, _SPACE_POS = map(scheme.PARTS_OF_SPEECH.index, ("PUNCT", "SPACE"))
_NOMINALS, _DEPS, _PARTS_OF_SPEECH = scheme.NOMINALS, scheme.DEPS, scheme.PARTS_OF_SPEECH


class UniversalTable:
    """`arcs[token]` is the offset of its head, and its places in `DEPS` and `PARTS_OF_SPEECH`."""

    def __init__(self, trees: TreeTable) -> None:
        self.trees, self.demands = trees, scheme.DEMAND_TABLE
        self.array = np.zeros((self.trees.tokens.size, 3), dtype=np.intp)
        self.arcs = self.array

    def fill(self, chooser: Chooser) -> None:
        tokens = self.trees.tokens
        self.governed = np.zeros(tokens.size, dtype=np.intp)  # each token's dependents' labels
        for token in range(tokens.size):  # only white space keeps these
            self.put(token, token + self.trees.arcs[token, 0], _DEP)
            self.arcs[token, 2] = _SPACE_POS
        for sentence in range(self.trees.table.sentences):
            first, end = self.extent(sentence)
            self.show(chooser, sentence, True)
            self.transcribe(chooser)
            self.hang_hidden(chooser, first, end)
            self.mend(first, end)

    def practise(self, chooser: Chooser, sentences: Ints, has_tree: Ints) -> None:
        """For a chooser that learns. Without the tree, it learns to parse asides."""
        for number in range(sentences.shape[0]):
            self.show(chooser, sentences[number], has_tree[number])

    def extent(self, sentence: int) -> tuple[int, int]:
        table = self.trees.table
        return table.firsts[table.bounds[sentence]], table.lasts[table.bounds[sentence + 1] - 1] + 1

    def put(self, token: int, head: int, dep: int) -> None:
        self.arcs[token, 0], self.arcs[token, 1] = head - token, dep

    def show(self, chooser: Chooser, sentence: int, has_tree: bool) -> None:
        table = self.trees.table
        chooser.sheet.clear(has_tree)
        for bunsetsu in range(table.bounds[sentence], table.bounds[sentence + 1]):
            for token in range(table.firsts[bunsetsu], table.lasts[bunsetsu] + 1):
                if table.tokens.states[token] == _SHOWN:
                    chooser.sheet.append(token, bunsetsu)
        chooser.choose()

    def transcribe(self, chooser: Chooser) -> int:
        """Write the chooser's tree, and return its root's token.

        The first conjunct takes over the arc of the last, and all that hangs on it from further left.
        """
        sheet, root = chooser.sheet, 0
        for row in range(sheet.size):
            chooser.numbers[row] = row  # from here on, the first conjunct of each
        for row in range(sheet.size):
            if chooser.found[row, 1] == _CONJ:
                chooser.numbers[chooser.found[row, 0]] = chooser.numbers[row]
        for row in range(sheet.size):
            first, head, dep = chooser.numbers[row], chooser.found[row, 0], chooser.found[row, 1]
            self.arcs[sheet.tokens[row], 2] = chooser.found[row, 2]
            if first != row:
                self.put(sheet.tokens[row], sheet.tokens[first], _CONJ)
            if dep != _CONJ:
                if head < 0:
                    head, root = first, sheet.tokens[first]
                elif row < chooser.numbers[head]:
                    head = chooser.numbers[head]
                self.put(sheet.tokens[first], sheet.tokens[head], dep)
        return root

    def hang_hidden(self, chooser: Chooser, first: int, end: int) -> None:
        """Each run of markup or of an aside is parsed alone. White space hangs on the token before."""
        tokens, sheet, before = self.trees.tokens, chooser.sheet, -1
        sheet.clear(False)
        for token in range(first, end + 1):
            if token == end or tokens.states[token] == _SHOWN:
                if sheet.size:
                    self.hang(chooser, self.host(before, token))
                    sheet.clear(False)
                before = token
            elif tokens.states[token] == _BLANK:
                self.put(token, token - 1, _DEP)
            else:
                sheet.append(token, -1)

    def host(self, before: int, after: int) -> int:
        """The head of the phrase in which something stands between two words."""
        token = after if before < 0 else before
        while self.arcs[token, 0] and (
            self.arcs[token, 1] == _PUNCT
            or (self.arcs[token, 0] < 0 and self.arcs[token, 1] != _CONJ)
        ):
            token += self.arcs[token, 0]
        return token

    def hang(self, chooser: Chooser, host: int) -> None:
        sheet, has_word = chooser.sheet, False
        for row in range(sheet.size):
            has_word = has_word or not sheet.get(row, _IS_SIGN)
            self.put(sheet.tokens[row], host, _PUNCT)
            self.arcs[sheet.tokens[row], 2] = _PUNCT_POS
        if has_word:
            chooser.choose()
            root = self.transcribe(chooser)
            self.put(root, host, _APPOS if host < root else _DEP)

    def mend(self, first: int, end: int) -> None:
        """Of two subjects or objects, the one nearer the end keeps its label."""
        for token in range(end - 1, first - 1, -1):
            head, dep = token + self.arcs[token, 0], self.arcs[token, 1]
            if self.arcs[token, 2] == _SPACE_POS:
                continue
            if 1 << dep & _SUBJECTS and self.governed[head] & _SUBJECTS:
                dep += _TO_OUTER
            elif dep == _OBJ and self.governed[head] >> _OBJ & 1:
                dep = _OBL
            self.arcs[token, 1] = dep
            self.governed[head] |= 1 << dep
        for token in range(first, end):  # a changed label can count against its head's
            dep = self.arcs[token, 1]
            while not self.demands[dep, 0] >> self.arcs[token, 2] & 1 or (
                self.governed[token] & ~self.demands[dep, 1]
            ):
                dep = self.demands[dep, 2]
            self.arcs[token, 1] = dep
            if self.arcs[token, 2] != _SPACE_POS:
                self.governed[token + self.arcs[token, 0]] |= 1 << dep
        for token in range(first, end):
            head = token + self.arcs[token, 0]
            is_noun = self.arcs[head, 2] < _NOMINALS and 1 << self.arcs[head, 1] & _OF_NOUNS
            if self.arcs[token, 1] == _OBL and is_noun and not self.governed[head] & _OF_CLAUSES:
                self.arcs[token, 1] = _NMOD

    def tokens_of(self, sentence: int, text: int, offset: int) -> list[UniversalToken]:
        """But for white space. `offset` is the place of the sentence in its text."""
        tokens, found, numbers = self.trees.tokens, [], []
        first, end = self.extent(sentence)
        origin, count = tokens.text_offsets[text] + offset, 0
        for token in range(first, end):
            numbers.append(count)
            count += self.arcs[token, 2] != _SPACE_POS
        for token in range(first, end):
            if self.arcs[token, 2] != _SPACE_POS:
                distance = self.arcs[token, 0]
                fields = (
                    tokens.start(token) - origin,
                    tokens.end(token) - origin,
                    _PARTS_OF_SPEECH[self.arcs[token, 2]],
                    numbers[token + distance - first] if distance else -1,
                    _DEPS[self.arcs[token, 1]],
                )
                found.append(tuple.__new__(UniversalToken, fields))
        return found
