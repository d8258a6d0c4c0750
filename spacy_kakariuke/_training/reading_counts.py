"""Count what weighs a reading of spaced text, from the train splits of corpora in the KNP format.

    python -m spacy_kakariuke._training.reading_counts CORPUS... --raw TEXT --output readings.json.gz

The words are Sudachi's, cut at the corpus's bunsetsu. They are read as the corpus reads them, where
it has the same word. Most pairs of an ending and a head are too rare for a corpus to show, so arcs
are also counted in raw text, by the bundled model.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, pairwise
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from .._core.batches import batches_of_texts
from .._core.files import replacing
from .._core.word import FULL_STOPS, Word
from .._document.sentence import Sentence
from .._engine.engine import make_engine
from .._engine.plan import make_plan
from .._engine.spaced.counts import (
    END,
    HIRAGANA,
    SENTENCE_END,
    START,
    Counts,
    ending,
    own_state,
    shared_state,
)
from .._engine.tokens.segmenter import SudachiSegmenter
from .._files.decoding import read_lines
from .._formats.reading import read_trees
from .._rules.rules import Rules, root_of
from .data.corpus import corpus_files

_KANA = re.compile("[ぁ-ゖー]+")
_FOUND_ANYWAY = re.compile("[^ぁ-ゖ一-鿿]+")  # Sudachi finds katakana, digits and letters unaided
_MORPHEME_FIELDS = 11
# A word has a state of its own if it is seen this often.
_FREQUENT_FUNCTION_WORD, _FREQUENT_WORD = 10, 100
_FREQUENT_HEAD = 40
_RAW_LINES = 80_000  # of each file


class CorpusWord(NamedTuple):
    surface: str
    kana: str  # in hiragana; the surface, if the corpus gives no other reading
    tag: str  # Juman's: 名詞-サ変名詞


def read_pronounced(corpus: Path, split: str) -> Iterator[tuple[Sentence, list[list[CorpusWord]]]]:
    """Each sentence with the corpus's own words of each bunsetsu, if they spell it."""
    for file in corpus_files(corpus, split):
        for sentence, bunsetsu in zip(read_trees(file, "knp"), _corpus_words(file), strict=True):
            spelled = ["".join(word.surface for word in words) for words in bunsetsu]
            if spelled and spelled == list(map(sentence.text_of, sentence.chunks)):
                yield sentence, bunsetsu


def _corpus_words(file: Path) -> Iterator[list[list[CorpusWord]]]:
    bunsetsu: list[list[CorpusWord]] = []
    for line in read_lines(file):
        fields = line.rstrip("\r\n").split(" ")
        if fields == ["EOS"]:
            yield bunsetsu
            bunsetsu = []
        elif bunsetsu and len(fields) >= _MORPHEME_FIELDS and fields[4].isdigit():
            surface, kana = (field.replace("\\␣", " ") for field in fields[:2])
            kana = (kana.partition("/")[0] or surface).translate(HIRAGANA)
            bunsetsu[-1].append(CorpusWord(surface, kana, f"{fields[3]}-{fields[5]}"))
        elif fields[0] == "*":
            bunsetsu.append([])


def _pronounced_words(
    segmenter: SudachiSegmenter, sentence: Sentence, bunsetsu: list[list[CorpusWord]]
) -> list[list[tuple[Word, str]]]:
    """Sudachi's words of each bunsetsu, without the final full stop, which no parser is shown."""
    given = [word for words in bunsetsu for word in words]
    edges = pairwise(accumulate((len(word.surface) for word in given), initial=0))
    kana_of = {span: word.kana for span, word in zip(edges, given, strict=True)}
    starts = {chunk.start for chunk in sentence.chunks}
    table = segmenter.tokens([sentence.text], [starts]).table
    found: list[list[tuple[Word, str]]] = []
    for token, entry in enumerate(table.entries):
        span = (table.start(token), table.end(token))
        found += [[]] * (span[0] in starts)
        spellings = (kana_of.get(span, ""), entry.reading.translate(HIRAGANA))
        is_mark = entry.word.tag.startswith(("補助記号", "空白"))
        found[-1].append(
            (entry.word, "" if is_mark else next(filter(_KANA.fullmatch, spellings), ""))
        )
    if len(found[-1]) > 1 and found[-1][-1][0].surface in FULL_STOPS:
        found[-1].pop()
    return found


def _model_labelled_arcs(texts: Iterable[str]) -> Iterator[tuple[str, str]]:
    engine = make_engine(make_plan({}))
    for batch in batches_of_texts(texts):
        analysis = engine.analyse_whole(batch)
        phrases, heads = analysis.groups.phrases(), analysis.trees.tree()[0].tolist()
        for phrase, head in zip(phrases, heads, strict=True):
            if head >= 0:
                yield ending(*phrase), phrases[head].words[phrases[head].root].norm


def count_readings(
    sentences: Iterable[tuple[Sentence, list[list[CorpusWord]]]], raw_texts: Iterable[str] = ()
) -> Counts:
    """It takes time linear in the corpus and the raw text."""
    segmenter, rules = SudachiSegmenter(hides_markup=False), Rules.load()
    words: Counter[tuple[Word, str]] = Counter()
    arcs = Counter(_model_labelled_arcs(raw_texts))
    phrases: list[tuple[Sequence[Word], str]] = []
    for sentence, given in sentences:
        pronounced = _pronounced_words(segmenter, sentence, given)
        if sentence.defect() or len(pronounced) != len(sentence.chunks):
            continue
        bunsetsu = [[word for word, _ in spelled] for spelled in pronounced]
        roots = [root_of(rules, own) for own in bunsetsu]
        for spelled, own, root, chunk in zip(
            pronounced, bunsetsu, roots, sentence.chunks, strict=True
        ):
            words.update(spelled)
            phrases.append((own, END if chunk.head >= 0 else SENTENCE_END))
            if chunk.head >= 0:
                arcs[ending(own, root), bunsetsu[chunk.head][roots[chunk.head]].norm] += 1
    kept = {
        (word, kana): count
        for (word, kana), count in words.items()
        if count > 1 or not _FOUND_ANYWAY.fullmatch(word.surface)
    }
    return Counts(kept, _transitions(phrases), _with_frequent_heads(arcs))


def _transitions(phrases: list[tuple[Sequence[Word], str]]) -> Counter[tuple[str, str]]:
    seen = Counter(own_state(word) for words, _ in phrases for word in words)

    def state(word: Word) -> str:
        least = _FREQUENT_FUNCTION_WORD if word.tag.startswith("助") else _FREQUENT_WORD
        return own_state(word) if seen[own_state(word)] >= least else shared_state(word)

    return Counter(
        pair for words, end in phrases for pair in pairwise([START, *map(state, words), end])
    )


def _with_frequent_heads(arcs: Counter[tuple[str, str]]) -> Counter[tuple[str, str]]:
    """The other heads become one, with no name."""
    heads = Counter(head for _, head in arcs.elements())
    return Counter(
        (dependent, head if heads[head] >= _FREQUENT_HEAD else "")
        for dependent, head in arcs.elements()
    )


def main(
    corpora: Annotated[list[Path], typer.Argument(help="Folders with `knp/` and `id/`.")],
    output: Annotated[Path, typer.Option("--output", "-o")],
    raw: Annotated[list[Path] | None, typer.Option(help="Raw text, for more arcs.")] = None,
) -> None:
    """Count the words, neighbours and arcs of the corpora's train splits."""
    counts = count_readings(
        (pair for corpus in corpora for pair in read_pronounced(corpus, "train")),
        (line for file in raw or () for line in islice(read_lines(file), _RAW_LINES)),
    )
    with replacing(output) as file:
        file.write(counts.to_bytes())


if __name__ == "__main__":
    typer.run(main)
