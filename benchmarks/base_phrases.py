"""The figures of base phrases in docs/knp.md, from raw text.

python benchmarks/base_phrases.py SPLIT CORPUS...
"""

import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spacy_kakariuke._document.sentence import Sentence
from spacy_kakariuke._formats.mecab import Mecab
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke._training.data.corpus import read_corpus


def facts(sentence: Sentence, is_divided: bool) -> dict[str, set[Any]]:
    """Offsets count the characters that are not white space."""
    chunks = sentence.chunks
    units = [part for chunk in chunks for part in chunk.base_phrases] if is_divided else chunks
    spans = [
        tuple(len("".join(sentence.text[:at].split())) for at in (unit.start, unit.end))
        for unit in units
    ]
    heads = [unit.head for unit in units]
    return {
        "boundary": {start for start, _ in spans} - {0},
        "base phrase": set(spans),
        "arc": {(spans[n], spans[head]) for n, head in enumerate(heads) if 0 <= head < len(spans)},
    }


def figures(gold: Iterable[Sentence], parsed: Iterable[Sentence], is_divided: bool) -> str:
    right: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for sentence, parse in zip(gold, parsed, strict=True):
        found = facts(parse, is_divided)
        for kind, wanted in facts(sentence, True).items():
            right[kind] += len(wanted & found[kind])
            total[kind] += len(wanted) + len(found[kind])
    return ", ".join(f"{kind} F1 {200 * right[kind] / total[kind]:.1f}" for kind in total)


def main(split: str, corpus: Path) -> None:
    gold = list(read_corpus(corpus, split))
    engine = open_engine({"split_sentences": False, "base_phrases": True})
    documents = engine.documents([sentence.text for sentence in gold], whole=True)
    parsed = [document.sentences[0] for document in documents]
    print(corpus.name, split)
    print("  bunsetsu, undivided:", figures(gold, parsed, False))
    print("  Sudachi's tokens:", figures(gold, parsed, True))
    print("  Juman's tokens:", figures(gold, map(Mecab("JUMAN").retokenize, parsed), True))


if __name__ == "__main__":
    for each in sys.argv[2:]:
        main(sys.argv[1], Path(each))
