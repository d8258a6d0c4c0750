"""Sentences that only the meaning of their words can settle. They are model-labelled.

The model learns these from data and has no rule for them, so it may miss a few of each kind.
"""

import pytest

import spacy_kakariuke


def is_subject_of_next(parts, found):
    return (found[0].text, found[0].head, found[0].case) == (parts[0], found[1], "ガ")


def reaches_the_root(parts, found):
    return (found[0].text, found[0].head) == (parts[0], found[-1])


def is_cut_so(parts, found):
    return [bunsetsu.text for bunsetsu in found] == parts


def case(expected):
    return lambda parts, found: (found[0].text, found[0].case) == (parts[0], expected)


def gap(expected):
    return lambda parts, found: (found[0].text, found[0].gap) == (parts[0], expected)


KINDS = {
    "adjective with a subject": (
        is_subject_of_next,
        """
        部屋も|暖かく|ぐっすり眠れました 値段も|安く|満足しています 天気も|良く|楽しく歩けた
        店内も|涼しく|ゆっくり休めました 道も|狭く|苦労した 布団も|柔らかく|よく眠れた
        窓も|大きく|気持ちよく過ごせた 味も|濃く|おいしくいただきました 廊下も|暗く|少し怖かった
        湯船も|深く|しっかり温まれました 画面も|明るく|すぐ慣れました 荷物も|軽く|楽に登れました
    """,
    ),
    "adjective as an adverb": (
        reaches_the_root,
        """
        私も|早く|帰ります 母も|優しく|笑った 弟も|大きく|うなずいた 野菜も|細かく|刻みます
        子供も|楽しく|遊べました 肉も|薄く|切った
    """,
    ),
    "living topic": (
        case("ガ"),
        """
        馬は|たくさん飲む 息子は|あまり食べない うさぎは|よくかじる 赤ちゃんは|よく飲みます
        ゴリラは|一日中食べている 祖父は|毎晩飲む 妹は|よく読む 金魚は|少ししか食べない
        象は|ゆっくり噛む 兄は|もう買った ハムスターは|夜に食べる 鳩は|すぐ食べた
    """,
    ),
    "topic as object": (
        case("ヲ"),
        """
        パンは|よく食べる 酒は|毎晩飲む 漫画は|あまり読まない 切符は|もう買った
        納豆は|毎日食べます 皿は|あとで洗う 犬は|もう飼わない 魚は|あまり食べない
        宿題は|昨日終えた 窓は|さっき閉めた
    """,
    ),
    "intransitive verb": (
        case("ガ"),
        """
        氷は|すぐ溶けた 餅も|ふっくら膨らんだ 芋は|十分で蒸れた 洗濯物は|昼に乾いた
        湯は|もう沸いた 花は|一晩でしおれた 紐は|途中でほどけた 卵も|うまく茹だった
        釘は|すっかり錆びた 袋は|すぐ破れた 枝も|風で折れた 誰か|来ている 何か|光っている
        野菜は|冷蔵庫で傷んだ
    """,
    ),
    "noun as an adverb": (
        is_cut_so,
        """
        至急|書類を|送る 後日|結果を|知らせます 先日|病院に|行った 毎朝|新聞を|読む
        急遽|会議を|開いた 早速|商品を|試した 常時|職員を|置く 翌日|荷物が|届いた
        順次|窓口を|開きます 結局|電車で|帰った 直接|本人に|聞く 適宜|水を|足す
        今朝|財布を|落とした 終日|雨が|降った
    """,
    ),
    "compound": (
        is_cut_so,
        """
        当日券を|買う 午前中に|行く 前回大会で|勝った 年間計画を|作る 夜間工事が|続く
        将来計画を|話す 現在地を|調べる 国際空港に|着いた 絶対評価を|使う 長期休暇を|取る
    """,
    ),
    "dropped particle": (
        is_cut_so,
        """
        明日|学校|行く さっき|ご飯|食べた 今日|雨|降るよ 今|お金|ない 昨日|テレビ|見た
        週末|服|買おう 今夜|ラーメン|食べよう 最近|本|読んでない 私|それ|知らない
        来週|試験|ある 早く|宿題|やろう 今|電話|あった
    """,
    ),
    "gap of an intransitive": (
        gap("ガ"),
        """
        溶けた|雪を川に流す 破れた|袋を捨てた 沸いた|湯をポットに入れる 乾いた|服をたたむ
        折れた|枝を拾った 焼けた|肉を皿に取る 欠けた|茶碗を直す 茹だった|麺をざるに取る
        抜けた|歯を投げた 冷めた|スープを温める 錆びた|釘を抜く 切れた|紐を結ぶ
    """,
    ),
    "gap of a transitive": (
        gap("ヲ"),
        """
        焼いた|肉を皿に取る 割った|卵を混ぜる 炊いた|米を冷やす 干した|服をたたむ
        刻んだ|葱をのせる 借りた|本を返した
    """,
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_most_sentences_of_each_kind_are_right(kind):
    is_right, sentences = KINDS[kind]
    nlp = spacy_kakariuke.load()
    every = [f"{sentence}。".split("|") for sentence in sentences.split()]
    wrong = [parts for parts in every if not is_right(parts, nlp("".join(parts))._.bunsetsu)]
    assert len(wrong) <= len(every) // 4, wrong
