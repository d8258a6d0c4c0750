"""The rows of `events`."""

import pandas
import pytest

import spacy_kakariuke
from spacy_kakariuke import events
from spacy_kakariuke.errors import InputError, PipelineError

# A text, and cells of some of its rows, by their predicate
ROWS = {
    "北斗電機は昨年4月、大阪で新工場を建設した。": {
        "建設する": "subject=北斗電機 object=新工場 time=昨年4月 place=大阪 mood=fact"
    },
    "青葉銀行は若葉証券を300億円で買収した。": {
        "買収する": "object=若葉証券 amount=300億円 place="
    },
    "北斗電機は新工場を建てた。同社は百人を採用する。": {"採用する": "subject=北斗電機"},
    "北斗電機は工場を建てた。同社は百人を採用する予定だ。": {
        "採用する": "subject=北斗電機 mood=plan"
    },
    "南海電機は来年、福岡に研究所を建設する予定だ。": {"建設する": "subject=南海電機 place=福岡"},
    "浴室がかなり狭かった。": {"狭い": "subject=浴室 degree=かなり"},
    "北斗電機は撤退の方針を明らかにした。": {"明らかにする": "object=撤退の方針"},
    "空調の音は気にならなかった。": {"気になる": "subject=空調の音 negative=True target="},
    "合併が実現すれば、国内最大の書店が誕生する。": {"誕生する": "condition=合併が実現すれば"},
    "駅から遠かったので、タクシーを使った。": {"使う": "cause=駅から遠かったので"},
    "大雪のため、電車が止まった。": {"止まる": "cause=大雪のため"},
    "台風の影響で、電車が止まった。": {"止まる": "cause=台風の影響 place="},
    "警察によると、男は店から現金を盗んだ。": {"盗む": "mood=report source=警察 others=カラ:店"},
    "社長は「需要は必ず伸びる」と述べた。": {"伸びる": "subject=需要 source=社長"},
    "部長は「私が責任を取る」と言った。": {"取る": "subject=部長"},
    "私は駅前の店でりんごを3個買った。": {"買う": "subject=私 place=駅前の店 amount=3個"},
    "会議は10時から3階の会議室で行われた。": {"行う": "time=10時から wording=行われた"},
    "若葉証券を買収した青葉銀行は、支店を増やす。": {"増やす": "subject=青葉銀行"},
    "乙は、故障した場合を除き、機械を返還しなければならない。": {
        "返還する": "condition=故障した場合を除き"
    },
    "価格を100円から120円に値上げした。": {"値上げする": "amount=120円 others=カラ:100円"},
    "東京から大阪まで新幹線で移動した。": {"移動する": "place="},
    "漱石は東京で生まれ、代表作は『こころ』。": {"生まれる": "subject=漱石"},
    "政府は、法律又は政令を改正した。": {"改正する": "object=法律又は政令"},
    "従業員（試用期間中の者を除く。）は、研修を受けなければならない。": {
        "除く": "object=試用期間中の者",
        "受ける": "subject=従業員 mood=rule features=obligation",
    },
    "知事は、届出があったときは、遅滞なく、その内容を調査し、結果を公表しなければならない。": {
        "調査する": "subject=知事 condition=届出があったときは time=",
        "公表する": "subject=知事 condition=届出があったときは",
    },
}


@pytest.mark.parametrize("text", ROWS)
def test_cells(text):
    rows = {row["predicate"]: row for row in events([text])}
    for predicate, cells in ROWS[text].items():
        wanted = dict(cell.split("=") for cell in cells.split())
        assert {name: str(rows[predicate][name]) for name in wanted} == wanted


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("売上高は52億円、営業利益は3億円となった。", {"売上高": "52億円", "営業利益": "3億円"}),
        (
            "売上高は5%増の120億円、純利益は8億円だった。",
            {"売上高": "5%増の120億円", "純利益": "8億円"},
        ),
        (
            "売上高436百万円、営業利益74百万円となりました。",
            {"売上高": "436百万円", "営業利益": "74百万円"},
        ),
    ],
)
def test_a_list_of_results_pairs_each_item_with_its_amount(text, pairs):
    assert [(row["subject"], row["amount"]) for row in events([text])] == list(pairs.items())


def test_what_only_modifies_a_word_has_a_row_only_with_all():
    text = "広い部屋でストレスなく休めた。"
    assert not {"広い", "ない"} & {row["predicate"] for row in events([text], min_prob=0)}
    assert {"広い", "ない"} <= {row["predicate"] for row in events([text], all=True, min_prob=0)}


@pytest.mark.parametrize("text", ["朝刊『北斗電機が新工場を建設』。", "販売の終了について。"])
def test_a_title_states_nothing(text):
    assert list(events([text])) == []


def test_filters():
    texts = ["部屋が狭かった。朝食の種類を増やしてほしい。"]
    assert [row["predicate"] for row in events(texts, mood="wish")] == ["増やす"]
    assert len(list(events(texts, mood=["wish", "fact"]))) == 2
    every = list(events(list(ROWS), min_prob=0))
    sure = list(events(list(ROWS), min_prob=0.955))
    assert sure == [row for row in every if row["prob"] >= 0.955]
    assert 0 < len(sure) < len(every)
    with pytest.raises(InputError, match="not a mood"):
        events(texts, mood="facts")


def test_a_dataframe_keeps_its_columns_and_may_have_empty_cells():
    frame = pandas.DataFrame({"本文": [None, "部屋が狭い。"], "mood": ["a", "b"], "id": [7, 8]})
    table = pandas.DataFrame(events(frame, text_field="本文"))
    assert table[["meta.mood", "id", "doc", "mood"]].values.tolist() == [["b", 8, 1, "fact"]]
    assert len(list(events(frame["本文"]))) == 1
    with pytest.raises(InputError, match="text_field"):
        list(events(frame))


def test_docs_give_the_rows_of_their_texts(nlp):
    full = spacy_kakariuke.load(context=True, entities=True, asides=True)
    assert list(events(full.pipe(ROWS))) == list(events(list(ROWS)))
    with pytest.raises(PipelineError, match="no arguments"):
        list(events([nlp("部屋が狭い。")]))


def test_a_file_of_words_decides_what_is_a_place(tmp_path):
    text, words = ["太郎は秘密基地跡で本を読んだ。"], tmp_path / "own.questions"
    assert next(events(text, entities=False))["others"] == "デ:秘密基地跡"
    words.write_text("questions 1\nends place 跡\n", encoding="utf-8")
    assert next(events(text, words=words, entities=False))["place"] == "秘密基地跡"
    words.write_text("questions 1\nends places 跡\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"own.questions:2: `places`"):
        events(text, words=words)


def test_output_grows_linearly_with_a_sentence():
    def size(clauses):
        text = "雨が降ったので、" * clauses + "試合が延びた。"
        return sum(len(str(row)) for row in events([text], all=True, min_prob=0))

    assert size(800) < 2.3 * size(400)
