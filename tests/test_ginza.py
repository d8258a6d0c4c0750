"""`compat.ginza`. GiNZA's own helpers give the expected values here when they are given these trees."""

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from test_any_text import TEXTS

import spacy_kakariuke
from spacy_kakariuke.compat import ginza
from spacy_kakariuke.errors import PipelineError

TEXT = "雨が降ったので、国際会議は委員会によって延期された。残念だ。"


@pytest.fixture(scope="module")
def ud():
    return spacy_kakariuke.load(convention="ud")


def labelled(spans):
    return " ".join(f"{span.text}/{span.label_}" for span in spans)


def test_bunsetsu_and_their_phrases(ud):
    first, second = ud(TEXT).sents
    assert labelled(ginza.bunsetu_spans(first)) == (
        "雨が/NP 降ったので、/VP 国際会議は/NP 委員会によって/NP 延期された。/VP"
    )
    assert (
        labelled(ginza.bunsetu_phrase_spans(first)) == "雨/NP 降っ/VP 国際会議/NP 委員会/NP 延期/VP"
    )
    assert ginza.bunsetu_phrase_span(first[7], phrase_relations=["case"]).text == "会議は"
    assert ginza.bunsetu_head_list(first.doc) == (0, 2, 8, 11, 15, 20)
    assert ginza.bunsetu_head_list(second) == [0]
    assert ginza.bunsetu_bi_labels(first[1:4]) == ["I", "B", "I"]
    assert ginza.bunsetu_position_types(first[7:10]) == ["CONT", "SEM_HEAD", "SYN_HEAD"]
    assert ginza.bunsetu_position_type(second[0]) == "ROOT"


def test_under_our_own_convention_the_bunsetsu_are_ours(nlp):
    doc = nlp(TEXT)
    assert [span.text for span in ginza.bunsetu_spans(doc)] == [b.text for b in doc._.bunsetsu]
    assert ginza.bunsetu_head_tokens(doc) == [b.root for b in doc._.bunsetsu]


def test_walks_can_be_curried(ud):
    root = next(ud(TEXT).sents).root
    assert ginza.bunsetu(root) == "延期+さ+れ+た+。"
    assert ginza.bunsetu(ginza.lemma_, join_func=list)(root)[:3] == ["延期", "する", "れる"]
    assert ginza.sub_phrases(root, ginza.phrase(ginza.text)) == [
        ("advcl", "降っ"),
        ("nsubj", "国際+会議"),
        ("obl", "委員+会"),
    ]
    assert ginza.phrases(condition_func=lambda token: token.dep_ == "ROOT")(root.doc) == [
        "延期",
        "残念",
    ]
    assert ginza.traverse(root, ginza.lefts, ginza.token_i) == [2, 8, 11]


def test_sub_phrases_has_a_bunsetsu_that_depends_on_a_token_other_than_the_head(ud):
    doc = ud("友人の研究室を見た")
    assert [token.text for token in doc[2:4]] == ["研究", "室"]
    doc[0].head = doc[2]
    assert ginza.sub_phrases(doc[3]) == [("nmod", "友人")]


def test_clauses_end_at_commas_but_have_two_bunsetsu(ud):
    def texts(text):
        return ["".join(map(ginza.text, clause)) for clause in ginza.clauses(ud(text))]

    assert texts(TEXT) == ["雨が降ったので、", "国際会議は委員会によって延期された。", "残念だ。"]
    assert texts("昨日、雨が降った。") == ["昨日、雨が降った。"]
    assert texts("雨が降ったので、帰った。") == ["雨が降ったので、帰った。"]
    doc = ud("残念だ。" + TEXT)
    assert (ginza.clause_head(doc[3]).text, ginza.clause_head_i(doc[3])) == ("降っ", 2)


def test_readings_and_inflections(ud):
    rain, _, fell = ud(TEXT)[:3]
    assert (ginza.reading_form(fell, True), ginza.inflection(fell)) == (
        "フッ",
        "五段-ラ行,連用形-促音便",
    )
    assert ginza.inflection(rain) == ""


def test_the_split_mode_can_be_set():
    nlp = spacy_kakariuke.load(convention="ud")
    ginza.set_split_mode(nlp, "C")
    assert nlp("選挙管理委員会だ")[0].text == "選挙管理委員会"
    with pytest.raises(PipelineError, match="split_mode"):
        ginza.set_split_mode(nlp, "D")
    assert nlp.config["nlp"]["tokenizer"]["split_mode"] == "C"


def test_a_doc_without_bunsetsu_is_an_error_and_not_an_empty_list():
    doc = spacy.blank("xx")("本を読む")
    doc[0].is_sent_start = True
    assert not ginza.bunsetu_available(doc)
    with pytest.raises(PipelineError, match="no bunsetsu"):
        ginza.bunsetu_spans(doc)


@settings(max_examples=50)
@given(text=TEXTS | st.just(TEXT))
def test_bunsetsu_and_clauses_each_have_every_token_once(ud, text):
    doc = ud(text)
    assert [token for span in ginza.bunsetu_spans(doc) for token in span] == list(doc)
    assert [ginza.bunsetu_span(token) for token in doc] == [
        span for span in ginza.bunsetu_spans(doc) for _ in span
    ]
    assert sorted(token for clause in ginza.clauses(doc) for token in clause) == list(doc)
