"""A Doc's parse follows the Doc as it is, and leaves alone what belongs to other components."""

import gc
import weakref

import pytest
from conftest import TEXT, analysis
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke._pipeline import views


def grouped(nlp, text):
    return nlp.get_pipe("bunsetsu")(nlp.make_doc(text))


def test_a_sentence_start_that_is_set_between_the_components_counts(nlp):
    doc = grouped(nlp, "雨が降った本を読む")
    doc[4].is_sent_start = True
    assert [s.text for s in nlp.get_pipe("kakariuke")(doc).sents] == ["雨が降った", "本を読む"]


def test_a_merge_with_a_split_between_the_components(nlp):
    doc = grouped(nlp, "東京駅で太郎が本を読む")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
    with doc.retokenize() as retokenizer:
        retokenizer.split(
            doc[-1], ["読", "む"], [doc[-1], (doc[-1], 0)], {"TAG": [doc[-1].tag_] * 2}
        )
    texts = [b.text for b in nlp.get_pipe("kakariuke")(doc)._.bunsetsu]
    assert texts == ["東京駅で", "太郎が", "本を", "読む"]


def test_other_user_data_changes_no_parse():
    nlp = spacy_kakariuke.load(hard_wrapped=True, probabilities=True)
    text = "彼は太郎が\n買った店を\n訪れた。"
    doc = grouped(nlp, text)
    doc.user_data["source"] = "mail"
    nlp(nlp.make_doc("雨"))
    found = nlp.get_pipe("kakariuke")(doc)
    assert [b.prob for b in found._.bunsetsu] == [b.prob for b in nlp(text)._.bunsetsu]


def test_entities_that_are_set_later_have_no_id(nlp):
    doc = nlp("太郎が東京を見た")
    doc[0].ent_type_ = "PERSON"
    assert {(token.ent_kb_id_, token.ent_id_) for token in doc} == {("", "")}


def _whole_entity(doc):
    doc.ents = [Span(doc, 0, len(doc), "TITLE", kb_id="Q1")]
    return next(DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(Vocab()))


def _merged_root(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:])
    return doc[:].as_doc()


@pytest.mark.parametrize(
    "passage", [_whole_entity, _merged_root, lambda doc: Doc(Vocab()).from_json(doc.to_json())]
)
def test_a_tree_with_only_uds_labels_stays_ours(nlp, passage):
    assert analysis(passage(nlp("本を読んだ"))) == analysis(nlp("本を読んだ"))


def test_another_parsers_tree_over_ours_is_not_ours(nlp):
    doc = nlp("本を読む")[:].as_doc()
    doc[0].head, doc[0].dep_, doc[2].head, doc[2].dep_ = doc[0], "ROOT", doc[0], "acl"
    with pytest.warns(UserWarning, match="left out"):
        assert doc._.bunsetsu == []


def test_a_tree_stays_ours_when_its_root_is_moved(nlp):
    doc = nlp("本を読んでいる")[:].as_doc()
    doc[4].head, doc[4].dep_ = doc[4], "ROOT"
    doc[2].head, doc[2].dep_, doc[0].head = doc[4], "compound", doc[4]
    assert [(b.text, b.root.text) for b in doc._.bunsetsu] == [
        ("本を", "本"),
        ("読んでいる", "いる"),
    ]


def test_a_sentence_that_an_edit_cuts_off_from_the_mark_is_not_dropped_in_silence(nlp):
    doc = nlp("雨が降って本を読む")[:].as_doc()
    doc[2].head, doc[2].dep_ = doc[2], "ROOT"
    with pytest.warns(UserWarning, match="left out"):
        assert [b.text for b in doc._.bunsetsu] == ["本を", "読む"]


@pytest.mark.filterwarnings("error")
def test_neither_white_space_nor_a_doc_of_another_parser_is_warned_of(nlp):
    assert len(Doc.from_docs([nlp("本を読む"), nlp("\n\n"), nlp("雨だ")])._.bunsetsu) == 3
    assert Doc(nlp.vocab, ["駅", "行く"], heads=[1, 1], deps=["obl", "ROOT"])._.bunsetsu == []


@pytest.mark.parametrize("merged", [(2, 4), (1, 3), (3, 8), (0, 11)])
def test_explain_after_a_merge(nlp, merged):
    doc = nlp(TEXT)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[slice(*merged)])
    first_line = nlp.get_pipe("kakariuke").explain(doc).partition("\n")[0]
    assert first_line == "|".join(b.text for b in doc._.bunsetsu)


def test_loops_over_a_long_doc_read_it_once(nlp, monkeypatch):
    doc, reads, read = nlp("友人の" * 1500 + "本"), [], views.read_doc
    monkeypatch.setattr(views, "read_doc", lambda doc: reads.append(1) or read(doc))
    by_token = [token._.bunsetsu for token in doc][::2]
    assert by_token == [doc._.bunsetsu[i] for i in range(1501)]
    assert len(reads) == 1


@pytest.mark.parametrize("copies", [1, 20, 400])
def test_views_follow_edits_of_any_doc(nlp, copies):
    doc = nlp(TEXT * copies)
    assert doc[0]._.bunsetsu.head.text == "訪れた。"
    doc[0].head = doc[4]
    assert doc[0]._.bunsetsu.head.text == "買った"
    doc._.bunsetsu.pop()
    assert len(doc._.bunsetsu) == 5 * copies


def test_kept_views_do_not_keep_their_doc(nlp):
    doc = nlp(TEXT * 40)
    assert doc._.bunsetsu
    assert analysis(doc.copy()) == analysis(Doc(doc.vocab).from_bytes(doc.to_bytes()))
    reference = weakref.ref(doc)
    del doc
    gc.collect()
    assert reference() is None
