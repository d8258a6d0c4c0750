"""A sentence as KNP divides it: into bunsetsu, and those into base phrases.

It is compiled through `phrases.pxd`.
"""

from bisect import bisect_right
from collections.abc import Collection
from itertools import pairwise

from spacy_kakariuke._formats.knp.columns import Columns

from ..._document.sentence import Chunk, Part, Sentence
from .forms import FIRST, MAIN, PREDICATE, Form, form_of, root_of
from .morphemes import tag_safe


class Phrase:
    """A base phrase, or a whole bunsetsu. One that is not divided is both.

    Its tokens run from `first` to before `end`, and `head` numbers those of its own kind.
    """

    def __init__(self, words: Columns, number: int, first: int, end: int, root: int) -> None:
        self.number, self.first, self.end, self.root = number, first, end, root
        self.form = form = form_of(tuple(words.sorts[first:end]), root - first)
        self.name = "+".join(words.names[first + form.first : first + form.end])
        self.head, self.type, self.role = -1, "D", FIRST + MAIN
        self.kind: str | None = None  # 動, 形 or 判, for a predicate
        self.link = "文節内"  # how it depends on its head
        self.rels = self.tags = ""  # those that stand before the tags of its form, and after them


def _kind(sentence: Sentence, chunk: Chunk, form: Form, has_cases: bool) -> str | None:
    """If arguments were not looked for, its words decide."""
    if sentence.has_arguments:
        return form.kind if chunk.is_predicate and "nominal" not in chunk.features else None
    if form.own_kind or not form.is_noun:
        return form.own_kind
    ends_clause = chunk.head < 0 or (form.may_end_clause and (has_cases or chunk.gap))
    return form.kind if ends_clause else None


def _link(chunk: Chunk, phrase: Phrase) -> str:
    if chunk.head < 0:
        return "文末"
    if chunk.gap or (phrase.kind and chunk.dep in ("acl", "amod")):
        return "連格"
    if phrase.form.case and not phrase.kind:
        return phrase.form.case
    return "連体" if chunk.dep in ("nmod", "det", "amod") else "連用"


class Layout:
    """`wholes`, `mains` and `lasts` have an item for each bunsetsu.

    Its last base phrase has its arc. Its main one has its arguments, and is also the last, unless a
    nominaliser follows: 解決する|のに.
    """

    def __init__(self, sentence: Sentence, id: str, left_out: Collection[int]) -> None:
        self.sentence, self.chunks, self.id, self.left_out = sentence, sentence.chunks, id, left_out
        self.words = words = Columns(sentence, left_out)
        self.wholes: list[Phrase] = []
        bounds, roots = words.bounds, words.roots
        with_cases = {chunk.head for chunk in sentence.chunks if chunk.case}
        for number, chunk in enumerate(sentence.chunks):
            whole = Phrase(words, number, bounds[number], bounds[number + 1], roots[number])
            whole.head, whole.type = chunk.head, chunk.type
            whole.kind = _kind(sentence, chunk, whole.form, number in with_cases)
            whole.link = _link(chunk, whole)
            if whole.kind:
                whole.role += PREDICATE
            self.wholes.append(whole)
        self.phrases = self.mains = self.lasts = self.wholes
        if sentence.chunks[0].base_phrases:
            self._divide()

    def _divide(self) -> None:
        """Parts that start inside one token become one, with the arc of the later."""
        self.phrases, self.mains, self.lasts = [], [], []
        words, number_of = self.words, []  # of each of the sentence's parts
        for chunk, whole in zip(self.chunks, self.wholes, strict=True):
            parts: dict[int, Part] = {}
            for part in chunk.base_phrases or [Part(chunk.start, chunk.end, -1)]:
                token = bisect_right(words.starts, part.start, whole.first + 1, whole.end) - 1
                parts[token if parts else whole.first] = part
                number_of.append(len(self.phrases) + len(parts) - 1)
            own: list[Phrase] = []
            for (first, end), part in zip(
                pairwise([*parts, whole.end]), parts.values(), strict=True
            ):
                has_root = first <= whole.root < end
                root = whole.root if has_root else first + root_of(words.sorts[first:end])
                phrase = Phrase(words, len(self.phrases) + len(own), first, end, root)
                phrase.head, phrase.type, phrase.role = part.head, part.type, 0
                own.append(phrase)
            self._add(chunk, whole, own)
        for phrase in self.phrases:
            phrase.head = number_of[phrase.head] if 0 <= phrase.head < len(number_of) else -1

    def _add(self, chunk: Chunk, whole: Phrase, own: list[Phrase]) -> None:
        last = own[len(own) - 1]
        is_nominalised = len(own) > 1 and self.words.sorts[last.first].subpart == "形式名詞"
        main = own[len(own) - 2] if is_nominalised and whole.kind else last
        own[0].role += FIRST
        main.role += whole.role - FIRST
        main.kind, main.link = whole.kind and (main.form.own_kind or whole.kind), "連格"
        last.link = _link(chunk, last)
        self.phrases += own
        self.mains.append(main)
        self.lasts.append(last)

    def target(self, phrase: Phrase) -> str:
        """The word by which a tag names it."""
        return tag_safe(self.words.surfaces[phrase.root])
