"""From tokens to the sentences and words that a model is shown."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Ints, Signs
from ..._core.lexicon import Lexicon, Words
from ..._core.word import NOTHING, Word
from ..._core.word import SPACE as BY_SPACE
from ..._text.characters import END, JOINING, MARKDOWN, QUOTATION, ROUND, SPACE, TITLE
from ..._text.graphemes import long_graphemes
from ..._text.markup import Markup, Role, find_asides, find_markup
from ..._text.markup_kinds import MARKUP_CHARACTERS
from ..._text.splitting import MAX_SENTENCE_CHARACTERS, quoted_sentences
from ...errors import InputError
from .sentence_ends import find_run_ons, find_sentences
from .spacing import lead_in_ends, may_open_with_lead_in, spaced_starts, spaces_every_word
from .table import HIDDEN, IN_ASIDE, LEADING, SHOWN, TokenTable
from .undress import PLAIN_NOUN

# A sentence whose bounds were given may be this long; the splitter never makes one.
MAX_GIVEN_SENTENCE_CHARACTERS = 2 * MAX_SENTENCE_CHARACTERS

# Find sentences; find them in hard-wrapped text; or take only those that are given.
Splitting = Literal["find", "wrapped", "given"]


class Tokens(NamedTuple):
    table: TokenTable
    lexicon: Lexicon
    markup: Mapping[int, list[Markup]]  # of the texts in which it has already been looked for
    # [token]: whether it had better not start a bunsetsu
    inside_entities: NDArray[np.bool_] | None = None


class Batch:
    """Its `words` are those that are shown. It marks the tokens, so they serve one batch only.

    `starts` are characters at which a bunsetsu is known to start, in order. If `is_japanese` is
    false, nothing is hidden. `only` lists the first characters of the words to show, whatever
    else would be: stored labels must meet the words that they were made for.
    """

    def __init__(
        self,
        tokens: Tokens,
        splitting: Splitting,
        starts: Sequence[int] = (),
        is_japanese: bool = True,
        only: Sequence[int] | None = None,
    ) -> None:
        self.tokens, self._lexicon = table, lexicon = tokens.table, tokens.lexicon
        self.lead_ins: list[tuple[int, int]] = []  # as ranges of words
        self.quoted: list[tuple[int, int]] = []  # sentences inside a quotation, but for its last
        unusual = table.unusual_texts() if is_japanese else []
        markup: dict[int, list[Markup]] = {}
        self.markup = markup  # by text
        for number, kinds in unusual:
            if kinds & (JOINING | MARKUP_CHARACTERS):
                markup[number] = self._hide_markup(number, kinds, tokens.markup.get(number))
        found: list[int] = []
        if splitting != "given":
            ending = {number for number, kinds in unusual if kinds & END or markup.get(number)}
            if len(table.text) > MAX_SENTENCE_CHARACTERS:
                ending = set(range(len(table.texts)))
            for number in sorted(ending):
                found += find_sentences(
                    table, number, markup.get(number, ()), splitting == "wrapped"
                )
            if is_japanese and (run_ons := find_run_ons(table, splitting == "wrapped")):
                found = sorted({*found, *run_ons})
        table.bound_sentences(found)
        if len(table.text) > MAX_GIVEN_SENTENCE_CHARACTERS:
            self._check_lengths()
        self._unusual = table.unusual_sentences() if unusual else []
        for start, end, kinds in self._unusual:
            if kinds & ROUND:
                self._hide_asides(start, end)
        if is_japanese:
            table.hide_full_stops()
        for start in reversed(starts):
            table.pin(start)
        if unusual:
            table.show_a_word_of_each()
        if only is not None:
            self._show_only(only)
        self.words = Words(lexicon, *table.list_words(lexicon.variant))

    @property
    def word_starts(self) -> Ints:
        """[word]: its first character."""
        return self.tokens.token_starts()[self.tokens.word_tokens()]

    @property
    def segments(self) -> Words:
        """The words, with each lead-in as a sentence of its own: it must not sway the rest."""
        if not self.lead_ins:
            return self.words
        bounds = np.union1d(self.words.bounds, [end for _, end in self.lead_ins])
        return self.words._replace(bounds=bounds.astype(np.intp))

    def lead_in_bunsetsu(self, word_bounds: Ints) -> Ints:
        """The numbers of the bunsetsu that are lead-ins, given each bunsetsu's first word."""
        return word_bounds.searchsorted([first for first, _ in self.lead_ins])

    def _hide_markup(self, number: int, kinds: int, markup: list[Markup] | None) -> list[Markup]:
        table = self.tokens
        text, offset = table.texts[number], table.text_offsets[number]
        markup = find_markup(text, kinds) if markup is None else markup
        for start, end, role in markup:
            start, end = offset + start, offset + end
            table.mark(start, end, LEADING if role is Role.OPENING else HIDDEN)
            token = table.token_at(start)
            if role is Role.NOUN and table.start(token) < end:
                table.mark(start, table.start(token) + 1, SHOWN)
                table.show_as(token, self._lexicon.constant(PLAIN_NOUN).id)
        self._undress_words(
            [(offset + a, offset + b) for a, b, role in markup if role is not Role.NOUN]
        )
        for start, end in long_graphemes(text) if kinds & JOINING else ():
            table.mark(offset + start + 1, offset + end, HIDDEN)
        return markup

    def _undress_words(self, hidden: Sequence[tuple[int, int]]) -> None:
        """Show 頷《うなず》い as 頷い."""
        table = self.tokens
        inside: dict[int, list[tuple[int, int]]] = {}
        for start, end in hidden:
            token = table.token_at(start + 1) - 1
            if token >= 0 and table.start(token) < start < table.end(token):
                inside.setdefault(token, []).append((start, end))
        for token, spans in inside.items():
            kept = zip(
                [table.start(token), *(end for _, end in spans)],
                [*(start for start, _ in spans), table.end(token)],
                strict=True,
            )
            surface = "".join(table.text[start:end] for start, end in kept)
            word = table.entries[token].word._replace(surface=surface)
            table.show_as(token, self._lexicon.constant(word).id)

    def _hide_asides(self, start: int, end: int) -> None:
        table = self.tokens
        asides = [(start + a, start + b) for a, b in find_asides(table.text[start:end])]
        for first, last in asides:
            token = table.token_at(first)
            # A face mark is hidden already, and a model is not told of it.
            if table.start(token) != first or table.is_shown(token):
                table.mark(first, last, IN_ASIDE)
        self._undress_words(asides)  # Sudachi keeps a short reading in its word: 漢字(かんじ)

    def _show_only(self, starts: Sequence[int]) -> None:
        table, wanted = self.tokens, set(starts)
        for token, start in enumerate(table.token_starts().tolist()):
            if table.is_shown(token) != (start in wanted):
                table.mark(start, start + 1, SHOWN if start in wanted else HIDDEN)

    def _check_lengths(self) -> None:
        table = self.tokens
        starts = table.token_starts()[table.sentence_tokens()].tolist()
        for start, end in zip(starts, [*starts[1:], len(table.text)], strict=True):
            if end - start > MAX_GIVEN_SENTENCE_CHARACTERS and (
                len(table.text[start:end].strip()) > MAX_GIVEN_SENTENCE_CHARACTERS
            ):
                raise InputError(
                    f"a sentence of {end - start:,} characters is past the limit of "
                    f"{MAX_GIVEN_SENTENCE_CHARACTERS:,}: let the parser split it"
                )

    def follow_writer(self, forced: Signs) -> None:
        """Add to `forced` the boundaries that white space and quoted sentences show, where it is 0."""
        places = None
        for start, end, kinds in self._unusual:
            has_quoted = kinds & END and kinds & QUOTATION
            sentence = self.tokens.text[start:end]
            has_space = kinds & TITLE or (kinds & SPACE and len(sentence.split(None, 1)) > 1)
            has_space = has_space or (kinds & (END | MARKDOWN) and may_open_with_lead_in(sentence))
            if not (has_space or has_quoted):
                continue
            places = self.word_starts if places is None else places
            first, after = places.searchsorted([start, end]).tolist()
            wanted: list[tuple[int, int]] = []
            if has_space and after - first > 1:
                opening = start + len(sentence) - len(sentence.lstrip())
                wanted += self._read_spaces(opening, first, places[first:after].tolist())
            for span in quoted_sentences(sentence) if has_quoted else ():
                inner, following = places.searchsorted([start + span[0], start + span[1]]).tolist()
                if inner < following < after and not self._word(following).tag.startswith("助"):
                    self.quoted.append((inner, following))
                    wanted.append((following, 1))
            for word, sign in wanted:
                forced[word] = forced[word] or sign
        self.keep_lead_ins(forced)

    def _word(self, number: int) -> Word:
        return self._lexicon.words[self.words.ids[number]]

    def _read_spaces(self, opening: int, first: int, places: list[int]) -> list[tuple[int, int]]:
        known = self._lexicon.words
        words = [known[id] for id in self.words.ids[first : first + len(places)].tolist()]
        wanted, start = [], 0
        for end in lead_in_ends(self.tokens.text, opening, words, places):
            self.lead_ins.append((first + start, first + end))
            wanted += [(word, -1) for word in range(start + 1, end)] + [(end, 1)]
            start = end
        if spaces_every_word(words[start:]):
            self.forget_spaces(first + start, first + len(words))
        else:
            wanted += [(start + word, sign) for word, sign in spaced_starts(words[start:])]
        return [(first + word, sign) for word, sign in wanted]

    def forget_spaces(self, first: int, end: int) -> None:
        """Do not tell a model of the spaces after these words: it would take them for boundaries."""
        ids = self.words.ids
        for number in range(first, end):
            if self._word(number).followed_by == BY_SPACE:
                ids[number] = self._lexicon.variant(int(ids[number]), NOTHING)

    def keep_lead_ins(self, forced: Signs) -> None:
        """Only those that are one bunsetsu under these boundaries."""
        self.lead_ins = [
            (first, end)
            for first, end in self.lead_ins
            if forced[end] > 0 and forced[first] >= 0 and (forced[first + 1 : end] < 0).all()
        ]
