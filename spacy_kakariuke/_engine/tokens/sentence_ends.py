"""Where sentences start, by the characters and then by the words on either side."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from ..._core.word import Word
from ..._text.characters import STOPS
from ..._text.markup import Markup, Role
from ..._text.patterns import lazy
from ..._text.splitting import bracket_spans, sentence_starts
from .run_ons import run_on_starts
from .table import TokenTable

# No sentence starts with one of these, so the mark before it belongs to a name: 謎の生き物？が来た.
_CASE_PARTICLE = lazy(
    r"(?:[がをにのへは]|から|まで|より|って)(?![、，,\s…ー〜～ぁっ！？!?。]|$)|と(?:言|い[うっいわ]|思)"
)
_FINISHED = lazy(r"(?:[でま]す|[ただる]|ません|ない)[。．.｡]$")
_FINAL_FORMS = ("終止形", "連体形", "命令形", "意志推量形")
_GOES_ON = ("助詞", "助動詞", "接尾辞", "補助記号-読点", "補助記号-括弧閉", "補助記号-句点")
_BOUND = frozenset(
    ["と", "って", "けど", "が", "ので", "から", "し", "こと", "もの", "ため", "とき"]
)
_CONJUNCTION = lazy(r"でも|では|だから|だけど|ですが|なので|ところで|で[、，]")


def _word_from(tokens: TokenTable, character: int, end: int) -> Word | None:
    token = tokens.token_at(character)
    while tokens.start(token) < end and not tokens.is_shown(token):
        token += 1
    return tokens.entries[token].word if tokens.start(token) < end else None


def _is_inside_a_name(tokens: TokenTable, character: int, end: int) -> bool:
    text = tokens.text
    found = _CASE_PARTICLE.match(text, character, end)
    if not found or text[character - 1].isspace():
        return False
    if text[character] in "がはにの" and _FINISHED.search(text, max(character - 4, 0), character):
        return False
    token = tokens.token_at(character)
    particle = found[0][0] if found[0][0] == "と" else found[0]
    # The particle must be a word of its own, as it is not in はい or のんびり.
    return (
        tokens.start(token) == character
        and tokens.entries[token].text == particle
        and (
            tokens.entries[token].word.tag.startswith(("助詞", "接続詞"))
            or not "ぁ" <= text[character + len(particle)] <= "ゖ"
        )
    )


def _ends_a_predicate(word: Word) -> bool:
    return (
        word.tag == "助詞-終助詞"
        or word.form.startswith(_FINAL_FORMS)
        or (word.tag == "感動詞-一般")
    )


def _is_bracketed(brackets: Sequence[tuple[int, int]], place: int) -> bool:
    around = bisect_left(brackets, (place, 0)) - 1
    return around >= 0 and place < brackets[around][1]


def _after_trailers(
    tokens: TokenTable, number: int, markup: Sequence[Markup], hard_wrapped: bool
) -> Iterator[int]:
    """An emoji, a face mark or laughter ends a sentence, if a predicate has just ended."""
    offset, end = tokens.text_offsets[number : number + 2]
    brackets = bracket_spans(tokens.texts[number], hard_wrapped)
    for start, stop, role in markup:
        if role is not Role.TRAILING or _is_bracketed(brackets, start):
            continue
        before = tokens.token_at(offset + start) - 1
        if before > 0 and tokens.entries[before].text.strip("ー〜～…っ 　") == "":
            before -= 1
        if before < tokens.text_bounds[number] or not tokens.is_shown(before):
            continue
        following = _word_from(tokens, offset + stop, end)
        if following and _ends_a_predicate(tokens.entries[before].word):
            rest = tokens.text[offset + stop : offset + stop + 12].lstrip()
            goes_on = following.tag.startswith(_GOES_ON) or following.surface in _BOUND
            if not goes_on or _CONJUNCTION.match(rest):
                yield offset + stop


def find_sentences(
    tokens: TokenTable, number: int, markup: Sequence[Markup], hard_wrapped: bool
) -> list[int]:
    """The characters of the batch at which the later sentences of one text start."""
    offset, end = tokens.text_offsets[number : number + 2]
    starts = [
        offset + start
        for start in sentence_starts(tokens.texts[number], hard_wrapped)
        if not _is_inside_a_name(tokens, offset + start, end)
    ]
    if not markup:
        return starts
    firsts = [offset + start for start, _, _ in markup]

    def is_outside_markup(start: int) -> bool:
        around = markup[bisect_right(firsts, start) - 1]
        if around.role is Role.TRAILING and tokens.text[offset + around.start - 1] in STOPS:
            return True  # the sentence had ended before it, and the start moves on to the next word
        return not around.start < start - offset <= around.end - (around.role is not Role.NOUN)

    found = set(filter(is_outside_markup, starts))
    if any(role is Role.TRAILING for _, _, role in markup):
        found.update(_after_trailers(tokens, number, markup, hard_wrapped))
    return sorted(found)


def find_run_ons(tokens: TokenTable, hard_wrapped: bool) -> list[int]:
    """The characters of the batch at which a sentence starts, although no mark ends the one before."""
    found = []
    for number, starts in groupby(run_on_starts(tokens), itemgetter(0)):
        offset = tokens.text_offsets[number]
        brackets = bracket_spans(tokens.texts[number], hard_wrapped)
        found += [start for _, start in starts if not _is_bracketed(brackets, start - offset)]
    return found
