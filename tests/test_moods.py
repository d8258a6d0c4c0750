"""Moods, whole predicates and norms; and which bunsetsu are predicates at all."""

import random

import pytest
from conftest import DATA
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke._document.meaning.clauses import clauses_of
from spacy_kakariuke._document.meaning.matching import Kind
from spacy_kakariuke._document.meaning.meanings import Meanings
from spacy_kakariuke._document.meaning.reader import Line, Reader
from spacy_kakariuke._document.parsed_sentence import record_of
from spacy_kakariuke.errors import InputError


@pytest.fixture(scope="module")
def parser():
    return spacy_kakariuke.Parser(arguments=True)


def predicates(parser, text):
    return {p.lemma: p for sentence in parser.parse(text) for p in sentence.predicates}


@pytest.mark.parametrize(
    ("text", "moods"),
    [
        ("合併が実現すれば、書店が誕生する。", "実現する=condition 誕生する=fact"),
        ("窓を開けたら、虫が入ってきた。", "開ける=fact 入る=fact"),
        ("雨が降ったら中止する。", "降る=condition 中止する=fact"),
        ("違反した場合は罰する。", "違反する=condition 罰する=fact"),
        ("市は来年、図書館を移転する予定だ。", "移転する=plan"),
        ("混雑を避けるために、朝食を早めた。", "避ける=plan 早める=fact"),
        ("雨が降ったため、試合を延期した。", "降る=fact 延期する=fact"),
        ("昨年大阪に出店し、今年は東京に進出する方針だ。", "出店する=fact 進出する=plan"),
        ("乙は賃料を支払うものとする。", "支払う=rule"),
        ("大臣は、報告を求めることができる。", "求める=rule"),
        ("朝湯を楽しむことができました。", "楽しむ=fact"),
        ("部屋に加湿器があればよかったです。", "ある=wish"),
        ("プリンタを選択し、ボタンを押してください。", "選択する=wish 押す=wish"),
        ("アレルギーがあり、食事を変えてください。", "ある=fact 変える=wish"),
        ("情報が漏れる可能性がある。", "漏れる=guess"),
        ("子供は喜ぶと思います。", "喜ぶ=guess 思う=fact"),
        ("社長は「値上げしたい」と述べた。", "値上げする=wish 述べる=fact"),
        ("社長は合併しないと発表した。", "合併する=report 発表する=fact"),
        ("警察によると、男は店に入り、現金を盗んだ。", "入る=report 盗む=report"),
        ("女将が駅まで送ってくださるそうだ。", "送る=report"),
        ("計画を続けるかどうかを決めた。", "続ける=question 決める=fact"),
        ("都市における緑地の役割を調べた。", "調べる=fact"),
        ("だが、そのような噂は聞いていない。", "聞く=fact"),
        ("実はですね、引っ越します。", "引っ越す=fact"),
        ("漱石は『吾輩は猫である』を発表した。", "発表する=fact"),
        ("国は、措置を講ずるよう努めなければならない。", "講ずる=plan 努める=rule"),
        ("同社の報道によれば、利益が増えた。", "増える=report"),
        ("国内につきましては、売上が伸びました。", "伸びる=fact"),
    ],
)
def test_the_predicates_and_their_moods(parser, text, moods):
    assert [f"{p.lemma}={p.mood}" for p in predicates(parser, text).values()] == moods.split()


@pytest.mark.parametrize(
    ("text", "lemma", "features"),
    [
        ("制度を廃止すべきである。", "廃止する", "obligation"),
        ("不安を感じた。", "感じる", "past"),
        ("漢字が読める。", "読める", "potential"),
        ("無料で利用できます。", "利用する", "potential polite"),
        ("星が見られました。", "見る", "potential past polite"),
        ("先生に見られた。", "見る", "passive past"),
        ("ご要望には応じかねます。", "応じる", "negative polite"),
        ("ごみを捨てるな。", "捨てる", "negative prohibition"),
        ("よく食べるなあ。", "食べる", ""),
        ("そんなん知らへん。", "知る", "negative"),
        ("発熱はない。", "ない", "negative"),
        ("水しかありません。", "ある", "polite"),
        ("捨てるのはもったいない。", "もったいない", ""),
        ("本を貸してくださった。", "貸す", "past"),
        ("権利を譲渡し、又は貸与してはならない。", "譲渡する", "negative prohibition"),
        ("支払う義務はない。", "支払う", "negative"),
        ("感染する恐れはない。", "感染する", "negative"),
        ("彼が盗んだという事実はない。", "盗む", "negative past"),
        ("もうきれいではなくなった。", "きれい", "negative past"),
        ("提案は受け入れられなかった。", "受け入れる", "negative passive past"),
        ("合併を発表する予定はない。", "発表する", "negative"),
    ],
)
def test_lemmas_and_features(parser, text, lemma, features):
    assert predicates(parser, text)[lemma].features == set(features.split())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("物音が気になりました。", ("なる", "気になる", "気になる")),
        ("空調の音は気にならなかった。", ("なる", "気になる", "気になる")),
        ("技術を身につけた。", ("つける", "身につける", "身につける")),
        ("味がよくなった。", ("よい", "よくなる", "良くなる")),
        ("方針を明らかにした。", ("明らか", "明らかにする", "明らかにする")),
        ("一日中楽しめる。", ("楽しめる", "楽しめる", "楽しむ")),
        ("発熱はない。", ("ない", "ない", "ある")),
    ],
)
def test_expression_and_norm(parser, text, words):
    last = parser.parse(text)[0].predicates[-1]
    assert (last.lemma, last.expression, last.norm) == words


@pytest.mark.parametrize(
    ("text", "lemma", "arguments"),
    [
        ("乙は賃料を支払うものとする。", "支払う", "ガ=乙 ヲ=賃料"),
        ("駐車場を増やしてほしい。", "増やす", "ヲ=駐車場"),
        ("地元紙によると、同社は工場を売却した。", "売却する", "ガ=同社 ヲ=工場"),
        ("社長は合併しないと発表した。", "発表する", "ガ=社長 ト=合併しない"),
        ("漱石は『吾輩は猫である』を発表した。", "発表する", "ガ=漱石 ヲ=吾輩は猫である"),
    ],
)
def test_arguments(parser, text, lemma, arguments):
    found = predicates(parser, text)[lemma].arguments
    assert [f"{a.case}={a.phrase}" for a in found] == arguments.split()


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("警察によると、男は現金を盗んだ。", "警察"),
        ("社長は「需要は必ず伸びる」と述べた。", "社長"),
    ],
)
def test_who_says_so(parser, text, source):
    sentence = record_of(parser.parse(text)[0])
    said = sentence.chunks[clauses_of(sentence)[0].predicate]
    assert (said.mood, sentence.chunks[said.source].lemma) == ("report", source)


def test_a_condition_and_a_cause_belong_to_a_predicate(parser):
    sentence = record_of(parser.parse("駅が遠いので、雨が降る場合はバスを使う。")[0])
    chunks, (cause, condition, main) = sentence.chunks, clauses_of(sentence)
    assert [(one.link, one.governor) for one in (cause, condition, main)] == [
        ("cause", main.predicate),
        ("condition", main.predicate),
        (None, None),
    ]
    assert (
        sentence.text[chunks[condition.first].start : chunks[condition.last].end]
        == "雨が降る場合は"
    )


def test_a_stored_doc_has_them():
    doc = spacy_kakariuke.load(arguments=True)("音が気になれば、部屋を替える予定だ。")
    stored = DocBin(docs=[doc], store_user_data=True).to_bytes()
    (doc,) = DocBin().from_bytes(stored).get_docs(Vocab())
    assert [(p.expression, p.mood) for p in doc._.predicates] == [
        ("気になる", "condition"),
        ("替える", "plan"),
    ]


def test_a_file_of_the_second_format():
    own = spacy_kakariuke.Parser(arguments=True, meanings=DATA / "v3" / "moods.meanings")
    found = [
        (p.expression, p.mood, *p.features)
        for text in (
            "彼は技を身につける予定だ。",
            "来年は本を読み、字を書くべきだ。",
            "彼が走ったと述べた。",
        )
        for p in predicates(own, text).values()
    ]
    assert found == [
        ("身につける", "plan"),
        ("読む", "rule", "duty"),
        ("書く", "rule", "duty"),
        ("走る", "report", "done"),
        ("述べる", "fact"),
    ]


def test_a_file_of_the_first_format_keeps_its_features_and_gains_moods():
    own = spacy_kakariuke.Parser(arguments=True, meanings=DATA / "v2" / "my.meanings")
    (found,) = predicates(own, "本を読みたかった。").values()
    assert (found.features, found.mood) == ({"done"}, "wish")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ending たい -> mood=hope", "`hope` is not one of fact"),
        ("ending たい -> tense=past", "`tense` is not one of mood"),
        ("ending たい -> mood=wish if=LAW", "class `LAW`"),
        ("ending たい > と? ->", "cannot be absent"),
        ("under because any -> fact", "`because` is not one of and"),
    ],
)
def test_a_mistake_in_the_file_is_placed(line, message):
    with pytest.raises(InputError, match=f"my:2.*{message}"):
        Meanings(f"meanings 2\n{line}", "my")


def ends(items, words, place):
    """Every place at which the items can end, by trying each."""
    if not items:
        return {place}
    found = ends(items[1:], words, place) if items[0].endswith("?") else set()
    if place < len(words) and words[place] in items[0]:
        found |= ends(items[1:], words, place + 1)
    return found


def test_the_automaton_takes_the_first_ending_at_its_longest():
    rng = random.Random(0)
    for _ in range(60):
        endings = [
            [
                "|".join(rng.sample("あいう", rng.randint(1, 2)))
                + "?" * (0 < n < rng.randint(0, 3))
                for n in range(size)
            ]
            for size in rng.choices(range(1, 5), k=5)
        ]
        lines = [f"ending {' '.join(items)} -> f{number}" for number, items in enumerate(endings)]
        reader = Reader(Meanings("\n".join(["meanings 2", *lines])))
        kinds = {word: Kind(frozenset(["<any>", word]), []) for word in "本あいう"}
        for _ in range(10):
            words, wanted, place = ["本", *rng.choices("あいう", k=6)], set(), 1
            while place < len(words):
                matches = [(n, ends(items, words, place)) for n, items in enumerate(endings)]
                number, places = next(((n, at) for n, at in matches if at), (None, {place + 1}))
                wanted |= set() if number is None else {f"f{number}"}
                place = max(places)
            line = Line(reader)
            line.kinds.extend(kinds[word] for word in words)
            line.close(1, -1, True)
            line.read()
            assert line.units[0].sum.features == wanted
