"""What the Juman dictionary says of words: which verbs are intransitive, which nouns are alive, and so on.

It is read from the CSV of its edition for MeCab. The tags become frozen word vectors.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..._core.arrays import Floats
from ..._core.word import Word
from ..._files.decoding import read_lines
from ..._model.features import fold, word_features
from ...errors import InputError
from ..synthetic.drafts import words_of

Tags = dict[str, float]  # each with the share of the word's entries that have it
_Headword = tuple[str, bool]  # a spelling, and whether it is a verb's

_FIELDS = 11
_UNINFLECTED = ("*", "基本形")
_INTRANSITIVE = "自他動詞:他"  # it names the transitive counterpart
_TRANSITIVE_COUNTERPART = re.compile("[:;]他:([^/]+)/")
_BEINGS = ("カテゴリ:人", "カテゴリ:動物")
_FOOD = ("カテゴリ:人工物-食べ物", "ドメイン:料理・食事")
_FUNCTION_WORDS = ("助詞", "助動詞", "補助記号", "空白")
_TAG_SIZE = 0.5  # a word has about four tags, and the other frozen vectors have a length of 1
_MIN_WORDS = 30  # a tag that fewer words have cannot be learnt


def _tags_in(notes: str) -> Iterator[str]:
    for note in notes.split():
        name, _, values = note.partition(":")
        if name in ("カテゴリ", "ドメイン", "自他動詞"):
            for value in values.split(";"):
                yield f"{name}:{value.partition(':')[0]}"
        elif name != "代表表記":
            yield name


def _lines(path: Path) -> Iterator[list[str]]:
    for number, line in enumerate(read_lines(path, "utf-8"), 1):
        fields = line.split(",", _FIELDS - 1)
        if len(fields) < _FIELDS:
            raise InputError(f"a line of the Juman dictionary has {_FIELDS} fields", path, number)
        yield fields


def read_intransitives(path: Path) -> dict[str, str]:
    """For each transitive verb that has an intransitive counterpart, the past of that: 溶かす, 溶けた."""
    found: dict[str, str] = {}
    for spelling, _, _, _, _, _, _, form, lemma, _, notes in _lines(path):
        if form == "タ形" and f"代表表記:{lemma}/" in notes:
            found |= dict.fromkeys(_TRANSITIVE_COUNTERPART.findall(notes), spelling)
    return found


def _read(path: Path) -> dict[_Headword, Tags]:
    entries: dict[_Headword, list[set[str]]] = defaultdict(list)
    for spelling, _, _, _, coarse, fine, conjugation, form, _, _, notes in _lines(path):
        if form in _UNINFLECTED:
            if conjugation.startswith("ナ"):  # Sudachi reads 静かだ as 静か and a copula
                spelling, fine = spelling.removesuffix("だ"), conjugation
            entries[fold(spelling), coarse == "動詞"].append({f"{coarse}-{fine}", *_tags_in(notes)})
    return {
        headword: {tag: sum(tag in tags for tags in own) / len(own) for tag in set().union(*own)}
        for headword, own in entries.items()
    }


def _is_read_as_potential(word: Word) -> bool:
    """Sudachi normalises 炊ける to 炊く, although it is also an intransitive verb of its own."""
    is_in_kana = "ぁ" <= word.lemma[0] <= "ゖ"  # then its stem may spell another word
    is_potential = word.inflection.startswith("下一段") and word.lemma[:-2] == word.norm[:-1] != ""
    return is_potential and not is_in_kana


def read_word_tags(path: Path, known: Sequence[str]) -> dict[str, Tags]:
    """By the model's features: for the `known` normalised forms, and for the dictionary's own words."""
    tags_of = _read(path)
    words = {
        headword: read[0][0]
        for headword, read in zip(tags_of, words_of([text for text, _ in tags_of]), strict=True)
        if len(read) == 1 and read[0][0].tag.startswith("動詞") == headword[1]
    }
    # A normalised form that the dictionary lacks gets the tags of its first other spelling.
    spelled = {word_features(word)[0]: headword for headword, word in reversed(words.items())}
    found = {}
    for feature in dict.fromkeys([*known, *spelled]):
        norm, _, coarse = feature.removeprefix("norm=").rpartition("/")
        own = (norm, coarse == "動詞")
        headword = own if own in tags_of else spelled.get(feature)
        if headword and coarse not in _FUNCTION_WORDS:
            found[feature] = tags_of[headword]
    for headword, word in words.items():
        if _INTRANSITIVE in tags_of[headword] and _is_read_as_potential(word):
            # A word's features are added up, so its surface gets the difference.
            wanted, of_norm = tags_of[headword], found[word_features(word)[0]]
            change = {tag: wanted.get(tag, 0) - of_norm.get(tag, 0) for tag in wanted | of_norm}
            found[f"surface={word.lemma}"] = found[f"surface={word.lemma[:-1]}"] = change
    return found


def tag_vectors(word_tags: Mapping[str, Tags]) -> tuple[list[str], Floats]:
    """The features, and a column for each tag."""
    counts = Counter(tag for tags in word_tags.values() for tag in tags)
    names = sorted(tag for tag, count in counts.items() if count >= _MIN_WORDS)
    rows = [[tags.get(name, 0) for name in names] for tags in word_tags.values()]
    return list(word_tags), _TAG_SIZE * np.array(rows, np.float32).reshape(len(rows), len(names))


def beings(word_tags: Mapping[str, Tags]) -> dict[str, str]:
    """The features of nouns for people, and for animals that are no food, each with its kind."""
    return {
        feature: kind
        for feature, tags in word_tags.items()
        for kind in _BEINGS
        if tags.get(kind, 0) > 0.5 and tags.keys().isdisjoint(_FOOD)
    }
