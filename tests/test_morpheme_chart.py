"""Kwon and Yoon's examples, by their numbers.

The figures that held (4), (5), (6), (10) and (11) are missing from the scan. Those sentences are
rebuilt from what the text says of them: its glosses, and which morpheme governs which.
"""

import random

import pytest
from conftest import DATA
from hypothesis import given
from hypothesis import strategies as st

from spacy_kakariuke.errors import InputError
from spacy_kakariuke.grammar import Features, Grammar, MorphemeChart, unify

GRAMMAR = Grammar.load(DATA / "kwon_yoon.grammar")


def readings(sentence, **options):
    words = sentence.replace("-", " ").split()
    return [
        {(words[link.dependent], words[link.governor], link.slot) for link in each.links}
        | {(None, words[predicate], slot) for predicate, slot in each.dropped}
        for each in MorphemeChart(GRAMMAR, words, **options)
    ]


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("John-i Susan-ul po-da", 1),  # (1)
        ("Susan-ul John-i po-da", 1),  # (2)
        ("John-i Bill-kwa Susan-ul po-da", 2),  # (3)
        ("John-i Susan-ul Bill-kwa po-da", 1),  # (4)
        ("John-un Susan-ul po-da", 1),  # (5)
        ("John-i Susan-un po-da", 1),  # (6)
        ("John-i Susan-ul po-ass-da-ko malha-da", 2),  # (7)
        ("sajen se kwon", 1),  # (8) i
        ("se kwon", 1),  # (8) ii
        ("sajen kwon", 0),  # (8) iii
        ("se sajen kwon", 0),  # (8) iv
        ("arumdap-n Mary-eui chinku", 2),  # (9)
        ("John-i kulko Susan-ul po-ji an-da", 1),  # (10), with kulko in each place
        ("kulko John-i Susan-ul po-ji an-da", 1),
        ("John-i Susan-ul kulko po-ji an-da", 1),
        ("John-i Susan-ul po-ji kulko an-da", 1),
        ("John-i kulko Susan-ul po-da", 0),  # a co-occurrence feature is left
        ("John-i Susan-ul kulko Bill-i po-da-ko malha-da", 0),
        ("sajen se mari", 0),  # the wrong classifier
        ("sajen-i Susan-ul po-da", 0),  # the subject is not animate
        ("John-i Bill-i po-da", 0),
        ("John-i Susan-eui po-da", 0),  # eui depends only on a noun
        ("i Susan-ul po-da", 0),  # a bound morpheme that governs nothing
        ("John-un Susan-un po-da", 2),
        ("sajen-un Susan-un po-da", 1),
    ],
)
def test_number_of_readings(sentence, count):
    assert len(readings(sentence)) == len(readings(sentence, pack=False)) == count


def test_word_order_does_not_change_the_meaning():
    assert readings("John-i Susan-ul po-da") == readings("Susan-ul John-i po-da")


def test_topics_get_the_free_case():
    assert ("un", "po", "subj") in readings("John-un Susan-ul po-da")[0]
    assert ("un", "po", "obj") in readings("John-i Susan-un po-da")[0]


def test_one_subject_is_dropped():
    found = readings("John-i Susan-ul po-ass-da-ko malha-da")
    assert sorted(each[1:] for reading in found for each in reading if each[0] is None) == [
        ("malha", "subj"),
        ("po", "subj"),
    ]


def test_a_temporary_link_is_replaced_and_crosses():
    (reading,) = readings("John-i kulko Susan-ul po-ji an-da")
    assert {("kulko", "an", None), ("i", "po", "subj")} <= reading and (
        "kulko",
        "po",
        None,
    ) not in reading


def test_a_temporary_link_stops_at_a_sentence_boundary():
    assert readings("kulko John-i Susan-ul po-da-ko malha-ji an-da")
    assert not readings("Bill-i John-i Susan-ul kulko po-da-ko malha-ji an-da")


def test_an_argument_moves_out_of_its_clause():  # (11)
    found = readings("Susan-ul John-i po-ass-da-ko malha-da")
    assert all(("ul", "po", "obj") in each for each in found)
    assert sorted(("i", "malha", "subj") in each for each in found) == [False, True]


def test_tables_3_and_4():
    words = ["arumdap", "n", "Mary", "eui", "chinku"]
    assert (
        MorphemeChart(GRAMMAR, words, pack=False).edges,
        MorphemeChart(GRAMMAR, words).edges,
    ) == (10, 9)


def test_packing_loses_no_reading():
    phrases = [
        "John-i",
        "Susan-ul",
        "Bill-kwa",
        "Mary-eui",
        "Mary-un",
        "arumdap-n",
        "kulko",
        "po-da-ko",
    ]
    chance, total = random.Random(0), 0
    for _ in range(150):
        sentence = " ".join(
            [
                *chance.choices(phrases, k=chance.randint(1, 5)),
                chance.choice(["malha-da", "po-ji an-da"]),
            ]
        )
        words = sentence.replace("-", " ").split()
        packed = set(MorphemeChart(GRAMMAR, words))
        assert packed == set(MorphemeChart(GRAMMAR, words, pack=False))
        total += len(packed)
    assert total > 50


def test_an_unknown_morpheme_is_named():
    with pytest.raises(InputError, match="no entry for 'Tom'"):
        readings("Tom-i po-da")


ATOMS = st.frozensets(st.sampled_from("xyz"), min_size=1)
STRUCTURES = st.recursive(
    st.just(Features()),
    lambda inner: st.dictionaries(st.sampled_from("ab"), ATOMS | inner).map(Features),
    max_leaves=4,
)


@given(STRUCTURES, STRUCTURES, STRUCTURES)
def test_the_laws_of_unification(a, b, c):
    assert unify(a, a) == unify(a, Features()) == Features.parse(repr(a)) == a
    ab, bc = unify(a, b), unify(b, c)
    assert ab == unify(b, a)
    assert (None if ab is None else unify(ab, c)) == (None if bc is None else unify(a, bc))
