"""The bundled head of context, from gold documents, model-labelled passages and raw text."""

import json
import random
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

from spacy.util import minibatch

from ..._engine.arguments.finder import ArgumentFinder
from ..._engine.bunsetsu.grouper import Grouper
from ..._engine.engine import Engine
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._engine.trees.finder import TreeFinder
from ..._files.decoding import read_lines
from ..._learning.lessons import Lesson, Slot
from ..._model.context_weights import NAME
from ..._model.model import Model
from ..._model.weights import Weights
from ...errors import InputError
from ..fitting.context import ContextSchedule, corpus_lessons, train_context
from ..synthetic.omissions import self_labelled

_GOLD = ("KWDLC", "WikipediaAnnotatedCorpus")
_LABELS = "labels/subjects.jsonl"
_CROPS = 3  # of each model-labelled passage
# How many lessons each raw file gives. The lines that `_HELD_OUT` lists are kept for measuring.
_QUOTAS = {
    "documents/news.jsonl.gz": 1100,
    "documents/stories.jsonl.gz": 1700,
    "unlabelled/laws.txt.gz": 200,
}
_HELD_OUT = "labels/held_out.json"
_PASSAGE_CHARACTERS = 1500
_PASSES = 3  # over a raw file, at most
_SEED = 0


def _texts(path: Path) -> list[str]:
    lines = [line.rstrip("\n") for line in read_lines(path)]
    return [json.loads(line)["text"] for line in lines] if ".jsonl" in path.name else lines


def labelled_lessons(labels: Path, corpora: Path) -> list[Lesson]:
    """Each line names a passage of a raw file, and has items [character, slot, answers...]."""
    texts, lessons = cache(_texts), []
    for number, line in enumerate(read_lines(labels), 1):
        try:
            passage = json.loads(line)
            text = texts(corpora / passage["file"])[passage["line"]][
                passage["start"] : passage["end"]
            ]
            slots = [Slot(at, name, tuple(answers)) for at, name, *answers in passage["items"]]
            if len(text) != passage["end"] - passage["start"]:
                raise ValueError("its file is not the one that was labelled")
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"not a labelled passage ({error})", labels, number) from None
        lessons.append(Lesson(text, slots))
    return lessons


def cropped(lesson: Lesson, chance: random.Random) -> Lesson:
    """From a later sentence on, as if the document began there. A slot that loses its answer is left out."""
    starts = [match.end() for match in re.finditer(r"。(?![」』）)])\s*", lesson.text)][:-1]
    start = chance.choice(starts or [0])
    slots = []
    for slot in lesson.slots:
        kept = [one for one in slot.answers if isinstance(one, str) or one >= start]
        if slot.at >= start and (kept or not slot.answers):
            answers = tuple(one if isinstance(one, str) else one - start for one in kept)
            slots.append(slot._replace(at=slot.at - start, answers=answers))
    return Lesson(lesson.text[start:], slots)


def raw_lessons(weights: Weights, texts: Sequence[str], chance: random.Random) -> Iterator[Lesson]:
    """From one passage of each text, in a random order."""
    model = Model("the tree weights", weights)
    engine = Engine([SudachiSegmenter(), Grouper(model), TreeFinder(model), ArgumentFinder(model)])
    for batch in minibatch(chance.sample(texts, len(texts)), 16):
        passages = []
        for text in batch:
            start = (
                text.rfind("\n", 0, chance.randint(0, max(len(text) - _PASSAGE_CHARACTERS, 0))) + 1
            )
            passages.append(text[start : text.rfind("。", start, start + _PASSAGE_CHARACTERS) + 1])
        for passage, document in zip(passages, engine.documents(passages), strict=True):
            yield from self_labelled(passage, document.sentences, chance)


def build_head(weights: Weights, corpora: Path, work: Path, say: Callable[[str], None]) -> bytes:
    """The weights must have an argument scorer."""
    chance, gold = random.Random(_SEED), [corpora / name for name in _GOLD]
    labelled = labelled_lessons(corpora / _LABELS, corpora)
    lessons = [*labelled, *(cropped(one, chance) for one in labelled for _ in range(_CROPS))]
    lessons = [*corpus_lessons(gold, "train"), *(lesson for lesson in lessons if lesson.slots)]
    held_out = json.loads((corpora / _HELD_OUT).read_bytes())
    for name, quota in _QUOTAS.items():
        barred = set(held_out.get(name, ()))
        texts = [text for line, text in enumerate(_texts(corpora / name)) if line not in barred]
        lessons += islice(raw_lessons(weights, texts * _PASSES, chance), quota)
    fresh, dev = replace(weights, heads={}), corpus_lessons(gold, "dev")
    return train_context(fresh, lessons, dev, ContextSchedule(), _SEED, say).heads[NAME]
