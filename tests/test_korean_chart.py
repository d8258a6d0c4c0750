"""Kwon and Yoon's chart on Kiwi's morphemes. Numbers are those of their examples, typed in Hangul."""

import json
import math
import random
from collections import Counter

import pytest
import spacy
from conftest import DATA

import spacy_kakariuke
from spacy_kakariuke._engine.korean.chart import all_readings, choose, words_of_text
from spacy_kakariuke._grammar.word_chart import WordChart
from spacy_kakariuke.errors import InputError, PipelineError
from spacy_kakariuke.grammar import Grammar

pytest.importorskip("kiwipiepy")

GRAMMAR = Grammar.load("ko")
NEVER = "존이 결코 수잔을 보지 않는다."
PHRASES = "철수가 영희는 책을 민수와 친구의 예쁜 결코 어제 읽었다고 보고 학교에서".split()  # noqa: SIM905


def parsed(text, **settings):
    return spacy_kakariuke.Parser(grammar="ko", search="morphemes", **settings).parse(text)[0]


def arcs(sentence):
    return [(b.head.i, b.case) for b in sentence.bunsetsu[:-1]]


def random_sentences(count):
    chance = random.Random(0)
    for _ in range(count):
        last = chance.choice(["말했다.", "보지 않았다.", "갔다."])
        yield " ".join([*chance.choices(PHRASES, k=chance.randint(1, 5)), last])


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("존이 수잔을 본다.", 1),  # (1)
        ("수잔을 존이 본다.", 1),  # (2)
        ("존이 빌과 수잔을 본다.", 2),  # (3)
        ("존이 수잔을 빌과 본다.", 1),  # (4)
        ("존은 수잔을 본다.", 1),  # (5)
        ("존이 수잔은 본다.", 1),  # (6)
        ("존이 수잔은 보다", 1),
        ("존이 수잔을 보았다고 말한다.", 2),  # (7)
        ("사전 세 권", 1),  # (8) i
        ("세 권", 1),  # (8) ii
        ("사전 권", 0),  # (8) iii
        ("세 사전 권", 0),  # (8) iv
        ("아름다운 메리의 친구", 2),  # (9)
        (NEVER, 1),  # (10)
        ("결코 존이 수잔을 보지 않는다.", 1),
        ("존이 결코 수잔을 본다.", 0),  # a co-occurrence feature is left
        ("존이 결코 수잔을 안 본다.", 1),
        ("사전 세 마리", 0),  # the wrong classifier
        ("사전이 수잔을 본다.", 0),  # the subject is not animate
    ],
)
def test_number_of_readings(sentence, count):
    assert len(list(all_readings(GRAMMAR, sentence))) == count


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("존은 수잔을 본다.", [(2, "ガ"), (2, "ヲ")]),
        ("존이 수잔은 본다.", [(2, "ガ"), (2, "ヲ")]),
        ("사전은 존은 본다.", [(2, "ヲ"), (2, "ガ")]),
    ],
)
def test_a_topic_takes_the_free_case(sentence, expected):
    assert arcs(parsed(sentence)) == expected


def test_one_subject_is_dropped():  # (7)
    found = all_readings(GRAMMAR, "존이 수잔을 보았다고 말한다.")
    assert sorted(line.partition("? ")[2] for line in found) == ["-subj-> 말하", "-subj-> 보"]


def test_the_noun_of_a_relative_clause_is_not_dropped():
    assert "?" not in next(all_readings(GRAMMAR, "철수가 읽고 있는 책"))


def test_an_adverb_crosses_to_its_negation():  # (10)
    assert arcs(parsed(NEVER)) == [(3, "ガ"), (4, None), (3, "ヲ"), (4, None)]


def test_an_argument_crosses_out_of_its_clause():  # (11)
    sentence = parsed("수잔을 존이 메리가 보았다고 말했다.")
    assert arcs(sentence) == [(3, "ヲ"), (4, "ガ"), (3, "ガ"), (4, None)]


def test_packing_loses_no_reading():
    total = 0
    for text in random_sentences(60):
        packed, plain = (
            {
                r.structure
                for r in WordChart(
                    GRAMMAR, *words_of_text(GRAMMAR, text), 10**6, pack=pack
                ).readings()
            }
            for pack in (True, False)
        )
        assert packed == plain
        total += len(packed)
    assert total > 50


def test_the_count_of_unpacked_edges_is_that_of_an_unpacked_chart():
    for text in random_sentences(30):
        inputs = (GRAMMAR, *words_of_text(GRAMMAR, text), 10**6)
        assert WordChart(*inputs).count_unpacked() == WordChart(*inputs, pack=False).edges


def test_the_beam_loses_no_best_reading():
    scores = []
    for text in random_sentences(100):
        words, graph = words_of_text(GRAMMAR, text)
        every = WordChart(GRAMMAR, words, graph, 10**6, pack=False).readings()
        scores.append(max((sum(arc.weight for arc in r.arcs) for r in every), default=-math.inf))
        chosen = choose(GRAMMAR, words, graph, 10**6).readings
        assert (chosen[0].score if chosen else -math.inf) == pytest.approx(scores[-1])
    assert sum(map(math.isfinite, scores)) > 40


@pytest.mark.parametrize(("text", "budget"), [("존이 결코 수잔을 본다.", None), (NEVER, 3)])
def test_with_no_reading_or_no_budget_the_tree_is_a_marked_fallback(text, budget):
    sentence = parsed(text, budget=budget)
    assert sentence.status == "fallback"
    assert arcs(sentence) == arcs(spacy_kakariuke.Parser(grammar="ko").parse(text)[0])


@pytest.mark.parametrize("text", ["", " \n", "...", "( ) 을", "hello 世界 😀", "책 " * 400])
def test_any_text_gets_a_tree(text):
    doc = spacy_kakariuke.load(grammar="ko", search="morphemes")(text)
    assert [b.text for b in doc._.bunsetsu] == text.split()


def test_a_saved_pipeline_keeps_the_search(tmp_path):
    spacy_kakariuke.load(grammar="ko", search="morphemes").to_disk(tmp_path)
    assert [token.head.i for token in spacy.load(tmp_path)(NEVER)] == [3, 4, 3, 4, 4]


def test_a_users_grammar():
    parser = spacy_kakariuke.Parser(grammar=DATA / "v2" / "morphemes.grammar", search="morphemes")
    assert arcs(parser.parse("철수가 책은 읽었다.")[0]) == [(2, "ガ"), (2, "ヲ")]


def test_the_search_needs_its_block(tmp_path):
    (tmp_path / "g").write_text("grammar 1\nlanguage ko\nrule [] nmod []", encoding="utf-8")
    with pytest.raises(InputError, match="no `morphemes` block"):
        spacy_kakariuke.Parser(grammar=tmp_path / "g", search="morphemes").parse("비가 온다.")


def test_probabilities_are_the_shares_of_the_derivations():
    unsure = 0
    for text in random_sentences(60):
        chart = WordChart(GRAMMAR, *words_of_text(GRAMMAR, text), 10**6)
        readings, expected = list(chart.readings()), Counter()
        total = sum(math.exp(reading.score) for reading in readings)
        for reading in readings:
            expected.update({arc[:2]: math.exp(reading.score) / total for arc in reading.arcs})
        assert dict(chart.probabilities()) == pytest.approx(dict(expected))
        unsure += sum(share < 0.9 for share in expected.values())
    assert unsure > 20


def test_the_search_needs_a_korean_grammar():
    with pytest.raises(PipelineError, match="needs a Korean grammar"):
        spacy_kakariuke.Parser(grammar="ja", search="morphemes")


UNSAID = "비가 온다. 어제 산 책을 읽었다."
PREDICATES = "[오다(ガ:비), 사다(ガ:?, ヲ:책), 읽다(ヲ:책, ガ:?)]"


def test_dropped_arguments_reach_the_doc():
    doc = spacy_kakariuke.load(grammar="ko", search="morphemes")(UNSAID)
    assert repr(doc._.predicates) == PREDICATES


def test_dropped_arguments_reach_the_parser():
    sentences = spacy_kakariuke.Parser(grammar="ko", search="morphemes").parse(UNSAID)
    assert repr([found for sentence in sentences for found in sentence.predicates]) == PREDICATES


def test_parsing_again_forgets_the_arguments():
    doc = spacy_kakariuke.load(grammar="ko", search="morphemes")(UNSAID)
    with pytest.raises(PipelineError, match="not looked for"):
        _ = spacy_kakariuke.load(grammar="ko")(doc)._.predicates


@pytest.fixture
def written(cli, tmp_path):
    def write(format, text=UNSAID):
        (tmp_path / "in").write_text(text, encoding="utf-8")
        settings = ("--grammar", "ko", "--search", "morphemes", "-f", format)
        assert cli("parse", tmp_path / "in", *settings, "-o", tmp_path / "out")[0] == 0
        return tmp_path / "out"

    return write


@pytest.mark.parametrize("format", ["jsonl", "docbin"])
def test_dropped_arguments_are_read_back(cli, written, format):
    last = json.loads(cli("convert", written(format), "-f", "jsonl")[1].splitlines()[-1])
    found = last["bunsetsu"][-1]["arguments"]
    assert [(a["case"], a.get("outside")) for a in found] == [("ヲ", None), ("ガ", "?")]


@pytest.mark.parametrize(
    ("format", "shown"),
    [("labelled", "# 읽다: ヲ 책, ガ ?"), ("knp", '<rel type="ガ" target="?"/>')],
)
def test_formats_show_dropped_arguments(written, format, shown):
    assert shown in written(format).read_text(encoding="utf-8")


@pytest.mark.parametrize("format", ["labelled", "tree", "lattice", "xml", "knp", "html", "conllu"])
def test_formats_take_crossing_arcs(written, format):
    assert "결코" in written(format, NEVER).read_text(encoding="utf-8")


def test_the_chart_command_takes_hangul(cli, tmp_path):
    (tmp_path / "in").write_text("철수는 책을 읽었다.", encoding="utf-8")
    assert "는 -topical:subj-> 읽" in cli("chart", "ko.grammar", tmp_path / "in")[1]
