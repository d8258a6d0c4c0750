"""What dictionaries say of words: which verbs take an object, which nouns are alive, and so on.

It reads the Juman dictionary's CSV for MeCab, and EDICT. Their tags become frozen word vectors.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._core.arrays import Floats
from .._core.word import Word
from .._model.features import fold, word_features
from .._text.decoding import read_lines
from ..errors import InputError
from .drafts import words_of

Tags = dict[str, float]  # each with the share of the word's entries that have it

_JUMAN_FIELDS = 11
_UNINFLECTED = ("*", "基本形")
_EDICT_LINE = re.compile(r"(\S+) (?:\[\S+\] )?/(.*)")
_EDICT_TAGS = re.compile(r"(?:^|/)\(([a-z][\w,-]*)\)")
_FUNCTION_WORDS = ("助詞", "助動詞", "補助記号", "空白")
_BEINGS = ("カテゴリ:人", "カテゴリ:動物")
_FOOD = ("カテゴリ:人工物-食べ物", "ドメイン:料理・食事")
_TAG_SIZE = 0.4  # a word has about six tags, and the other frozen vectors have a length of 1
_MIN_WORDS = 30  # a tag that fewer words have cannot be learnt


class Entry(NamedTuple):
    spelling: str
    is_verb: bool
    is_common: bool
    tags: frozenset[str]


def _juman_tags(notes: str) -> Iterator[str]:
    for note in notes.split():
        name, _, values = note.partition(":")
        if name in ("カテゴリ", "ドメイン", "自他動詞"):
            for value in values.split(";"):
                yield f"{name}:{value.partition(':')[0]}"
        elif name != "代表表記":
            yield name


def _read_juman(path: Path) -> Iterator[Entry]:
    for number, line in enumerate(read_lines(path, "utf-8"), 1):
        fields = line.split(",", _JUMAN_FIELDS - 1)
        if len(fields) < _JUMAN_FIELDS:
            raise InputError(
                f"a line of the Juman dictionary has {_JUMAN_FIELDS} fields", path, number
            )
        spelling, _, _, _, coarse, fine, kind, form, _, _, notes = fields
        if form in _UNINFLECTED:
            # Sudachi reads 静かだ as 静か and a copula.
            spelling = spelling.removesuffix("だ") if kind.startswith("ナ") else spelling
            tags = {f"{coarse}-{fine}", kind * kind.startswith("ナ"), *_juman_tags(notes)} - {""}
            yield Entry(spelling, coarse == "動詞", True, frozenset(tags))


def _read_edict(path: Path) -> Iterator[Entry]:
    for number, line in enumerate(read_lines(path, "euc-jp"), 1):
        if not (found := _EDICT_LINE.fullmatch(line.strip())):
            raise InputError("a line of EDICT is WORD [READING] /GLOSS/", path, number)
        tags = frozenset(",".join(_EDICT_TAGS.findall(found[2])).split(",")) - {""}
        is_verb = any(tag.startswith(("v1", "v5", "vk", "vz", "vs-")) for tag in tags)
        yield Entry(found[1], is_verb, "/(P)/" in line, tags)


def _is_potential(word: Word) -> bool:
    """Sudachi normalises 割れる to 割る, although it is also an intransitive verb of its own."""
    return word.inflection.startswith("下一段") and word.lemma[:-2] == word.norm[:-1] != ""


def _mean(entries: Sequence[Entry]) -> Tags:
    kept = [entry for entry in entries if entry.is_common] or entries
    counts = Counter(tag for entry in kept for tag in entry.tags)
    return {tag: count / len(kept) for tag, count in counts.items()}


def _tags_by_feature(entries: Iterable[Entry], known: Sequence[str]) -> dict[str, Tags]:
    """For the known normalised forms, and for those of the dictionary's verbs and common words."""
    by_spelling: dict[tuple[str, bool], list[Entry]] = defaultdict(list)
    for entry in entries:
        by_spelling[fold(entry.spelling), entry.is_verb].append(entry)
    common = [
        key
        for key, own in by_spelling.items()
        if any(entry.is_common or entry.is_verb for entry in own)
    ]
    words = [
        (key, read[0][0])
        for key, read in zip(common, words_of([spelling for spelling, _ in common]), strict=True)
        if len(read) == 1 and read[0][0].tag.startswith("動詞") == key[1]
    ]
    # A normalised form that the dictionary lacks gets the tags of another spelling.
    other_spelling = {word_features(word)[0]: key for key, word in reversed(words)}
    found = {}
    for feature in dict.fromkeys([*known, *other_spelling]):
        norm, _, coarse = feature.removeprefix("norm=").rpartition("/")
        own = (norm, coarse == "動詞")
        key = own if own in by_spelling else other_spelling.get(feature)
        if key and coarse not in _FUNCTION_WORDS:
            found[feature] = _mean(by_spelling[key])
    for key, word in words:
        if _is_potential(word) and not "ぁ" <= word.lemma[0] <= "ゖ":
            # The two features are added up, so the surface gets the difference.
            own_tags, of_norm = _mean(by_spelling[key]), found[word_features(word)[0]]
            if {"vi", "自他動詞:他"} & own_tags.keys():
                change = {t: own_tags.get(t, 0) - of_norm.get(t, 0) for t in own_tags | of_norm}
                found[f"surface={word.lemma}"] = found[f"surface={word.lemma[:-1]}"] = change
    return found


class Dictionaries:
    """`known` are the features of normalised forms that should get tags even if they are rare."""

    def __init__(self, paths: Sequence[Path], known: Sequence[str]) -> None:
        self._tags: dict[str, Tags] = defaultdict(dict)
        self.nouns: list[str] = []  # compounds among them
        for path in paths:
            entries = list(_read_juman(path) if path.suffix == ".csv" else _read_edict(path))
            self.nouns += [entry.spelling for entry in entries if entry.tags == {"n"}]
            for feature, tags in _tags_by_feature(entries, known).items():
                self._tags[feature] |= tags

    def vectors(self) -> tuple[list[str], Floats]:
        """The features, and a column for each tag."""
        counts = Counter(tag for tags in self._tags.values() for tag in tags)
        names = sorted(tag for tag, count in counts.items() if count >= _MIN_WORDS)
        rows = [[tags.get(name, 0) for name in names] for tags in self._tags.values()]
        return list(self._tags), _TAG_SIZE * np.array(rows, np.float32).reshape(
            len(rows), len(names)
        )

    def beings(self) -> dict[str, str]:
        """The features of nouns for people, and for animals that are no food, each with its kind."""
        return {
            feature: kind
            for feature, tags in self._tags.items()
            for kind in _BEINGS
            if tags.get(kind, 0) > 0.5 and tags.keys().isdisjoint(_FOOD)
        }
