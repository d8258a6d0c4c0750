"""The ranking of pairs, and its page."""

import random
from itertools import combinations

import pytest
from selectolax.lexbor import LexborHTMLParser

from spacy_kakariuke import count
from spacy_kakariuke._questions.counting.layout import laid_out
from spacy_kakariuke.errors import InputError


def ranked(*texts, **options):
    return [tuple(row.values())[:-1] for row in count(texts, **options)]


def test_spellings_count_together_and_the_negated_apart():
    texts = ["朝食がよかった。朝食はいい。", "朝食が良い。", "朝食は良くなかった。"]
    assert ranked(*texts) == [
        ("朝食", "ガ", "良い", False, 3, 2),
        ("朝食", "ガ", "良い", True, 1, 1),
    ]
    assert next(count(texts))["example"] == "朝食がよかった。"


def test_an_honorific_makes_no_other_word():
    assert ranked("お部屋が広い。", "部屋が広い。") == [("部屋", "ガ", "広い", False, 2, 2)]


def test_a_passive_counts_as_its_active_and_a_name_keeps_its_spelling():
    found = ranked("A社がB社を買収した。", "B社はC社に買収された。", case="を")
    assert found == [("B社", "ヲ", "買収する", False, 2, 2)]


def test_the_writer_empty_nouns_and_wishes_are_left_out_by_default():
    texts = ["私は驚きました。", "そのことを学んだ。", "種類を増やしてほしい。"]
    assert ranked(*texts) == []
    assert {"私", "こと", "種類"} <= {row[0] for row in ranked(*texts, all=True)}
    assert ranked(*texts, mood="wish") == [("種類", "ヲ", "増やす", False, 1, 1)]


def test_nouns_with_their_modifiers():
    found = ranked(
        "広い部屋だ。", "とても広い部屋に泊まった。", "二階の部屋に泊まった。", modifiers=True
    )
    assert found == [("部屋", "広い", False, 2, 2), ("部屋", "二階の", False, 1, 1)]


def test_groups_are_ranked_by_what_is_typical_of_each():
    said = {
        5: ["駅が近い。"] * 4 + ["部屋が広い。"] * 3,
        1: ["駅が近い。"] * 4 + ["部屋が狭い。"] * 2,
    }
    records = [{"text": text, "stars": stars} for stars in said for text in said[stars]]
    rows = list(count(records, by="stars", top=1))
    assert [(r["stars"], r["predicate"], r["count"], r["elsewhere"]) for r in rows] == [
        (5, "広い", 3, 0),
        (1, "狭い", 2, 0),
    ]
    with pytest.raises(InputError, match=r'no record has the field "star".*"stars"'):
        count(records, by="star")


def test_the_page_keeps_text_as_text_and_needs_no_other_file(cli, tmp_path):
    group = "</script><img src=x>"
    (tmp_path / "a.csv").write_text(
        f'text,店\n"</li><script>x</script>だが、部屋が広い。",{group}\n部屋が狭い。,本店\n',
        encoding="utf-8",
    )
    assert cli("count", tmp_path / "a.csv", "--by", "店", "-o", tmp_path / "a.html")[0] == 0
    page = LexborHTMLParser((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert len(page.css("script")) == 1
    assert not page.css("[src], link")
    assert page.css_first("h2").text() == f"店: {group}"
    assert "</li><script>x</script>" in page.css_first("li").text()
    links = page.css("svg a")
    assert len(links) == len(page.css("details")) >= 2
    assert all(page.css_first(link.attributes["href"]).css("li mark") for link in links)


@pytest.mark.parametrize("size", [1, 20, 200])
def test_no_label_of_a_network_covers_another(size):
    chance = random.Random(size)
    pairs = [
        ((0, chance.randrange(size)), (1, int(chance.expovariate(8 / size)))) for _ in range(size)
    ]
    numbers = {word: n for n, word in enumerate(dict.fromkeys(w for pair in pairs for w in pair))}
    boxes = [(chance.uniform(30, 160), 26.0) for _ in numbers]
    places, whole = laid_out(boxes, [(numbers[a], numbers[b]) for a, b in pairs])
    for (p, box), (q, other) in combinations(zip(places, boxes, strict=True), 2):
        assert any(abs(p[n] - q[n]) >= (box[n] + other[n]) / 2 for n in (0, 1))
    assert all(
        b[n] / 2 <= p[n] <= whole[n] - b[n] / 2
        for p, b in zip(places, boxes, strict=True)
        for n in (0, 1)
    )
