"""A bunsetsu's whole content word, its lemma and its features, from plain morphemes."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ..._core.word import Word
from ..._text.markup import hidden_spans
from ..sentence import Morpheme, Sentence
from .korean_content import korean_content
from .meanings import Meanings, Names, bundled_meanings, meanings_of_text

_LOOK_AHEAD = 6  # an idiom may run this many words into the next bunsetsu: 行かないと|いけない


class Content(NamedTuple):
    start: int  # characters in the sentence's text
    end: int
    lemma: str
    features: frozenset[str]


@lru_cache(maxsize=8)  # each of a sentence's phrases asks again
def hidden_places(text: str) -> set[int]:
    """The characters of markup and asides."""
    return {place for span in hidden_spans(text) for place in range(*span)}


def shown_morphemes(morphemes: list[list[Morpheme]], hidden: set[int]) -> list[list[Morpheme]]:
    return [
        [token for token in tokens if token.is_root or token.start not in hidden] or tokens
        for tokens in morphemes
    ]


def _inflects(word: Word) -> bool:
    return word.tag.startswith(("動詞", "形容詞", "接尾辞-動詞的", "接尾辞-形容詞的"))


def _head(words: Sequence[Word], names: Sequence[Names], root: int) -> int:
    """The root, unless that is part of an ending: the 得 of 見送らざるを得ない."""
    if _inflects(words[root]) or "<formal>" in names[root]:
        for number in range(root):
            is_ended = not names[number + 1].isdisjoint(("<function>", "<formal>"))
            is_copular = words[number + 1].tag == "助動詞" and "<mark>" not in names[number]
            if is_copular or (is_ended and _inflects(words[number])):
                return number
    return root


def _last(words: Sequence[Word], names: Sequence[Names], last: int, meanings: Meanings) -> int:
    """The last word of the content that has this head."""
    for whole in meanings.wholes:
        if end := whole.end(names, last):
            return end - 1
    while last + 1 < len(words):
        word, following = words[last], names[last + 1]
        if not _inflects(word):
            joins = "<light>" in following
        else:
            is_stem = word.form.startswith("連用形") and not word.tag.startswith(
                ("形容", "接尾辞-形")
            )
            is_own = following.isdisjoint(("<light>", "<humble>"))
            joins = is_stem and is_own and "<second>" in following
        if not (joins or "<suffix>" in following):
            break
        if any((ending.end(names, last + 1) or 0) > last + 2 for ending in meanings.endings):
            break  # it begins an idiom: 起こりかねない
        last += 1
    return last


def _features(
    names: Sequence[Names], start: int, end: int, meanings: Meanings
) -> tuple[frozenset[str], int]:
    """Of the endings that begin from `start` to before `end`; and where the last of them ends."""
    counts: Counter[str] = Counter()
    for place in range(start, end):
        for ending in meanings.openers(names[place])[0]:
            if ending.end(names, place) is not None:
                counts.update(ending.features)
    while start < end:
        for ending in meanings.openers(names[start])[1]:
            after = ending.end(names, start)
            if after is not None:
                counts.update(ending.features)
                start = after
                break
        else:
            start += 1
    kept = (name for name, count in counts.items() if count % 2 or name not in meanings.cancelling)
    return frozenset(kept), start


def _spelled(tokens: Sequence[Morpheme], text: str, hidden: set[int], ending: str) -> str:
    """With `ending` in place of the last token, and a space wherever the writer left one."""
    parts, end = [], tokens[0].start
    for token in tokens:
        if text[end : token.start].isspace() and "\n" not in text[end : token.start]:
            parts.append(" ")
        surface, end = token.spelling.surface, token.end
        if token is tokens[-1] and ending:
            surface = ending
        elif hidden and token.start not in hidden:  # a word can hold its own ruby
            surface = "".join(text[at] for at in range(token.start, end) if at not in hidden)
        parts.append(surface)
    return "".join(parts)


def contents_of(text: str, morphemes: list[list[Morpheme]], meanings: Meanings) -> list[Content]:
    """For each bunsetsu of a sentence."""
    hidden = hidden_places(text)
    shown = shown_morphemes(morphemes, hidden) if hidden else morphemes
    all_words = [[token.spelling.word for token in tokens] for tokens in shown]
    all_names = [list(map(meanings.names_of, words)) for words in all_words]
    found, used = [], 0
    for tokens, words, names, ahead in zip(
        shown, all_words, all_names, [*all_names[1:], []], strict=False
    ):
        root = next((n for n, token in enumerate(tokens) if token.is_root), 0)
        head = _head(words, names, root)
        first, last = 0, _last(words, names, head, meanings)
        while first < head and "<mark>" in names[first] and "<sign>" not in names[first]:
            first += 1
        ending, following = "", names[last + 1] if last + 1 < len(names) else frozenset()
        if words[last].inflection:
            ending = words[last].lemma
        elif "<humble>" in following:
            ending = words[last].surface + "する"
        start = tokens[first].start
        if ending and first < head and "<honorific>" in names[first]:
            first += 1
        kept = [
            tokens[n] for n in range(first, last + 1) if n == last or "<bracket>" not in names[n]
        ]
        # The できる of 利用できる is both part of the word and an ending.
        after = max(last + ("<light>" not in names[last] or last == first), used)
        features, end = _features([*names, *ahead[:_LOOK_AHEAD]], after, len(names), meanings)
        used = max(end - len(names), 0)
        found.append(
            Content(start, tokens[last].end, _spelled(kept, text, hidden, ending), features)
        )
    return found


def describe(sentence: Sentence) -> None:
    """Give each of its bunsetsu its content, lemma and features, unless that has been done."""
    morphemes = sentence.morphemes
    if not morphemes or sentence.chunks[0].content is not None:
        return
    if sentence.language == "ko":
        contents = [Content(*korean_content(tokens), frozenset()) for tokens in morphemes]
    else:
        meanings = meanings_of_text(sentence.meanings) if sentence.meanings else bundled_meanings()
        contents = contents_of(sentence.text, morphemes, meanings)
    for chunk, (start, end, lemma, features) in zip(sentence.chunks, contents, strict=True):
        chunk.content, chunk.lemma, chunk.features = (start, end), lemma, features


def phrase_of(sentence: Sentence, bunsetsu: int, predicate: int = -1) -> str:
    """A bunsetsu's content with all that modifies it (電池の持ち), without markup and asides.

    Its conjuncts are left out, and so is `predicate` if that is among its modifiers.
    """
    chunks, first = sentence.chunks, bunsetsu
    while first and first - 1 != predicate and first <= chunks[first - 1].head <= bunsetsu:
        if chunks[first - 1].head == bunsetsu and chunks[first - 1].type in "PI":
            break
        first -= 1
    start, end = chunks[bunsetsu].content or (chunks[bunsetsu].start, chunks[bunsetsu].end)
    start, hidden = chunks[first].start, hidden_places(sentence.text)
    shown = (sentence.text[at] for at in range(start, end) if at not in hidden)
    phrase = ("".join(shown) if hidden else sentence.text[start:end]).strip()
    for opener, closer in ("「」", "『』", "（）", "()", "【】", "“”"):
        if phrase.count(opener) > phrase.count(closer):
            phrase = phrase[1:] if phrase.startswith(opener) else phrase + closer
    return phrase
