"""Measure the parser of spaced text on corpora in the KNP format, spaced at their gold bunsetsu.

    python benchmarks/spaced.py corpora/KWDLC corpora/WikipediaAnnotatedCorpus

Each corpus is parsed as it is written, and again in hiragana from its own readings. Every parser is
new, so no piece is remembered from an earlier run. Times are the processor's, on one thread.
"""

import argparse
import time
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from spacy_kakariuke._core.batches import batched
from spacy_kakariuke._document.sentence import Sentence
from spacy_kakariuke._engine.engine import Engine
from spacy_kakariuke._engine.settings import Settings
from spacy_kakariuke._engine.spaced.one_reading import read_pieces
from spacy_kakariuke._engine.spaced.pieces import SpacedGrouper
from spacy_kakariuke._engine.spaced.segmenter import SpacedSegmenter
from spacy_kakariuke._engine.spaced.trees import SpacedTreeFinder
from spacy_kakariuke._engine.tokens.batch import Tokens
from spacy_kakariuke._engine.tokens.segmenter import SudachiSegmenter
from spacy_kakariuke._engine.trees.finder import TreeFinder
from spacy_kakariuke._learning.scoring import Tally
from spacy_kakariuke._model.model import BUNDLED, Model
from spacy_kakariuke._training.data.spacing import with_spaces
from spacy_kakariuke._training.reading_counts import CorpusWord, read_pronounced

BATCH = 200
# Juman's and Sudachi's tags, by prefix. The first that fits counts.
PARTS_OF_SPEECH = {
    "noun": ("名詞", "代名詞", "指示詞-名詞", "接尾辞-名詞", "記号", "未定義語"),
    "verb": ("動詞",),
    "adjective": ("形容詞", "形状詞", "接尾辞-形状詞", "接尾辞-形容詞性名詞"),
    "adverb": ("副詞", "指示詞-副詞"),
    "adnominal": ("連体詞", "指示詞-連体詞"),
    "conjunction": ("接続詞",),
    "interjection": ("感動詞",),
}


def part_of_speech(tag: str) -> str | None:
    return next((name for name, tags in PARTS_OF_SPEECH.items() if tag.startswith(tags)), None)


def head_part_of_speech(words: Sequence[CorpusWord]) -> str | None:
    """That of the last content word before any other word. As in our trees, 提出 heads 提出する."""
    found = None
    for word in words:
        own = part_of_speech(word.tag)
        if found and (own == "verb" or word.tag.startswith(("助", "判定詞"))):
            break
        found = own or found
    return found


class OneReading(SudachiSegmenter):
    """Sudachi alone, told where the pieces end."""

    def tokens(self, texts: Sequence[str], cuts: Sequence[Collection[int]] = ()) -> Tokens:
        return read_pieces(super().tokens, texts, cuts)


def engine(grammar: str | None, reads: bool, chooses: bool = False) -> Engine:
    """`reads` runs BL, and `chooses` DL as well."""
    settings = Settings(split_sentences=False, grammar=grammar)
    segmenter = SpacedSegmenter() if reads else OneReading()
    grouper = SpacedGrouper(None, settings)
    finder = (SpacedTreeFinder if chooses else TreeFinder)(Model(BUNDLED), settings)
    grouper.follow([segmenter])
    finder.follow([segmenter, grouper])
    return Engine([segmenter, grouper, finder])


PARSERS: dict[str, Callable[[], Engine]] = {
    "grammar, Sudachi's one reading": lambda: engine("ja", reads=False),
    "grammar, BL's heaviest reading": lambda: engine("ja", reads=True),
    "grammar, BL and DL": lambda: engine("ja", reads=True, chooses=True),
    "model, Sudachi's one reading": lambda: engine(None, reads=False),
    "model, BL's heaviest reading": lambda: engine(None, reads=True),
}


def measure(parser: Engine, golds: list[Sentence], heads: list[list[str | None]]) -> str:
    parser.documents(["じしょを よむ"])  # so that its files are read
    texts, began = [gold.text for gold in golds], time.process_time()
    parses = [
        one
        for batch in batched(texts, BATCH)
        for one in parser.documents(batch, with_morphemes=True, whole=True)
    ]
    seconds = time.process_time() - began
    tally, right, judged, trees = Tally(), 0, 0, 0
    for number, (gold, wanted) in enumerate(zip(golds, heads, strict=True)):
        found = parses[number].sentences[0]
        tally.add([gold], [found])
        trees += not found.defect()
        for part, morphemes in zip(wanted, found.morphemes, strict=False):
            root = next(morpheme for morpheme in morphemes if morpheme.is_root)
            right += part is not None and part == part_of_speech(root.spelling.tag)
            judged += part is not None
    figures = tally.figures()
    return (
        f"{figures['arc']:.1f} | {figures['case']:.1f} | {100 * right / judged:.1f} | "
        f"{trees} of {len(golds)} | {len(golds) / seconds:,.0f}"
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("corpora", nargs="+", type=Path)
    arguments.add_argument("--split", default="dev")
    given = arguments.parse_args()
    print("| corpus | text | parser | arc F1 | case F1 | head's POS | trees | sentences a second |")
    for corpus in given.corpora:
        sentences = list(read_pronounced(corpus, given.split))
        heads = [list(map(head_part_of_speech, bunsetsu)) for _, bunsetsu in sentences]
        for script, field in (("as written", "surface"), ("hiragana", "kana")):
            golds = [
                with_spaces(gold, ["".join(getattr(w, field) for w in words) for words in bunsetsu])
                for gold, bunsetsu in sentences
            ]
            for name, make in PARSERS.items():
                print(f"| {corpus.name} | {script} | {name} | {measure(make(), golds, heads)} |")


if __name__ == "__main__":
    main()
