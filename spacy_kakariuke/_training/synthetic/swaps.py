"""Raw text labels itself: が and を tell the case, which stays true when the particle is changed.

A tree also stays true when commas are left out, or words are written in kana.
"""

import random
import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from ..._core.labels import RELATIONS
from ..._core.word import SPACE, Word
from ..._engine.spaced.counts import HIRAGANA
from ..._model.trainable.targets import Targets
from ..._text.sudachi import new_tokenizer, open_dictionary
from .drafts import Draft

# Most topics are subjects, and the changed sentences must not teach otherwise.
SHARE_OF_OBJECTS = 0.4
_CASE_OF = {"が": "ガ", "を": "ヲ"}
_LIGHT_VERBS = ("為る", "出来る", "致す", "下さる", "頂く")
_WRITTEN_IN_KANA = ("動詞", "形容詞", "副詞", "名詞-普通名詞")
_UP_TO_LAST_KANJI = re.compile(".*[一-鿿々]")
_NOUNS = ("名詞", "代名詞", "接尾辞-名詞的")


def marked_case(word: Word) -> str | None:
    return _CASE_OF.get(word.surface) if word.tag == "助詞-格助詞" else None


def may_follow_bare_noun(word: Word) -> bool:
    """A noun or a light verb would be one bunsetsu with it."""
    return word.tag.startswith(("動詞", "形容詞", "副詞")) and word.norm not in _LIGHT_VERBS


def _is_indefinite(words: Sequence[Word]) -> bool:
    """何か, 誰か"""
    return len(words) == 2 and words[0].tag == "代名詞" and words[1].surface == "か"


@cache
def _sudachi() -> Any:
    return new_tokenizer(open_dictionary(), "A")


@cache
def _in_kana(word: Word) -> str:
    """Sudachi reads the dictionary form, because a form such as 読ん cannot be read alone."""
    stem = _UP_TO_LAST_KANJI.match(word.surface)
    is_regular = word.tag.startswith(_WRITTEN_IN_KANA) and "変格" not in word.inflection
    if not (stem and is_regular and word.lemma.startswith(stem[0])):
        return word.surface
    reading = "".join(each.reading_form() for each in _sudachi().tokenize(word.lemma))
    of_stem = reading.translate(HIRAGANA).removesuffix(word.lemma[stem.end() :])
    return of_stem + word.surface[stem.end() :]


def _new_particle(
    words: Sequence[Word], label: int, following: Word, is_main: bool, chance: random.Random
) -> str:
    """For the last of a bunsetsu's words. `is_main` says that it depends on the root."""
    *before, last = words
    case = RELATIONS[label].case
    if before[-1].tag.endswith("副詞可能") and len(before) == 1:
        is_adverb = (last.surface, case) in (("に", None), ("は", None), ("は", "時間"))
        if is_adverb and chance.random() < 0.5:  # 最初に, 今度は
            return ""
    if case not in ("ガ", "ヲ"):
        return last.surface
    if _is_indefinite(before) and marked_case(last) == case:
        return ""
    if not before[-1].tag.startswith(_NOUNS):
        return last.surface
    if last.surface == "は" and before[-1].tag == "代名詞" and chance.random() < 0.3:
        return ""
    if marked_case(last) == case:
        if chance.random() < 0.25:
            return "" if may_follow_bare_noun(following) else last.surface
        draw = chance.random() / (SHARE_OF_OBJECTS if case == "ヲ" else 1)
        if draw < 0.4 and is_main:  # は seldom stays inside a clause
            return "は"
        if 0.4 <= draw < 0.85:
            return "も"
    return last.surface


def swap_particles(targets: Targets, chance: random.Random, kana_share: float = 0.0) -> Draft:
    """The same tree, with some particles changed or left out, and perhaps without its commas.

    `kana_share` of the bunsetsu get their first word in hiragana.
    """
    words, bunsetsu = targets.words, []
    bounds = pairwise([*targets.first_words.tolist(), len(words)])
    heads, labels = targets.heads.argmax(1).tolist(), targets.labels.argmax(1).tolist()
    drops_commas = chance.random() < 0.35
    for number, (first, end) in enumerate(bounds):
        own, head = words[first:end], heads[number]
        texts = [word.surface + " " * (word.followed_by == SPACE) for word in own]
        if len(own) > 1 and head > number and not own[-1].followed_by:
            if own[-1].tag == "補助記号-読点" and drops_commas:
                texts.pop()
            elif own[-1].tag.startswith("助詞"):
                is_main = head == len(heads) - 1
                texts[-1] = _new_particle(own, labels[number], words[end], is_main, chance)
        if chance.random() < kana_share and not own[0].followed_by:
            texts[0] = _in_kana(own[0])
        bunsetsu.append("".join(texts))
    return Draft(bunsetsu, targets.heads, targets.labels)
