"""Hirakawa's semantic markers, and the frames that prefer them."""

import random
import re
from collections import Counter

import numpy as np
import pytest
from conftest import DATA, SAMPLE

import spacy_kakariuke
from spacy_kakariuke._cli.markers import markers
from spacy_kakariuke._core.labels import RELATIONS, Relation
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.grammars import tune
from spacy_kakariuke._training.grammars.frames import Gold
from spacy_kakariuke._training.grammars.markers import MARKERS_HEADING, derive_markers
from spacy_kakariuke.errors import InputError
from spacy_kakariuke.grammar import Features, Grammar
from spacy_kakariuke.rules import Word

LOOKS = "prefer [] * [marker=food] +1\n"


def marker(text, lemma, tag="名詞-普通名詞-一般", norm=""):
    return Grammar(text).features([Word(lemma, tag, "", lemma, norm or lemma)]).atoms("marker")


@pytest.mark.parametrize(
    ("lemma", "tag", "norm", "expected"),
    [
        ("寿司", "名詞-普通名詞-一般", "", {"food"}),
        ("りんご", "名詞-普通名詞-一般", "林檎", {"food"}),
        ("森", "名詞-普通名詞-一般", "", {"place"}),
        ("森", "名詞-固有名詞-人名-姓", "", {"person"}),
        ("者", "接尾辞-名詞的-一般", "", {"person"}),
        ("大人", "形状詞-一般", "", set()),
    ],
)
def test_the_bundled_markers(lemma, tag, norm, expected):
    assert marker(f"grammar 2\n{LOOKS}", lemma, tag, norm) == expected


def test_a_files_own_markers_outrank_the_bundled_ones():
    text = f"grammar 2\nmarker pet 犬\nmarker family 犬\n{LOOKS}"
    assert [marker(text, noun) for noun in ("犬", "猫")] == [{"pet", "family"}, {"animal"}]


def test_a_version_1_file_with_its_own_marker_feature_gets_no_others():
    assert marker(f"grammar 1\nword lemma=餌 -> [marker=food]\n{LOOKS}", "寿司") == set()


@pytest.mark.parametrize(("topic", "case"), [("寿司", "ヲ"), ("ほうとう", "ヲ"), ("先生", "ガ")])
def test_an_overlay_names_a_marker(topic, case):
    parser = spacy_kakariuke.Parser(overlay=DATA / "v2" / "markers.grammar")
    assert parser.parse(f"この{topic}は食べた。")[0].bunsetsu[1].case == case


def test_a_misspelled_marker_is_an_error(tmp_path):
    (tmp_path / "g").write_text("grammar 2\nframe 食べる ヲ [marker=fod] +1", encoding="utf-8")
    with pytest.raises(InputError, match=r"g:2: no noun has the marker `fod`; they are .*food"):
        spacy_kakariuke.Parser(overlay=tmp_path / "g")


def test_explain_names_the_marker():
    nlp = spacy_kakariuke.load(grammar="ja")
    explained = nlp.get_pipe("kakariuke").explain(nlp("寿司は食べた。"))
    assert "frame 食べる ヲ [marker=food]  (寿司 is food)" in explained


def test_frames_weigh_as_their_slots_add_up():
    chance, cases = random.Random(0), ("ガ", "ヲ", "デ")
    slots = [
        (chance.choice("ab"), chance.choice(cases), chance.choice("xyz"), chance.randint(1, 99))
        for _ in range(20)
    ]
    lines = [f"rule [] {case} []\nrule [] gap:{case} []" for case in cases]
    lines += [f"frame {lemma} {case} [k={kind}] {weight}" for lemma, case, kind, weight in slots]
    words = [(chance.choice("abc"), chance.choice("xyz")) for _ in range(8)]
    graph = Grammar("\n".join(["grammar 2\nslots", *lines])).graph(
        [Features.parse(f"[lex={lemma} k={kind}]") for lemma, kind in words]
    )
    expected = []
    for dependent, head, _, (_, case, gap) in graph.arcs():
        predicate, filler = (head, dependent) if case else (dependent, head)
        wanted = (words[predicate][0], case or gap, words[filler][1])
        expected.append(sum(slot[3] for slot in slots if slot[:3] == wanted))
    assert np.count_nonzero(expected) > 30
    assert [arc.weight for arc in graph.arcs()] == expected


def test_tuning_learns_what_a_slot_prefers(monkeypatch):
    def sentence(kind, case):
        structures = [Features.parse(f"[marker={kind}]"), Features.parse("[lex=食べる]")]
        return Gold(structures, [1, -1], [RELATIONS.index(Relation(case=case)), 0])

    golds = [sentence("food", "ヲ"), sentence("person", "ガ")] * 10
    monkeypatch.setattr(tune, "_japanese", lambda *_: golds)
    text = tune.tune(Grammar("grammar 2\nrule [] ガ []\nrule [] ヲ []"), [], True, Counter())
    assert re.findall(r"(\S+) \[marker=(\w+)\] \+", text) == [("ガ", "person"), ("ヲ", "food")]


def derived(text):
    sentences = 3 * list(read_corpus(SAMPLE, "train"))
    return derive_markers(text, "g", sentences, Model("bundled").weights, Counter()).text


SEEDS = "grammar 2\nmarker person 私 彼 先生 母\nmarker place 駅 公園 店 学校\n"


def test_deriving_keeps_the_seeds_and_the_frames_and_adds_nouns():
    frames = f"{tune.FRAMES_HEADING}\nframe 見る ガ\n"
    written, _, added = derived(SEEDS + frames).partition(MARKERS_HEADING)
    assert written.strip() == SEEDS.strip()
    assert added.startswith("\nmarker ")
    assert added.endswith(frames)


def test_deriving_again_gives_the_same_file():
    assert derived(once := derived(SEEDS)) == once


def test_deriving_needs_seeds():
    with pytest.raises(InputError, match="two markers"):
        derived("grammar 2\nmarker person 私")


def test_the_command_writes_a_grammar(tmp_path):
    markers("ja", [SAMPLE], tmp_path / "out")
    assert marker((tmp_path / "out").read_text(encoding="utf-8"), "寿司") == {"food"}
