"""The text in round brackets, as sentences of its own."""

import json
import pickle

import pytest
import spacy
from conftest import analysis
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_kakariuke import Parser, formats, load
from spacy_kakariuke._formats.jsonl import write_jsonl
from spacy_kakariuke._formats.reading import read_documents
from spacy_kakariuke.errors import PipelineError

NESTED = (
    "雨だ。会員（役員（監事を除く。）を含む。退会した者も含む。）は、会費（<b>月額</b>）を払う。"
)


@pytest.fixture(scope="module")
def parser():
    return Parser(arguments=True, asides=True)


@pytest.fixture(scope="module")
def full():
    return load(arguments=True, asides=True)


def asides_in(bunsetsu):
    for aside in (aside for one in bunsetsu for aside in one.asides):
        yield aside
        yield from asides_in(aside.bunsetsu)


def test_nested_asides_have_their_places_in_the_text(parser):
    found = list(asides_in(parser.parse(NESTED)[1].bunsetsu))
    assert [aside.text for aside in found] == [
        "役員（監事を除く。）を含む。",
        "監事を除く。",
        "退会した者も含む。",
        "<b>月額</b>",
    ]
    assert all(NESTED.startswith(aside.text, aside.offset) for aside in found)
    assert found[1].predicates[0].lemma == "除く"


def test_the_outer_tree_stays(nlp, full):
    assert analysis(full(NESTED)) == analysis(nlp(NESTED))
    with pytest.raises(PipelineError, match="asides=True"):
        _ = nlp(NESTED)._.bunsetsu[0].asides


@pytest.mark.parametrize(
    "text",
    [
        "足利 尊氏（あしかが たかうじ、1305年8月18日 - 1358年6月7日）は武将だ。",
        "東海林（しょうじ）さんが来た。",
        "読み（よみ）を書く。",
        "楽しい（たのしい）と書く。",
        "会議（3月5日）に出る。",
        "国際連合（英: United Nations）に加わる。",
        "ありがとう(^_^)",
        "大手（凸版印刷と大日本印刷）が参加した。",
    ],
)
def test_what_is_no_clause_has_no_predicate(parser, text):
    assert not any(aside.predicates for aside in asides_in(parser.parse(text)[0].bunsetsu))


@pytest.mark.parametrize(
    "text", ["部屋（とてもせまかった）に泊まる。", "講座（定員は20名）を開く。"]
)
def test_a_clause_has_one(parser, text):
    (aside,) = asides_in(parser.parse(text)[0].bunsetsu)
    assert len(aside.predicates) == 1


def test_every_way_gives_the_same(parser, full, tmp_path):
    wanted = formats.write(parser.parse(NESTED), "jsonl")
    assert json.loads(wanted.splitlines()[1])["asides"][0]["asides"][0]["offset"] == 9
    (stored,) = DocBin(docs=[full(NESTED)], store_user_data=True).get_docs(Vocab())
    copy = pickle.loads(pickle.dumps(full))
    for doc in (stored, full(full.make_doc(NESTED)), copy(NESTED)):
        assert formats.write(doc, "jsonl") == wanted
    (tmp_path / "a.jsonl").write_text(wanted, encoding="utf-8")
    (read,) = read_documents(tmp_path / "a.jsonl")
    assert write_jsonl(read) == wanted


def test_they_move_with_their_doc(full):
    doc = Doc.from_docs([full("晴れだ。"), full(NESTED)])
    assert all(doc.text.startswith(one.text, one.offset) for one in asides_in(doc._.bunsetsu))
    assert len(list(asides_in(doc._.bunsetsu))) == 4


def test_the_component_works_after_spacys_tokenizer():
    nlp = spacy.blank("ja")
    for name in ("bunsetsu", "kakariuke", "kakariuke_asides"):
        nlp.add_pipe(name)
    assert len(list(asides_in(nlp(NESTED)._.bunsetsu))) == 4


def test_they_have_the_layers_that_are_on_now(tmp_path):
    def first(nlp):
        return next(asides_in(nlp(NESTED)._.bunsetsu))

    load(asides=True, nbest=2).to_disk(tmp_path)
    nlp = load(tmp_path, arguments=True)
    assert first(nlp).predicates and len(first(nlp).nbest) == 2
    with nlp.select_pipes(disable="kakariuke_arguments"), pytest.raises(PipelineError):
        _ = first(nlp).predicates


def test_the_page_and_the_table_show_them_as_text(parser):
    page = formats.write(parser.parse(NESTED), "html")
    assert page.count("<figure>") == 6 and "<b>月額" not in page
    assert ",監事を除く。,除く," in formats.write(parser.parse(NESTED), "csv")


def test_brackets_may_nest_without_end(parser):
    (sentence,) = parser.parse("甲（" * 500 + "乙" + "）" * 500)
    assert len(list(asides_in(sentence.bunsetsu))) == 8
