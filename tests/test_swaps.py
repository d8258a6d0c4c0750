"""Raw text labels itself: a changed particle must leave the tree and the case as they were."""

import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from conftest import SAMPLE

from spacy_kakariuke._core.labels import RELATIONS, Relation
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke._training.data.choosing import choose_shards, doubts
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.data.gold import targets_of_sentences
from spacy_kakariuke._training.synthetic.clauses import find_clauses
from spacy_kakariuke._training.synthetic.drafts import Draft, Part, read_drafts
from spacy_kakariuke._training.synthetic.short_sentences import (
    ClauseSampler,
    intransitive_sentences,
)
from spacy_kakariuke._training.synthetic.swaps import swap_particles

GA, WO = Relation(case="ガ"), Relation(case="ヲ")


@pytest.fixture(scope="module")
def engine():
    return open_engine({"probabilities": True, "split_sentences": False})


def texts_of(targets):
    bounds = pairwise([*targets.first_words, len(targets.words)])
    return ["".join(word.surface for word in targets.words[first:end]) for first, end in bounds]


def swapped(parts, kana_share=0.0):
    (targets,) = read_drafts([Draft.of(parts)])
    chance = random.Random(0)
    return {"|".join(swap_particles(targets, chance, kana_share).bunsetsu) for _ in range(300)}


def sampled(engine, sentences, beings=None):
    """Each arc that is taught, as (dependent, head, case, gap)."""
    sampler = ClauseSampler(*find_clauses(engine, sentences), beings or {})
    return {
        (dependent, draft.bunsetsu[heads.argmax()].rstrip("。"), *RELATIONS[labels.argmax()][1:])
        for draft in sampler.sample(2000, random.Random(0))
        for dependent, heads, labels in zip(draft.bunsetsu[:-1], *draft[1:], strict=False)
    }


def test_a_swap_changes_only_particles_and_commas():
    chance, changed = random.Random(0), 0
    for before in targets_of_sentences(list(read_corpus(SAMPLE)), Counter()) * 5:
        after = swap_particles(before, chance)
        assert after.heads is before.heads and after.labels is before.labels
        for old, new in zip(texts_of(before), after.bunsetsu, strict=True):
            assert new == old or (
                old[-1] in "がをには、" and new in (old[:-1] + end for end in ("は", "も", ""))
            )
            changed += new != old
    assert changed > 30


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([Part("本を", 1, WO), Part("読む")], {"本を", "本は", "本も", "本"}),
        ([Part("勉強を", 1, WO), Part("する")], {"勉強を", "勉強は", "勉強も"}),
        ([Part("誰かが", 1, GA), Part("来た")], {"誰か"}),
        ([Part("今度は", 1, Relation()), Part("歩く")], {"今度は", "今度"}),
        ([Part("駅に", 1, Relation(case="ニ")), Part("着く")], {"駅に"}),
    ],
)
def test_the_particles_that_a_bunsetsu_may_get(parts, expected):
    assert {text.partition("|")[0] for text in swapped(parts)} == expected


def test_words_in_kana_keep_their_endings():
    parts = [Part("静かな", 1), Part("部屋で", 1), Part("読んだり", 1), Part("来たり")]
    assert swapped(parts, kana_share=1) == {"静かな|へやで|よんだり|来たり"}


def test_a_draft_has_the_words_that_sudachi_finds_in_it():
    drafts = [Draft.of([Part(noun, 1, WO), Part("見た")]) for noun in ("映画", "夢", "夢を")]
    first, last = read_drafts(drafts)  # 夢見 is one word
    assert (texts_of(first), texts_of(last)) == (["映画", "見た"], ["夢を", "見た"])
    assert np.flatnonzero(last.starts).tolist() == last.first_words.tolist() == [0, 2]


def test_clauses_teach_the_case_that_the_text_marked(engine):
    taught = sampled(engine, ["雨が降った。", "本を読んだ。", "駅へ行った。"])
    assert {
        ("雨は", "降った", "ガ", None),
        ("本も", "読んだ", "ヲ", None),
        ("読んだ", "本が", None, "ヲ"),
    } <= taught
    for dependent, head, case, gap in taught:
        assert (case or gap) in (None, "ガ" if "降" in dependent + head else "ヲ")


def test_a_living_topic_is_the_subject_unless_the_verb_acts_on_the_living(engine):
    sentences = ["猫が走った。", "本を読んだ。", "犬を飼った。", "本を読ませた。"]
    taught = sampled(engine, sentences, {"norm=猫/名詞": "animal", "norm=犬/名詞": "animal"})
    assert {
        ("猫は", "読んだ", "ガ", None),
        ("本は", "読んだ", "ヲ", None),
        ("犬は", "飼った", "ヲ", None),
    } <= taught
    assert {head for dependent, head, *_ in taught if dependent == "猫は"} == {"走った", "読んだ"}


def test_an_adjective_is_taught_as_a_clause_and_as_an_adverb(engine):
    taught = sampled(engine, ["穴が大きい。", "手を大きく振った。", "字を書いた。"])
    assert {("穴も", "大きく", "ガ", None), ("大きく", "書いた", None, None)} <= taught
    assert ("字も", "大きく") not in {arc[:2] for arc in taught}


def test_an_adverb_is_taught_beside_the_compounds_that_start_with_it(engine):
    taught = sampled(engine, ["当日、雨が降った。", "本を読んだ。", "当日券を買った。"])
    assert {("当日", "読んだ", None, None), ("当日券を", "読んだ", None, None)} <= taught


def test_an_ambiguous_sentence_is_doubted_more(engine):
    plain, ambiguous = doubts(engine, ["本を読む。", "美しい水車小屋の乙女の古い写真の話"])
    assert 0 <= plain < ambiguous


def test_a_later_round_chooses_other_sentences(engine, tmp_path):
    path = tmp_path / "raw.txt"
    path.write_text("\n".join(each.text for each in read_corpus(SAMPLE)), encoding="utf-8")
    (first,) = choose_shards(engine, {path: 5}, 2, 0)
    (second,) = choose_shards(engine, {path: 5}, 2, 0, first)
    assert len({*first, *second}) == 10


def test_a_verbs_object_is_the_subject_of_its_intransitive_counterpart(engine):
    clauses, _ = find_clauses(engine, ["氷を溶かした。", "本を読んだ。"])
    drafts = intransitive_sentences(clauses, {"溶かす": "溶けた"}, 100, random.Random(0))
    assert {
        (*draft.bunsetsu[:2], *RELATIONS[draft.labels[0].argmax()][1:]) for draft in drafts
    } == {
        ("溶けた", "氷を", None, "ガ"),
        ("溶かした", "氷を", None, "ヲ"),
        *((f"氷{particle}", "溶けた", "ガ", None) for particle in "はも"),
        *((f"氷{particle}", "溶かした", "ヲ", None) for particle in "はも"),
    }
