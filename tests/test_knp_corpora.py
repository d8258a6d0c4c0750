"""A KNP corpus goes in and comes out whole. `annotated.knp` was written for these tests."""

import difflib
import json

import pytest
import rhoknp
from conftest import DATA, analysis
from spacy.tokens import DocBin, Span
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._formats.knp.layout import as_written, ending_of
from spacy_kakariuke._formats.knp.reader import document_id, read_knp
from spacy_kakariuke._formats.reading import read_documents
from spacy_kakariuke._training.data.reader import make_reader
from spacy_kakariuke.errors import InputError

PATH = DATA / "annotated.knp"
KNP = PATH.read_text(encoding="utf-8")
FIRST = KNP[: KNP.index("# S-ID:w209901-0000000002")]


def stored(docs):
    data = DocBin(docs=docs, store_user_data=True).to_bytes()
    return list(DocBin(store_user_data=True).from_bytes(data).get_docs(Vocab()))


@pytest.fixture
def doc():
    return next(formats.read(PATH, documents=True))


def named(doc, text):
    return next(b for b in doc._.bunsetsu if b.text == text)


def changes(doc):
    lines = difflib.ndiff(FIRST.splitlines(), formats.write(doc, "knp").splitlines())
    return [line[2:].replace("w209901-0000000001", "") for line in lines if line[0] == "+"]


def read_back(doc, tmp_path):
    (tmp_path / "back.knp").write_text(formats.write(doc, "knp"), encoding="utf-8")
    (back,) = formats.read(tmp_path / "back.knp", documents=True)
    return back


def test_knp_to_knp_changes_nothing(cli):
    assert cli("convert", PATH, "-f", "knp") == (0, KNP, "6 sentences written\n")


@pytest.mark.parametrize(("flags", "count"), [((), 6), (("--documents",), 2)])
def test_nor_does_the_way_through_a_docbin(cli, tmp_path, flags, count):
    err = cli("convert", PATH, "-o", tmp_path / "a.spacy", *flags)[2]
    assert "1 sentences are not trees, and are mended" in err and "dropped" not in err
    assert len(DocBin().from_disk(tmp_path / "a.spacy")) == count
    assert cli("convert", tmp_path / "a.spacy", "-f", "knp")[1] == KNP


def test_nor_does_the_way_through_docs():
    docs = list(formats.read(PATH, documents=True))
    assert [one.user_data["meta"]["id"][-2:] for one in docs] == ["01", "02"]
    assert formats.write(docs, "knp") == formats.write(stored(docs), "knp") == KNP
    with pytest.raises(InputError, match=r"annotated.knp:\d+: the sentence is not a tree"):
        list(formats.read(PATH))


@pytest.mark.parametrize("name", ["KWDLC", "WikipediaAnnotatedCorpus", "KNBC"])
def test_every_file_of_the_corpora(corpora, cli, tmp_path, name):
    files = sorted((corpora / name).glob("knp/*/*.knp"))
    texts = [file.read_text(encoding="utf-8") for file in files]
    (tmp_path / "all.knp").write_text("".join(texts), encoding="utf-8")
    docs = stored(formats.read(tmp_path / "all.knp", documents=True))
    triples = zip(files, texts, docs, strict=True)
    assert [file.name for file, text, doc in triples if formats.write(doc, "knp") != text] == []
    cli("convert", tmp_path / "all.knp", "-o", tmp_path / "all.spacy")
    for source in ("all.knp", "all.spacy"):
        is_same = cli("convert", tmp_path / source, "-f", "knp")[1] == "".join(texts)
        assert is_same  # pytest would take hours to show a difference


def test_a_doc_shows_what_the_corpus_says(doc):
    for one in (doc, *stored([doc])):
        assert [(e.text, e.label_) for e in one.ents] == [
            ("北斗電機", "ORGANIZATION"),
            ("大阪", "LOCATION"),
            ("京都", "LOCATION"),
            ("米", "LOCATION"),
        ]
        assert len(list(one.sents)) == 4
        assert named(one, "同社は").refers_to == named(one, "北斗電機は")
        assert [part.text for part in named(one, "研究施設を").base_phrases] == ["研究", "施設を"]
        opened = one._.predicates[-1].arguments
        assert [(a.case, a.bunsetsu.text) for a in opened] == [("ガ", "同社は"), ("ヲ", "工場も")]


def test_only_a_known_corpus_can_say_that_it_has_no_entities():
    last = KNP.removeprefix(FIRST)
    assert next(read_knp(last.split("\n"), "")).entities == ()
    assert next(read_knp(last.replace("w209901", "mine").split("\n"), "")).entities is None


def test_a_new_head_and_case_are_written_into_the_lines(doc, tmp_path):
    place = named(doc, "大阪の").root
    place.head, place.dep_ = named(doc, "買収した。").root, "obl:de"
    assert changes(doc)[:2] == ["* 3D", "+ 5D <NE:LOCATION:大阪>"]
    assert changes(doc)[2].endswith('id="4"/><rel type="デ" target="大阪" sid="-1-01" id="2"/>')
    assert len(changes(doc)) == 3
    assert analysis(read_back(doc, tmp_path)) == analysis(doc)


@pytest.mark.parametrize("dep", ["obl:ni", "conj", "obl", "acl:ga"])
def test_a_new_label_replaces_the_old_case(doc, tmp_path, dep):
    named(doc, "研究施設を").root.dep_ = dep
    assert analysis(read_back(doc, tmp_path)) == analysis(doc)
    assert 'type="ノ" target="電機"' in formats.write(doc, "knp")


def test_merged_bunsetsu_keep_their_base_phrases(doc, tmp_path):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(
            doc[named(doc, "大阪の").span.start : named(doc, "研究施設を").root.i + 1]
        )
    back = read_back(doc, tmp_path)
    assert analysis(back) == analysis(doc)
    assert len(named(back, "大阪の研究施設を").base_phrases) == 3


def test_tags_follow_a_sentence_that_is_written_anew(doc, tmp_path):
    """A bunsetsu that starts inside a base phrase has no place in the old lines."""
    noun, verb = named(doc, "買収した。").span[:2]
    named(doc, "北斗電機は").root.head = named(doc, "研究施設を").root.head = verb
    verb.head, verb.dep_, doc[verb.i + 1].head, doc[verb.i + 2].head = verb, "ROOT", verb, verb
    noun.head, noun.dep_ = verb, "obj"
    back = read_back(doc, tmp_path)
    assert analysis(back) == analysis(doc) and named(back, "買収").head.text == "した。"
    assert named(back, "同社は").refers_to.text == "北斗電機は"
    assert '<memo text="要確認"/>' in formats.write(doc, "knp")


def test_edited_entities_are_written(doc):
    company, _, *others = doc.ents
    doc.ents = [Span(doc, company.start, company.end, "PERSON"), *others]
    assert changes(doc) == [
        "+ 5D <NE:PERSON:北斗電機>",
        "+ 4D",
        "大阪 おおさか 大阪 名詞 6 地名 4 * 0 * 0 NIL",
    ]


@pytest.mark.parametrize("is_parsed", [True, False])
@pytest.mark.parametrize(("text", "label"), [('"A<B>"', "ORG"), ("C\\D", "WORK-OF-ART")])
def test_any_entity_reads_back_and_can_be_removed(nlp, tmp_path, is_parsed, text, label):
    doc = nlp(f"{text}を読む")
    doc = doc if is_parsed else read_back(doc, tmp_path)
    doc.ents = [doc.char_span(0, len(text), label)]
    back = read_back(doc, tmp_path)
    assert [(one.text, one.label_) for one in back.ents] == [(text, label)]
    back.ents = []
    assert "<NE:" not in formats.write(back, "knp")


def test_an_entity_may_hold_a_character_that_juman_widened():
    line = '＆ ＆ ＆ 特殊 1 記号 5 * 0 * 0 "元半角"'
    (sentence,) = read_knp(["* -1D", "+ -1D <NE:ARTIFACT:＆>", line, "EOS"], "test")
    assert (sentence.text, sentence.entities) == ("&", ((0, 1, "ARTIFACT"),))


def test_a_corpus_may_give_a_base_phrase_another_arc_than_its_bunsetsu(tmp_path):
    text = FIRST.replace("+ 4D", "+ 4P", 1).replace("+ 3D", "+ 3P", 1)
    (tmp_path / "a.knp").write_text(text, encoding="utf-8")
    (doc,) = stored(formats.read(tmp_path / "a.knp", documents=True))
    place = named(doc, "大阪の")
    assert (place.root.dep_, place.base_phrases[-1].type) == ("nmod", "P")
    assert formats.write(doc, "knp") == text


def test_a_piece_of_a_sentence_does_not_bring_back_the_whole(doc):
    piece = doc[: named(doc, "研究施設を").span.end].as_doc(copy_user_data=True)
    assert rhoknp.Sentence.from_knp(formats.write(piece, "knp")).text == piece.text


def test_what_a_component_finds_replaces_the_corpus(doc):
    nlp = spacy_kakariuke.load(arguments=True)
    written = formats.write(nlp.get_pipe("kakariuke_arguments")(doc.copy()), "knp")
    assert "不特定:人" not in written and "<格解析結果:" in written and "S-ID:w209901" in written
    assert "<memo" not in formats.write(nlp(doc), "knp")


def test_other_morphemes_can_be_asked_for(cli):
    _, out, err = cli("convert", PATH, "-f", "knp", "--tokens", "sudachi")
    document = rhoknp.Document.from_knp(out[: out.index("# S-ID:w209901-0000000002")])
    assert [m.text for m in document.sentences[0].morphemes[-3:]] == ["し", "た", "。"]
    assert len(document.named_entities) >= 3 and len(document.sentences[0].base_phrases) == 6
    assert "morphemes of the corpus" in err


def test_a_document_as_its_writer_left_it():
    document = as_written(next(read_documents(PATH)))
    text = "".join(one.text + ending_of(one.text) for one in document.sentences)
    assert text.startswith("北斗電機（京都）は大阪の研究施設を買収した。同社は")
    first, second, third = document.sentences
    assert [text[one.start : one.end] for one in first.entities] == ["北斗電機", "京都", "大阪"]
    assert [(one.offset, one.text) for one in first.chunks[0].asides] == [(5, "京都")]
    assert second.chunks[0].refers_to[:3] == (0, 9, "北斗電機")
    (subject,) = third.chunks[-1].earlier
    mentions = (subject.mention, *subject.mentions)
    assert [text[one.start : one.end] for one in mentions] == ["同社は", "北斗電機（京都）は"]
    assert second.chunks[-1].twins == ((0, 0),) and not second.chunks[-1].earlier[0].is_required


def test_spacy_train_can_be_given_documents(nlp):
    gold = next(make_reader(str(PATH), documents=True)(nlp)).reference
    assert named(gold, "同社は").refers_to.asides[0].text == "京都"


@pytest.mark.parametrize(
    ("sentence", "document"),
    [
        ("w201106-0000060050-1-02", "w201106-0000060050"),
        ("wiki00010002-00-01", "wiki00010002"),
        ("KN002_Keitai_1-1-2-01", "KN002_Keitai_1"),
        ("950101001-001", "950101001"),
        ("news-7-120", "news-7"),
        ("12", "12"),
    ],
)
def test_ids_name_documents(sentence, document):
    assert document_id(sentence) == document


@pytest.mark.parametrize(
    ("written", "notes", "meant"),
    [
        ("”", '"元半角"', '"'),
        ("＜", '"代表表記:＜/＜ 元半角"', "<"),
        ("　", '"元半角 代表表記:S/*"', " "),
        ("＊！", '"代表表記:x/x 元半角"', "*！"),
        ("＜", "NIL", "＜"),
    ],
)
def test_half_width_characters_are_restored(written, notes, meant):
    line = f"{written} {written} {written} 特殊 1 記号 5 * 0 * 0 {notes}"
    assert next(read_knp(["* -1D", "+ -1D", line, "EOS"], "test")).text == meant


def test_knps_own_analysis_reaches_earlier_sentences(cli, tmp_path):
    bare = [line.partition(" <")[0] for line in FIRST.splitlines()]
    bare[-3] += " <述語項構造:開く/ひらく:動1:ガ/O/同社/1/0/3>"
    (tmp_path / "a.knp").write_text("\n".join(bare), encoding="utf-8")
    last = json.loads(cli("convert", tmp_path / "a.knp", "-f", "jsonl")[1].splitlines()[-1])
    assert last["bunsetsu"][-1]["arguments"][0]["earlier"]["lemma"] == "同社"
