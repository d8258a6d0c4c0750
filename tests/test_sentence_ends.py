"""Sentences that run across lines or lack their stops, in Python and from a file."""

import json
import random

import pytest

from spacy_kakariuke import Parser
from spacy_kakariuke._jobs import prose, records
from spacy_kakariuke._jobs.records import InputContext, InputOptions

ACROSS_LINES = [
    "雨が強くなったので、\n試合は中止になった。",
    "お手数ですが， \r\n　書類をお送りください。",
    "雨なので,\n帰る。",
    "本体と、\n(a) 蓋と、\n２．ばねと、\nを備える容器。",
    "彼は、\n「帰る。」\nと言った。\n¦雨だ。",
    "『もう寝る』\n　って言ってた",
    "「雨だ。\n¦帰ろう。」\nと、姉が言った。",
    "（帰ろう）\nと思った。",
    "「帰る」\n¦ところが雨だ。",
    "「帰る」\n¦「待て」\n¦とても寒い。",
    "雨なので、\n\n¦帰る。",
    "そうですよね、、、\n¦帰ります。",
    "持ち物は、\n¦・傘\n¦・水",
    "09:15\tKM\t明日は、\n¦09:16\tAB\tはい",
    "田中：それは、\n¦佐藤：違う",
    "1,あめ,\n¦2,ゆき,",
]
RUN_ON = [
    "資料を送りました¦確認をお願いします",
    "資料をお送りしました¦ご確認ください。",
    "今日は雨ですね¦傘を持ってきましたか",
    "駅に着きました　¦今から向かいます",
    "部屋は広かったです　¦朝食もおいしかったです",
    "すみません¦駅はどこですか",
    "ありがとうございます¦確認します",
    "少々お待ちください¦担当者に代わります",
    "行けませんでした¦でも次は行きます",
    "もう着きましたか¦私はまだです",
    "そろそろ始めましょう¦資料を開いてください",
    "承知いたしました¦明日伺います",
    "ご注文いただきました商品を発送します",
    "先日購入しました商品が届きません",
    "司会を務めます田中です",
    "当期に実施しました改装により、売上が増えた",
    "遅れます場合はご連絡ください",
    "間に合いますかどうか分かりません",
    "行きますと答えました",
    "寒いですが行きますので待っていてください",
    "雨はますます強くなります",
    "友を励ます歌を作る",
    "「送りました確認をお願いします」と書いた",
    "ですます調で書く",
    "これはですね非常に大事です",
    "同意を得ないでした行為は、無効とする。",
]
AFTER_MARKUP = [
    "この橋は石で造られた<ref>町史、12頁。</ref>。¦今も残る。",
    '橋がある。<ref name="a">町史。上巻。</ref>¦今も残る。',
    "精度が上がる\\footnote{詳細は省く。付録にある。}。",
    "了解しました(｀･ω･´)ゞ",
    "よろしくお願いします(^^)v¦明日も来ます",
    "準備できました。(・∀・)b¦始めます。",
    "おやすみ(-_-)zzz",
    "お疲れ様です(^_^)/~",
    "また来ますヾ(´ω`)ノシ",
]
ALL = ACROSS_LINES + RUN_ON + AFTER_MARKUP


@pytest.fixture(scope="module")
def parser():
    return Parser()


@pytest.mark.parametrize("marked", ALL)
def test_sentences(parser, marked):
    found = parser.parse(marked.replace("¦", ""))
    assert [sentence.text for sentence in found] == [part.strip() for part in marked.split("¦")]


def test_a_quotation_keeps_its_particle_from_the_next_line(parser):
    (sentence,) = parser.parse("姉は「帰る」\nと言った。")
    assert [b.text for b in sentence.bunsetsu] == ["姉は", "「帰る」\nと", "言った。"]


def parsed(cli, path, text, *flags):
    path.write_bytes(text.encode())
    return list(map(json.loads, cli("parse", path, "-f", "jsonl", *flags)[1].splitlines()))


@pytest.mark.parametrize("flags", [(), ("--hard-wrapped",)])
@pytest.mark.parametrize("size", [1, 50, 20_000])
def test_a_file_has_the_sentences_of_its_text(cli, tmp_path, monkeypatch, size, flags):
    lines = "\n".join(ALL).replace("¦", "").replace("\r", "").split("\n")
    text = "\n".join([*lines, *random.Random(size).choices(lines, k=300)])
    monkeypatch.setattr(records, "BATCH_CHARACTERS", size)
    found = parsed(cli, tmp_path / "a.txt", text, *flags)
    assert all(text.startswith(one["text"], one["offset"]) for one in found)
    assert [[b["text"] for b in one["bunsetsu"]] for one in found] == [
        [b.text for b in one.bunsetsu] for one in Parser(hard_wrapped=bool(flags)).parse(text)
    ]


def test_a_long_line_is_cut_only_where_a_sentence_surely_starts(cli, parser, tmp_path, monkeypatch):
    monkeypatch.setattr(prose, "_PIECE_CHARACTERS", 100)
    text = "謎の生き物？が来た。橋<ref>町史。上巻。</ref>が残る。雨だ。" * 40
    found = parsed(cli, tmp_path / "a.txt", text)
    assert [one["text"] for one in found] == [one.text for one in parser.parse(text)]


@pytest.mark.parametrize(("flag", "count"), [("--lines", 2), ("--each-line", 3)])
def test_lines_that_are_asked_for_stay_apart(cli, tmp_path, flag, count):
    found = parsed(cli, tmp_path / "a.txt", "雨なので、\n帰ります明日また来ます\n", flag)
    assert (len(found), found[0]["text"], found[-1]["doc"]) == (count, "雨なので、", 1)


def texts_of(runs, **options):
    reading = InputContext(InputOptions(**options), iter([0]), print)
    found = prose.text_records(records.numbered(runs), "", reading)
    return [record.text for record in found if record]


def test_only_a_long_pause_in_a_pipe_ends_an_open_line():
    assert texts_of([["雨で、"], [], ["帰る。"]]) == ["雨で、\n帰る。"]
    assert texts_of([["雨で、"], [], [], ["帰る。"]]) == ["雨で、", "帰る。"]


def test_passages_keep_their_line_breaks():
    assert texts_of([["雨だ。", ""], [], ["帰る。"]], as_passages=True) == ["雨だ。\n\n帰る。"]
