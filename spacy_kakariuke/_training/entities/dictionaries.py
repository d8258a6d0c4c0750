"""Make the gazetteer from Sudachi's dictionary, the Juman dictionary, and lists of names.

Sudachi's long units tell where a name starts and ends. Juman's entries tell what it names: those that
come from Wikipedia have a hypernym, such as 企業 or 競走馬. What is known of one spelling is passed on to
its redirects, to its other spellings and to its synonyms.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..._files.decoding import read_lines
from ..._model.entities.gazetteer import Gazetteer
from ..._model.features import fold
from ..._text.sudachi import open_dictionary
from ...errors import InputError, PipelineError

JUMAN_FILES = ("ContentW.csv", "Noun.koyuu.csv", "Wikipedia.csv")
_JUMAN_FIELDS = 11
# Most of Sudachi's places are addresses, which their suffixes give away.
_ADDRESS = re.compile(".+[都道府県市区郡町村].{2,}|.{2,}[市区郡町].+")
_KANJI = re.compile("[一-鿿]+")

Clues = dict[str, set[str]]
Lists = Mapping[str, list[str]]


def _juman_nouns(folder: Path) -> Iterator[tuple[str, str, dict[str, str]]]:
    for path in (folder / name for name in JUMAN_FILES):
        for number, line in enumerate(read_lines(path, "utf-8"), 1):
            fields = line.split(",", _JUMAN_FIELDS - 1)
            if len(fields) < _JUMAN_FIELDS:
                cause = f"a line of the Juman dictionary has {_JUMAN_FIELDS} fields"
                raise InputError(cause, path, number)
            if fields[4] == "名詞":
                notes = dict(note.partition(":")[::2] for note in fields[-1].split())
                yield fields[0], fields[5], notes


def read_lists(path: Path) -> dict[str, list[str]]:
    """Lines of a label, a colon, and items with 、 between them."""
    lists: dict[str, list[str]] = defaultdict(list)
    for number, line in enumerate(read_lines(path, "utf-8"), 1):
        if line.strip() and not line.startswith("#"):
            label, _, items = line.partition(":")
            if not items.strip():
                raise InputError("expected a label, a colon and a list", path, number)
            lists[label.strip()] += items.strip().split("、")
    return dict(lists)


def _class_of(hypernym: str, class_of_ending: Mapping[str, str]) -> str | None:
    endings = (fold(hypernym)[at:] for at in range(len(hypernym)))
    return next(filter(None, map(class_of_ending.get, endings)), None)


def _read_juman(folder: Path, endings: Lists) -> tuple[Clues, dict[str, str]]:
    """The clues, and the class of each spelling that has a hypernym."""
    class_of_ending = {fold(ending): label for label, own in endings.items() for ending in own}
    clues: Clues = defaultdict(set)
    classes, redirects = {}, {}
    for text, part, notes in _juman_nouns(folder):
        if "自動獲得" not in notes:
            clues[fold(text)].add(f"Juman:{part}")
            if category := notes.get("カテゴリ"):
                clues[fold(text)].add(f"category:{category.partition(';')[0]}")
            continue
        clues[fold(text)].add(f"Wikipedia:{part}")
        if label := _class_of(notes.get("Wikipedia上位語", "").partition("/")[0], class_of_ending):
            classes[text] = label
        if target := notes.get("Wikipediaリダイレクト"):
            redirects[text] = target
    for text, label in classes.items():
        clues[fold(text)].add(f"Is:{label}")
    for text, target in redirects.items():
        if target in classes:
            clue = f"Is:{classes[target]}"
        elif target.endswith(f"・{text}"):
            clue = "Redirect:surname"
        else:  # a title often ends in its own hypernym
            clue = f"Redirect:{_class_of(target, class_of_ending)}"
        clues[fold(text)].add(clue)
        clues[fold(target)].add("Redirect:title")
    return clues, classes


def _add_sudachi(clues: Clues) -> None:
    dictionary = open_dictionary()
    if not hasattr(dictionary, "entries"):
        raise PipelineError("listing Sudachi's dictionary needs SudachiPy 0.7 or later")
    alike: dict[object, set[str]] = defaultdict(set)
    for entry in dictionary.entries():
        part = entry.part_of_speech()
        if part[0] != "名詞" or part[1] == "数詞":
            continue
        text, is_name = fold(entry.surface()), part[1] == "固有名詞"
        if part[2] == "地名" and text not in clues and _ADDRESS.fullmatch(text):
            continue
        clues[text].add(f"Sudachi:{'-'.join(part[2:4])}" if is_name else "Sudachi:普通名詞")
        if is_name and part[2] == "一般":
            for key in (entry.normalized_form(), *entry.synonym_group_ids()):
                alike[key].add(text)
    for texts in alike.values():
        known = {
            text: {c for c in clues[text] if c.startswith(("Is:", "Listed:"))} for text in texts
        }
        shared = next((known[text] for text in sorted(texts) if known[text]), set())
        for text in texts:
            clues[text] |= known[text] or shared


def _is_plain_name(text: str, clues: set[str]) -> bool:
    is_place = clues == {"Sudachi:地名-一般"} and len(text) > 3 and bool(_KANJI.fullmatch(text))
    return is_place or (len(clues) == 1 and clues <= {"Sudachi:人名-姓", "Sudachi:人名-名"})


def read_dictionaries(juman: Path, endings: Lists, names: Lists) -> tuple[Gazetteer, Lists]:
    """The gazetteer, and Juman's names in each class.

    `juman` is the folder of JUMAN_FILES, `endings` lists how the hypernyms of each class end, and
    `names` has more names of each type.
    """
    clues, classes = _read_juman(juman, endings)
    for label, own in names.items():
        for name in own:
            clues[fold(name)].add(f"Listed:{label}")
    _add_sudachi(clues)
    classed: dict[str, list[str]] = defaultdict(list)
    for text, label in classes.items():
        if "Sudachi:普通名詞" not in clues[fold(text)]:
            classed[label].append(text)
    # A word's own tag says as much, and they are a third of all entries.
    kept = {text: own for text, own in clues.items() if not _is_plain_name(text, own)}
    return Gazetteer.of(kept), dict(classed)
