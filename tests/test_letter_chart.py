import random
from collections import Counter

import nltk
import pytest

from spacy_kakariuke._grammar import letter_chart as _letter_chart
from spacy_kakariuke.errors import InputError
from spacy_kakariuke.grammar import ContextFreeGrammar, read_letter_string

# Fig. 5 is missing from the scan. Section 3 traces the parse: `can` and `produce` have two categories
# each, and two verb phrases over `can produce finely` are aggregated.
PAPER = """cfg 1
S -> N VP
VP -> AV V ADV | V N ADV
N -> 'they' | 'produce'
AV -> 'can'
V -> 'can' | 'produce'
ADV -> 'finely'
"""


def as_tuples(tree):
    return tree if isinstance(tree, str) else (tree.label(), *map(as_tuples, tree))


def test_they_can_produce_finely():
    letters = ContextFreeGrammar(PAPER).parse(["they", "can", "produce", "finely"])
    assert (
        letters
        == "(S (N they) (VP (OR (V can) (N produce) (ADV finely)) (OR (AV can) (V produce) (ADV finely))))"
    )
    assert len(read_letter_string(letters)) == 2


def test_k_visits_the_spans_between():
    """At c, arcs end from 0 and from 1. Going straight to 0 would lose the tree through X."""
    grammar = ContextFreeGrammar("cfg 1\nS -> 'a' X | 'a' 'b' 'c'\nX -> 'b' 'c'")
    assert len(read_letter_string(grammar.parse(["a", "b", "c"]))) == 2


def test_agrees_with_nltk():
    outcomes = Counter()
    for seed in range(400):
        chance = random.Random(seed)
        lengths = [1, 1, 2, 2, 2, 3] + [0] * (seed % 4 == 0)
        symbols = ["S", "A", "B", "'x'", "'y'"]
        text = "\n".join(
            f"{upper} -> {' '.join(chance.choices(symbols, k=chance.choice(lengths)))}"
            for upper in "SSSAABB"
        )
        text += "\nA -> 'x'\nB -> 'y'"
        try:
            ours = ContextFreeGrammar("cfg 1\n" + text)
        except InputError as error:
            assert "cycle" in str(error)
            continue
        theirs = nltk.ChartParser(nltk.CFG.fromstring(text))
        for _ in range(5):
            words = chance.choices("xy", k=chance.randint(1, 4))
            letters = ours.parse(words)
            found = read_letter_string(letters) if letters else []
            assert Counter(found) == Counter(set(map(as_tuples, theirs.parse(words))))
            outcomes[min(len(found), 2)] += 1
    assert min(outcomes[n] for n in range(3)) > 40


@pytest.mark.parametrize("word", ["(", ")", "&1B", "OR", "%28", "a b", "(OR x)", "&", "\\"])
def test_words_are_never_taken_for_structure(word):
    grammar = ContextFreeGrammar(f"cfg 1\nS -> OR B\nOR -> '{word}'\nB -> '{word}'")
    assert read_letter_string(grammar.parse([word, word])) == [("S", ("OR", word), ("B", word))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> A\nA -> S | 'x'", r"g:\d: unary rules form a cycle"),
        ("S -> S A | 'x'\nA ->", "g:2: unary rules form a cycle"),
        ("S -> NP", "g:2: `NP` has no rule"),
        ("S 'x'", "g:2: expected CATEGORY"),
        ("S -> 'x", "g:2: a quotation mark is not closed"),
    ],
)
def test_mistakes_get_their_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        ContextFreeGrammar("cfg 1\n" + text, "g")


def test_strings_past_the_limit_are_refused():
    with pytest.raises(InputError, match=f"{_letter_chart.MAX_LETTERS:,} letters"):
        ContextFreeGrammar("cfg 1\nS -> S S | 'x'").parse(["x"] * 40)


@pytest.mark.parametrize("text", ["(S a", "(S a))", "()", "a b", "(S (OR a) b)", "(OR a)", ""])
def test_malformed_strings_are_refused(text):
    with pytest.raises(InputError):
        read_letter_string(text)
