"""The parser sees a sentence under its dress: markup, lead-ins, laughter, spaces and quotations."""

import random
import re
from itertools import pairwise

import pytest
import spacy
import written
from conftest import SAMPLE, analysis

from spacy_kakariuke import Parser
from spacy_kakariuke._text.markup import MAX_ASIDE_CHARACTERS, find_markup
from spacy_kakariuke._training.data.corpus import read_corpus

MORE_BUNSETSU = [
    "# 設定を¦変える",
    "- [x] 牛乳を¦買う",
    "詳細は¦[公式の¦説明](https://example.com/a_b)を¦読む。",
    "これは¦*とても*¦大切だ。",
    "設定は¦/etc/nginx/nginx.confに¦書く。",
    "ファイルを¦C:\\Users\\me\\a.txtに¦置く。",
    "結果を¦src/app/main.pyに¦書く。",
    "質問は¦info@example.comに¦送る。",
    "`a. b!`を¦実行する。",
    "@taro ¦@hana ¦明日は¦休みだ。",
    "（１）　¦申請書を¦出す。",
    "一　¦氏名を¦書く。",
    "田中： ¦資料を¦配ります。",
    "12\t¦A\t¦味が¦薄い。",
    "New Yorkに¦行く。",
    "足利　尊氏は¦武将だ。",
    "株式会社　山田が¦建てた。",
    "有限会社　青空が¦作った。",
    "学校法人 青葉学園に¦通う。",
    "山田株式会社　¦資料を¦配ります。",
    "3 ページを¦読む。",
    "私 は ¦本 を ¦読ん で いる",
    "彼 は ¦駅 で ¦友人 を ¦待っ て い た 。",
    "海に¦行った #夏休み #旅行",
    "写真を¦載せました https://example.com/1",
    "ケーキを¦焼いた(^_^)",
    "電車に¦遅れた(´・ω・`)",
    "🍣を¦食べた",
    "私の¦🐈は¦白い",
    "ご飯を¦食べた 笑",
    "RT @taro: ¦電車が¦止まった",
    "重みwを¦求める。",
    "ひどい¦笑顔だ。",
    "［＃２字下げ］雨が¦降る。",
    "《源氏物語》を¦読む。",
    "●●公園に¦行った。",
    "会議[注10]に¦出た[3]。",
    "【結語】¦症例を¦報告する。",
    "【源氏物語】を¦読む。",
    "現症：¦発疹が¦ある。",
    "一 ¦氏名及び¦住所を¦記載した¦書面",
    "三 ¦前二号に¦掲げる¦もの",
    "十二の二 ¦名称",
    "五　¦年度ごとの¦計画",
    "ロ ¦事業を¦廃止した¦者",
    "三 人 が ¦来 た",
    "２．¦PDFを¦開いて¦印刷する。",
    "①¦申請書を¦出す。",
    "①と¦②を¦比べる。",
    "第三条（目的） ¦会員は¦会費を¦納める。",
    "2024/01/02(火) 午前9:15 ¦山田 ¦資料を¦送ります。",
    "7.¦OKを¦押す。",
    "1.¦玉ねぎを¦切る。",
    "2.3.¦iPhoneを¦つなぐ。",
    "１．５倍に¦増えた。",
    "2.x系を¦使う。",
    "09:15 ¦田中 ¦資料を¦送ります。",
    "[09:15] ¦田中: ¦資料を¦送ります。",
    "2024/01/02 09:15 ¦資料を¦送ります。",
    "10:00 に¦始める。",
    "[[蒸気機関車|機関車]]が¦[[客車]]を¦引く。",
    "'''機関車'''は¦客車{{要出典|date=2020年}}を¦引く。",
    "橋<ref name=a/>が¦残る。",
    "結果を¦図\\ref{fig:result}に¦示す。",
    "式~\\eqref{eq:loss}を¦最小化する。",
    "手法を¦提案した\\cite[p.~3]{a,b}。",
    "\\citet{sato}は¦\\textbf{手法}を¦提案した。",
    "\\ref{sec:a}節で¦述べる。",
    "重み$w_i + b$を¦求める。",
    "$5と¦$6を¦払う。",
    "橋は<br />¦石で¦造られた。",
    "<br>タグを¦使う。",
    "第十二条第一項 ¦管理者は¦記録を¦残す。",
    "がんばります(ง •̀_•́)ง",
    "任せて(๑•̀ㅂ•́)و✧",
]
MORE_SENTENCES = [
    "着きました(*^^*)¦今から会場へ行きます。",
    "財布を忘れたwww¦家に戻る。",
    "雨が降ってきたね☔¦でも出かけるよ。",
    "今日は😊楽しかった。",
    "楽しかった😊と思う。",
    "「楽しかった😊また行く」と言った。",
    "謎の生き物？がいた。",
    "本当？¦はい、本当です。",
    "終わった！¦のんびりしよう。",
    "行きました。¦が、休みでした。",
    "雨だ。¦にんじんを買う。",
    "**雨だ。**¦傘を持つ。",
    "雨が降った<br>¦傘を持つ",
    "登録もしてます笑¦動物の動画も見ます",
    "着きました¦笑顔で行きます",
    "頑張ります(｀・ω・´)9",
    "わかりました¦じゃあ明日行きます",
    "「おはよう」\n¦とりが鳴いた。",
    "「おはよう」\n¦としおは答えた。",
    "「見て」\n¦なんてきれいな花だろう。",
    "「帰る」\nなんて言うな。",
    "「帰る」\nとおじいさんは言った。",
    "割合は、\n1/3程度だった。",
    "開始は、\n12/24（火）です。",
    "会場は、\n【本館】の三階です。",
    "申し込みは、\n※印の欄に書く。",
    "詳しくは、\n@taroに聞いてください。",
    "それで、\n¦@taro 明日は休みだ。",
    "それで、\n¦12/24(火) 09:15 資料を送ります。",
    "雨だ。\n¦［＃改ページ］\n¦次の章だ。",
]


@pytest.fixture(scope="module")
def parser():
    return Parser()


def parts(marked):
    return [part.strip() for part in marked.split("¦")]


@pytest.mark.parametrize("marked", written.BUNSETSU + MORE_BUNSETSU)
def test_bunsetsu(nlp, marked):
    assert [b.text for b in nlp(marked.replace("¦", ""))._.bunsetsu] == parts(marked)


@pytest.mark.parametrize("marked", written.SENTENCES + MORE_SENTENCES)
def test_sentences(nlp, marked):
    assert [sentence.text.strip() for sentence in nlp(marked.replace("¦", "")).sents] == parts(
        marked
    )


@pytest.mark.parametrize(("text", "bunsetsu", "root"), written.ROOTS)
def test_markup_is_never_a_root(nlp, text, bunsetsu, root):
    assert (bunsetsu, root) in [(b.text, b.root.text) for b in nlp(text)._.bunsetsu]


@pytest.mark.parametrize(("text", "dependent", "head"), written.ARCS)
def test_arcs_stay_inside_a_quoted_sentence(nlp, text, dependent, head):
    assert (dependent, head) in [(b.text, b.head.text) for b in nlp(text)._.bunsetsu if b.head]


@pytest.mark.parametrize(
    "marked",
    [
        "研究の背景\n¦近年、構文解析の精度は大きく向上し\nている。",
        "第1章 はじめに\n¦雨が降る。",
        "2.1 実験の設定と手順\n¦まず洗う。",
        "前の章は以上である。\n¦- 12 -\n¦次の章では方法を述べ\nる。",
        "この方法は多くの場面で使われて\n¦37\n¦いるが、欠点もある。",
        "以上である。\n¦まとめ\n¦雨が降る。",
        "1. 玉ねぎを薄く切っ\nて炒める。",
        "私は\n昨日の夕方に駅前の本屋で本を買った。",
        "東京都\nの人口はこの十年で大きく増えている。",
        "値段は\n300\n円だ。",
    ],
)
def test_headings_and_page_numbers_in_hard_wrapped_text(marked):
    found = Parser(hard_wrapped=True).parse(marked.replace("¦", ""))
    assert [sentence.text for sentence in found] == parts(marked)


def test_an_arc_from_outside_passes_over_a_whole_quotation(parser):
    (sentence,) = parser.parse("彼は「雨が降った。道が悪い」と言った。")
    assert sentence.bunsetsu[0].head.text == "言った。"


@pytest.mark.parametrize("settings", [{}, {"grammar": "ja"}, {"nbest": 3}, {"search": "bnb"}])
def test_a_lead_in_hangs_on_the_last_bunsetsu_and_fills_no_case(settings):
    (sentence,) = Parser(**settings).parse("委員長　雨が降ったので質問はありません。")
    first = sentence.bunsetsu[0]
    assert (first.text, first.head.head, first.type, first.case) == ("委員長", None, "D", None)


def test_a_constraint_outranks_a_lead_in(parser):
    text = "委員長　雨が降ったので帰る。"
    assert parser.parse(text, [{"keep": [0, 5]}])[0].bunsetsu[0].text == "委員長　雨が"
    assert parser.parse(text, [{"fix": 0, "head": 4}])[0].bunsetsu[0].head.text == "雨が"


@pytest.mark.parametrize(
    "dressed",
    ["[https://example.com 機関車]", "{{仮リンク|機関車|en|Locomotive}}", "\\item 機関車"],
)
def test_an_argument_is_the_word_that_a_page_would_show(dressed):
    (sentence,) = Parser(arguments=True).parse(f"{dressed}が客車を引く。")
    assert ("ガ", "機関車") in [(a.case, a.lemma) for a in sentence.predicates[-1].arguments]


def test_an_aside_has_a_limit(parser):
    for length, is_hidden in ((MAX_ASIDE_CHARACTERS, True), (MAX_ASIDE_CHARACTERS + 4, False)):
        (sentence,) = parser.parse(f"本（{'友の' * (length // 2)}）を読む")
        assert (len(sentence.bunsetsu) == 2) == is_hidden


def test_markup_is_hidden_among_spacys_own_tokens():
    nlp = spacy.blank("ja")
    nlp.add_pipe("bunsetsu"), nlp.add_pipe("kakariuke")
    doc = nlp("資料は**今日**https://example.com/a.pdfに置いた😊")
    assert [row[0] for row in analysis(doc)] == [
        "資料は",
        "**今日**",
        "https://example.com/a.pdfに",
        "置いた😊",
    ]


@pytest.mark.parametrize(
    "piece",
    [
        "`",
        "**a",
        "_a ",
        "［＃",
        "｜",
        "[",
        "(^",
        "/a",
        "a@",
        "あw ",
        "あ#a ",
        "😊あ",
        "a/",
        "<ref>",
        "[[a",
        "\\cite{",
        "{{r|",
        "$",
    ],
)
def test_unclosed_markup_is_left_or_found_in_order(piece):
    found = find_markup(piece * 3000)
    assert all(one.end <= other.start for one, other in pairwise(found))


def _at_kanji(text, chance, dress):
    runs = list(re.finditer("[一-鿿]+", text))
    run = chance.choice(runs) if runs else None
    return text[: run.start()] + dress(run[0]) + text[run.end() :] if run else text


def _around_bunsetsu(sentence, chance, before, after):
    chosen = chance.choice(sentence.bunsetsu)
    text = sentence.text
    return text[: chosen.start] + before + chosen.text + after + text[chosen.end :]


def _at_end(sentence, addition):
    return sentence.text.removesuffix("。") + addition


DRESSES = {
    "ruby": lambda s, chance: _at_kanji(s.text, chance, lambda run: f"{run}《よみ》"),
    "ruby with a bar": lambda s, chance: _at_kanji(s.text, chance, lambda run: f"｜{run}《よみ》"),
    "note": lambda s, chance: _around_bunsetsu(s, chance, "", "［＃「語」に傍点］"),
    "emphasis": lambda s, chance: _around_bunsetsu(s, chance, "**", "**"),
    "link": lambda s, chance: _around_bunsetsu(s, chance, "[", "](https://example.com/)"),
    "code": lambda s, chance: _at_kanji(s.text, chance, lambda run: f"`{run}`"),
    "item": lambda s, chance: f"- {s.text}",
    "number": lambda s, chance: f"第五条　{s.text}",
    "field": lambda s, chance: f"A-17\t{s.text}",
    "mention": lambda s, chance: f"@someone {s.text}",
    "emoji": lambda s, chance: s.text + "😊",
    "face mark": lambda s, chance: s.text + "(^_^)",
    "laughter": lambda s, chance: s.text + "www",
    "hashtags": lambda s, chance: s.text + " #日記 #写真",
}
LEAD_INS = ("number", "field", "mention")


def tree(bunsetsu):
    return [(b.head and b.head.i - b.i, b.dep) for b in bunsetsu]


def share_unchanged(texts, kind):
    parser, chance = Parser(split_sentences=False), random.Random(0)
    plain = [sentence for (sentence,) in parser.parse_many(texts)]
    dressed = parser.parse_many(DRESSES[kind](sentence, chance) for sentence in plain)
    same = [
        tree(before.bunsetsu) == tree(after.bunsetsu[kind in LEAD_INS :])
        for before, (after,) in zip(plain, dressed, strict=True)
    ]
    return sum(same) / len(same)


@pytest.mark.parametrize("kind", DRESSES)
def test_no_dress_changes_the_tree_of_a_sample_sentence(kind):
    assert share_unchanged([sentence.text for sentence in read_corpus(SAMPLE)], kind) == 1


@pytest.mark.parametrize("kind", DRESSES)
def test_hardly_a_tree_of_dev_changes_with_its_dress(corpora, kind):
    """A few sentences begin with a particle, and so seem to go on from a lead-in."""
    texts = [
        gold.text for gold in read_corpus(corpora / "KWDLC", "dev") if gold.text.endswith("。")
    ]
    assert share_unchanged(texts, kind) >= 0.995


@pytest.mark.parametrize(
    "text",
    [
        "09:15\tKM\t資料を送ります。",
        "[22:10] 田中: よく分かりました。",
        "第十二条 管理者は、次に掲げる事項について、誰でも見られる状態に置かなければならない。",
    ],
)
def test_a_lead_in_is_no_argument(text):
    (sentence,) = Parser(arguments=True).parse(text)
    fillers = [a.bunsetsu for p in sentence.predicates for a in p.arguments if a.bunsetsu]
    assert sentence.predicates and all(b.start > re.match(r".*\s", text).end() - 1 for b in fillers)
