"""Search by example."""

import pytest

from spacy_kakariuke import find
from spacy_kakariuke._questions.question import Answer
from spacy_kakariuke._questions.writing.rows import Table
from spacy_kakariuke._questions.writing.terminal import matches_as_text
from spacy_kakariuke.errors import InputError

DEALS = {
    "A社がB社を買収した。": ("A社", "B社"),
    "C社をD社は昨年買収した。": ("D社", "C社"),
    "E社はF社に買収された。": ("F社", "E社"),
    "G社を買収したH社は成長した。": ("H社", "G社"),
    "I社の買収が完了した。": ("", "I社"),
    "J社によるK社の買収は失敗した。": ("J社", "K社"),
}


def found(query, *texts, **options):
    """The values of the variables."""
    return [tuple(row.values())[3:-4] for row in find(query, texts, **options)]


@pytest.mark.parametrize("query", ["XがYを買収する", "Ｘが Ｙを 買収した。", "AはBを買収します"])
def test_every_way_to_say_it_is_found(query):
    assert found(query, *DEALS, "L社はM社を売却した。") == list(DEALS.values())


def test_polarity_and_voice_that_are_written_must_hold():
    texts = [*DEALS, "L社はM社を買収しなかった。"]
    assert found("XがYを買収しない", *texts) == [("L社", "M社")]
    assert ("L社", "M社") not in found("XがYを買収する", *texts)
    assert found("XがYに買収された", *texts) == [("E社", "F社")]


def test_words_match_by_their_norm():
    assert found("Xがいい", "朝食がよかった。", "眺めが良い。", "音が悪い。") == [
        ("朝食",),
        ("眺め",),
    ]


def test_an_ending_a_type_and_a_feature():
    texts = [
        "北斗電機は販売価格を引き上げた。",
        "店主は価格を引き上げた。",
        "北斗電機は賃金を引き上げた。",
    ]
    assert found("*価格を引き上げる", *texts) == [("販売価格",), ("価格",)]
    assert found("価格を引き上げる", *texts) == [()]
    assert found("X:組織がY価格を引き上げる", *texts) == [("北斗電機", "販売価格")]
    meals = ["母は子供に野菜を食べさせた。", "父は肉を食べた。"]
    assert found("XがYをV:causative", *meals) == [("母", "野菜", "食べる")]
    assert found("XがYをVさせる", *meals) == [("母", "野菜", "食べる")]
    assert found("XがYを食べる", *meals) == [("子供", "野菜"), ("父", "肉")]


def test_all_that_modifies_a_noun():
    texts = ["広い角の部屋に泊まった。", "この部屋は狭い。", "清潔な部屋だ。"]
    assert found("Xな部屋", *texts)[-1] == ("清潔な",)
    assert len(found("Xな部屋", texts[1])) == 0
    assert found("Xの部屋", "二階の部屋に泊まった。", texts[2]) == [("二階",)]


def test_a_variable_may_be_the_predicate_and_a_pronoun_is_resolved():
    assert found("部屋がX", "部屋は狭くなかった。", "風呂が広い。") == [("狭い",)]
    assert found("部屋がXない", "部屋は広くなかった。", "部屋が狭い。") == [("広い",)]
    assert found("XがYをZする", "部屋が狭かった。", "兄が本を読んだ。") == [("兄", "本", "読む")]
    assert found("XとY", "部屋と風呂が広い。") == [("部屋", "風呂")]
    assert found("Xが寒い", "部屋が寒くなった。") == [("部屋",)]
    text = "北斗電機は新工場を建てた。同社は百人を採用する。"
    assert found("北斗電機がXを採用する", text) == [("百人",)]


def test_moods_filter():
    texts = ["A社がB社を買収した。", "A社がC社を買収する予定だ。"]
    assert found("Xを買収する", *texts, mood="plan") == [("C社",)]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("", "from 1 to"),
        ("X", "every word"),
        ("xがyを買収する", "capital"),
        ("Xが狭い OR 広い", "no OR"),
        ("が", "only a particle"),
        ("X:companyが行く", "no type and no feature"),
        ("XがXを見る", "twice"),
        ("買収.*する", "regular expression"),
        ("*が行く", "before the ending"),
        ("雨が降る。風が吹く。", "one clause"),
    ],
)
def test_a_query_that_cannot_be_used(query, cause):
    with pytest.raises(InputError, match=cause):
        find(query, [])


def test_the_exit_status_is_greps(cli, tmp_path):
    news = tmp_path / "news.txt"
    news.write_text("A社がB社を買収した。\n", encoding="utf-8")
    assert cli("find", "XがYを買収する", news)[:2] == (0, "A社がB社を買収した。\tX=A社\tY=B社\n")
    assert cli("find", "Xが走る", news)[:2] == (1, "")
    assert cli("find", "X", news)[0] == cli("find", "Xが走る", tmp_path / "none.txt")[0] == 2
    assert "ヲ: anything, in the column Y" in cli("find", "XがYを買収する", "--explain")[1]


def test_a_terminal_gets_our_marks_and_none_of_the_texts():
    row = (0, 0, "\x1b[2J猫が走る", "猫", [(4, 6), (6, 8)])
    (shown,) = matches_as_text(Table((), [[Answer(0, 0, None, [row])]]), ["X"], True)
    assert shown.decode() == "␛[2J\x1b[1;31m猫が走る\x1b[0m\tX=猫\n"
