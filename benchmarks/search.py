"""The papers' claims about their algorithms, measured.

    python benchmarks/search.py [CORPUS...]

With corpora, also Hirakawa's experiment on their dev splits. With KLUE-DP, what packing saves
on its sentences.
"""

import sys
import time
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np

import spacy_kakariuke
from spacy_kakariuke._engine.korean.chart import BEAM, DEFAULT_STEPS, words_of_text
from spacy_kakariuke._grammar.word_chart import WordChart
from spacy_kakariuke._search.pairs import candidate_pairs
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke.grammar import Grammar, MorphemeChart
from spacy_kakariuke.rules import BunsetsuParseList, Word
from spacy_kakariuke.search import DependencyList, Graph, Relation, best_tree, branch_and_bound

RELATIONS = (Relation(), *(Relation(case=slot) for slot in ("ガ", "ヲ", "ニ")), Relation(gap="ヲ"))
DICTIONARY = {
    "見": [Word("見", "動詞-一般")],
    "させ": [Word("させ", "助動詞")],
    "さ": [Word("さ", "助動詞")],
    "せ": [Word("せ", "助動詞")],
}
LENGTHS, PROBLEMS = (5, 10, 15, 20), (5, 10, 25)
PAPER_SENTENCES = [
    "John i Bill kwa Susan ul po da",
    "John i Susan ul po ass da ko malha da",
    "arumdap n Mary eui chinku",
    "arumdap n Mary eui chinku eui chinku i Bill kwa Susan ul po da",
]


def random_graph(size: int) -> Graph:
    pairs = candidate_pairs(np.array([0, size]))
    weights = np.random.default_rng(0).normal(size=(len(pairs.heads), len(RELATIONS)))
    return Graph(size, pairs.dependents, pairs.heads, weights, RELATIONS)


def slope(name: str, sizes: list[int], run: Callable[[int], object]) -> None:
    """Of log time against log length."""
    times = []
    for size in sizes:
        starts = [time.process_time()]
        for _ in range(2):
            run(size)
            starts.append(time.process_time())
        times.append(np.diff(starts).min())
    print(f"{name:34} slope {np.polyfit(np.log(sizes), np.log(times), 1)[0]:.2f} over {sizes}")


def slopes() -> None:
    graphs = {size: random_graph(size) for size in (32, 64, 128, 1250, 2500, 5000)}
    slope("BL", [100, 200, 400], lambda n: BunsetsuParseList("見" + "させ" * n, DICTIONARY))
    slope(
        "DL, two readings each",
        [100, 200, 400],
        lambda n: DependencyList([[0, 1]] * n, lambda a, b: "c", ()),
    )
    slope(
        "DL, one reading each",
        [100, 200, 400],
        lambda n: DependencyList([[0]] * n, lambda a, b: "c", ()),
    )
    slope("weighted chart", [32, 64, 128], lambda n: best_tree(graphs[n]))
    slope("weighted chart, long sentences", [1250, 2500, 5000], lambda n: best_tree(graphs[n]))


def packing() -> None:
    grammar = Grammar.load(Path(__file__).parent.parent / "tests" / "data" / "kwon_yoon.grammar")
    for sentence in PAPER_SENTENCES:
        packed, plain = (
            MorphemeChart(grammar, sentence.split(), pack).edges for pack in (True, False)
        )
        print(
            f"packing: {plain} edges -> {packed}, {100 - 100 * packed / plain:.0f}% saved: {sentence}"
        )


def partial_problems(corpora: list[Path]) -> None:
    nlp = spacy_kakariuke.load(split_sentences=False)
    texts = [each.text for corpus in corpora for each in read_corpus(corpus, "dev")]
    graphs = [graph for doc in nlp.pipe(texts) for graph in nlp.get_pipe("kakariuke").graphs(doc)]
    optima = [best_tree(graph).score for graph in graphs]
    first_time = 0.0
    for safe_penalty, share in product((False, True), repeat=2):
        start = time.process_time()
        trees = [
            branch_and_bound(g, safe_penalty=safe_penalty, share_solutions=share) for g in graphs
        ]
        spent = time.process_time() - start
        first_time = first_time or spent
        counts = [tree.partial_problems for tree in trees]
        optimal = sum(
            t.status == "optimal" and abs(t.score - best) < 1e-9
            for t, best in zip(trees, optima, strict=True)
        )
        print(
            f"\nsection 5.1 {safe_penalty}, 5.2 {share}: {optimal} of {len(trees)} optimal, "
            f"{100 * np.mean(np.less(counts, 6)):.1f}% under six, {sum(counts)} in all, "
            f"at most {max(counts)}, time {spent / first_time:.2f}"
        )
        table = Counter(
            (bisect_left(LENGTHS, g.size), bisect_left(PROBLEMS, n))
            for g, n in zip(graphs, counts, strict=True)
        )
        print("bunsetsu    1-5   6-10  11-25    26+")
        for row, name in enumerate(("1-5", "6-10", "11-15", "16-20", "21+")):
            print(f"{name:8}" + "".join(f"{table[row, column]:7}" for column in range(4)))


def packing_of_korean(corpus: Path) -> None:
    """In the first chart that `--grammar ko --search morphemes` makes of each sentence."""
    grammar = Grammar.load("ko")
    edges = defaultdict(list)
    for sentence in read_corpus(corpus):
        chart = WordChart(grammar, *words_of_text(grammar, sentence.text), DEFAULT_STEPS, BEAM)
        for row in (bisect_left(LENGTHS, len(sentence.chunks)), len(LENGTHS) + 1):
            edges[row].append((chart.edges, float(chart.count_unpacked())))
    print("\npacking on Korean, medians\nwords  sentences  packed  unpacked  saved")
    for row, counts in sorted(edges.items()):
        name = ("1-5", "6-10", "11-15", "16-20", "21+", "all")[row]
        packed, plain = np.transpose(counts)
        print(
            f"{name:6}{len(counts):10}{np.median(packed):8.0f}{np.median(plain):10.0f}"
            f"{100 * np.median(1 - packed / plain):6.0f}%"
        )


if __name__ == "__main__":
    slopes()
    packing()
    korean = [Path(name) for name in sys.argv[1:] if "klue" in name.lower()]
    if japanese := [Path(name) for name in sys.argv[1:] if Path(name) not in korean]:
        partial_problems(japanese)
    for corpus in korean:
        packing_of_korean(corpus)
