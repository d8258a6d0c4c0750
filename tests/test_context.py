"""Arguments in earlier sentences, referents, and nouns that name an event."""

import pickle
import random

import pytest
from conftest import analysis
from spacy.tokens import DocBin
from spacy.vocab import Vocab

from spacy_kakariuke import Parser, formats, load
from spacy_kakariuke._engine import pieces
from spacy_kakariuke._engine.analysis import Place
from spacy_kakariuke._engine.context.knowledge import Knowledge
from spacy_kakariuke._engine.stage import LOOK_BACK, LOOK_BACK_CHARACTERS
from spacy_kakariuke.errors import InputError

SENTENCES = [
    "北斗電機株式会社（以下「甲」という。）は、機械を納入する。",
    "甲は、保守を行う。",
    "同社は百人を採用する。",
    "来年は福岡にも営業所を開く。",
    "「山田 太郎」氏は京都市で生まれた。",
    "彼は古い手紙と写真を見つけた。",
    "それを何度も読み返した。",
    "同市による道路の清掃が始まった。",
    "私は驚いた。\n",
    "「行こう。」と言いました。",
    "雨が" + "とても" * 150 + "強かった。",
]


@pytest.fixture(scope="module")
def parser():
    return Parser(context=True)


@pytest.fixture(scope="module")
def full():
    return load(context=True)


def bunsetsu_of(parser, text):
    return [one for sentence in parser.parse(text) for one in sentence.bunsetsu]


def facts(parser, text, predicate):
    """Of the predicate whose lemma starts so. A pronoun gives way to its referent."""
    found = [p for s in parser.parse(text) for p in s.predicates if p.lemma.startswith(predicate)]
    return {
        f"{a.case}:{(getattr(a.bunsetsu, 'refers_to', None) or a).lemma}"
        for a in found[-1].arguments
    }


def referents(parser, text):
    return [(one.lemma, one.refers_to.lemma) for one in bunsetsu_of(parser, text) if one.refers_to]


def long_text(seed, size):
    return "".join(random.Random(seed).choices(SENTENCES, [1] + [8] * 9 + [1], k=size))


@pytest.mark.parametrize(
    ("text", "predicate", "wanted"),
    [
        ("北斗電機は昨年、大阪に工場を建てた。来年は福岡にも営業所を開く。", "開く", "ガ:北斗電機"),
        ("太郎は台所へ行きました。そして、冷たい水を飲みました。", "飲む", "ガ:太郎"),
        ("花子は古い手紙を見つけた。何度も読み返した。", "読み返す", "ヲ:手紙"),
        ("山田氏は京都で生まれた。大学を卒業した後、松山で教師を務めた。", "務める", "ガ:山田氏"),
        ("北斗電機は新工場を建てた。同社は百人を採用する。", "採用する", "ガ:北斗電機"),
        ("太郎は家を出た。彼は駅まで走った。", "走る", "ガ:太郎"),
        ("北斗電機による青葉精機の買収が完了した。", "買収", "ガ:北斗電機 ヲ:青葉精機"),
        ("住民による道路の清掃が始まった。", "清掃", "ガ:住民 ヲ:道路"),
        ("南海電機は経営難に陥っていた。北斗電機が四月に買収した。", "買収する", "ヲ:南海電機"),
        ("県による道路の建設が始まった。", "建設", "ガ:県"),
        ("環境問題を解決するのは難しい。", "解決する", "ヲ:環境問題"),
        ("夏休みに家族で宿泊しました。また利用したいです。", "利用する", "ガ:著者"),
    ],
)
def test_slots_are_filled_from_the_text(parser, text, predicate, wanted):
    found, wanted = facts(parser, text, predicate), set(wanted.split())
    assert {fact for fact in found if fact[:2] in {one[:2] for one in wanted}} == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("毎朝新聞によると、青葉精機は赤字だ。同社は黙っている。", [("同社", "青葉精機")]),
        ("毎朝新聞によると、青葉精機は赤字だ。同紙が報じた。", [("同紙", "毎朝新聞")]),
        (
            "山田氏は京都大学を出た。同大学の教授が同氏を招いた。",
            [("同大学", "京都大学"), ("同氏", "山田氏")],
        ),
        ("青葉精機(以下、乙)は町にある。乙は払う。乙女が来た。", [("乙", "青葉精機")]),
        ("母は父に電話した。彼はすぐに帰ってきた。", [("彼", "父")]),
        ("太郎は花子に会った。彼女は笑った。", [("彼女", "花子")]),
        ("車（排気量660cc以下の「軽」）を買う。軽は安い。", []),
        ("雨が降った。同社は休んだ。", []),
        ("甲は払う。青葉精機（以下「甲」という。）は町にある。", []),
    ],
)
def test_rules_find_referents(parser, text, wanted):
    assert referents(parser, text) == wanted


def test_a_name_lasts_until_it_is_defined_again_or_out_of_reach(parser):
    first, second = (f"{name}（以下「甲」という。）は払う。" for name in ("北斗電機", "青葉精機"))
    use = "甲は来る。"
    assert [name for _, name in referents(parser, first + use + second + use)] == [
        "北斗電機",
        "青葉精機",
    ]
    assert len(referents(parser, first + use * (LOOK_BACK + 5))) == LOOK_BACK
    assert not referents(parser, first + "雨が" + "降" * LOOK_BACK_CHARACTERS + "る。" + use)


def test_an_omitted_subject_is_the_name_and_not_its_pronoun(parser):
    last = parser.parse("太郎は家を出た。彼は駅まで走った。そして、切符を買った。")[-1]
    assert [a.lemma for a in last.predicates[0].arguments if a.case == "ガ"] == ["太郎"]


def test_a_favour_is_not_done_by_the_writer(parser):
    assert "ガ:著者" not in facts(parser, "資料を送りました。すぐに読んでくれました。", "読む")


def test_the_writer_stays_out_of_a_plain_report_on_someone_else(parser):
    text = "青葉食品は新商品を発売した。来月から海外でも販売する。"
    assert "ガ:著者" not in facts(parser, text, "販売する")


def test_a_lead_in_fills_no_slot(parser):
    assert "ガ:山田" not in facts(
        parser, "10:32 山田：資料を送った。\n10:35 佐藤：すぐに読んだ。", "読む"
    )


def test_one_text_never_sees_another(parser):
    texts = [*SENTENCES, "", " "]
    together = [formats.write(sentences, "jsonl") for sentences in parser.parse_many(texts)]
    assert together == [formats.write(parser.parse(text), "jsonl") for text in texts]
    assert '"earlier"' not in "".join(together)


def test_no_tree_changes(nlp, full):
    assert analysis(full(long_text(0, 30))) == analysis(nlp(long_text(0, 30)))


@pytest.mark.parametrize("seed", range(2))
def test_pieces_change_nothing(parser, monkeypatch, seed):
    text = long_text(seed, 220)
    whole = formats.write(parser.parse(text), "jsonl")
    assert '"earlier"' in whole and '"refers_to"' in whole
    monkeypatch.setattr(pieces, "PIECE_CHARACTERS", 250)
    assert formats.write(parser.parse(text), "jsonl") == whole


def test_texts_that_continue_one_another_are_one_document(parser):
    first, second = "太郎は台所へ行きました。", "そして、冷たい水を飲みました。"
    places = [Place(0, 7, 100), Place(1, 7, 100 + len(first) + 2)]
    (subject,) = (
        parser._engine.documents([first, second], places=places)[1].sentences[0].chunks[-1].earlier
    )
    assert subject.mention[:3] == (100, 103, "太郎")


def test_a_mention_is_spelled_as_its_bunsetsu_is(parser):
    text = long_text(3, 80)
    (document,) = parser._engine.documents([text])
    chunks = [chunk for sentence in document.sentences for chunk in sentence.chunks]
    mentions = [one.mention for chunk in chunks for one in chunk.earlier]
    mentions += [chunk.refers_to for chunk in chunks if chunk.refers_to]
    spelled = {
        (s.offset + b.start, s.offset + b.end): b.lemma
        for s in parser.parse(text)
        for b in s.bunsetsu
    }
    assert len(mentions) > 30
    assert all(spelled[mention[:2]] == mention.lemma for mention in mentions)
    assert "「山田 太郎」氏" in {mention.phrase for mention in mentions}


def test_every_way_gives_the_same(parser, full):
    text = long_text(4, 20)
    wanted = formats.write(parser.parse(text), "jsonl")
    (stored,) = DocBin(docs=[full(text)], store_user_data=True).get_docs(Vocab())
    (late,) = DocBin(
        docs=[full(text, disable=["kakariuke_context"])], store_user_data=True
    ).get_docs(full.vocab)
    for doc in (
        stored,
        pickle.loads(pickle.dumps(full))(text),
        full.get_pipe("kakariuke_context")(late),
    ):
        assert formats.write(doc, "jsonl") == wanted


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("kind ghost tag=名詞", "`ghost` is not among"),
        ("same 社 colour=red", "`colour` is not among"),
        ("defines 以下", "exactly one group"),
        ("defines (以下", "unterminated"),
        ("refers 彼", "expected"),
    ],
)
def test_a_mistake_in_the_knowledge_names_its_line(line, cause):
    with pytest.raises(InputError, match=f"own.context.*2.*{cause}"):
        Knowledge(f"context 1\n{line}\n", "own.context")


def test_an_event_is_still_a_noun_where_it_is_an_argument(parser):
    text = "北斗電機による青葉精機の買収が完了した。"
    assert "ガ:買収" in facts(parser, text, "完了")
    assert ",完了する,past,ガ,買収," in formats.write(parser.parse(text), "csv")
