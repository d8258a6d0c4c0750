"""A dictionary's tags as frozen vectors. The entries are made up, in the Juman dictionary's format."""

import numpy as np
import pytest

from spacy_kakariuke._training.data import word_tags
from spacy_kakariuke._training.data.word_tags import (
    beings,
    read_intransitives,
    read_word_tags,
    tag_vectors,
)
from spacy_kakariuke.errors import InputError

ENTRIES = """\
犬,1,1,1,名詞,普通名詞,*,*,犬,いぬ,代表表記:犬/いぬ カテゴリ:動物
鯛,1,1,1,名詞,普通名詞,*,*,鯛,たい,代表表記:鯛/たい カテゴリ:動物;人工物-食べ物
方,1,1,1,名詞,普通名詞,*,*,方,かた,代表表記:方/かた カテゴリ:人
方,1,1,1,名詞,普通名詞,*,*,方,ほう,代表表記:方/ほう カテゴリ:場所
ご飯,1,1,1,名詞,普通名詞,*,*,ご飯,ごはん,代表表記:ご飯/ごはん
静かだ,1,1,1,形容詞,*,ナ形容詞,基本形,静かだ,しずかだ,代表表記:静かだ/しずかだ
静か,1,1,1,形容詞,*,ナ形容詞,語幹,静かだ,しずか,代表表記:静かだ/しずかだ 別の印
炊く,1,1,1,動詞,*,子音動詞カ行,基本形,炊く,たく,自他動詞:自:炊ける/たける
炊ける,1,1,1,動詞,*,母音動詞,基本形,炊ける,たける,自他動詞:他:炊く/たく
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "words.csv").write_text(ENTRIES, encoding="utf-8")
    return tmp_path / "words.csv"


@pytest.mark.parametrize(
    ("feature", "expected"),
    [
        ("norm=犬/名詞", {"名詞-普通名詞": 1, "カテゴリ:動物": 1}),
        ("norm=方/接尾辞", {"名詞-普通名詞": 1, "カテゴリ:人": 0.5, "カテゴリ:場所": 0.5}),
        ("norm=静か/形状詞", {"形容詞-ナ形容詞": 1}),
        ("norm=御飯/名詞", {"名詞-普通名詞": 1}),
    ],
)
def test_tags_are_kept_under_sudachis_forms(path, feature, expected):
    assert read_word_tags(path, ["norm=方/接尾辞"])[feature] == expected


def test_an_intransitive_that_sudachi_takes_for_a_potential_adds_up_to_its_own_tags(
    path, monkeypatch
):
    monkeypatch.setattr(word_tags, "_MIN_WORDS", 1)
    tags = read_word_tags(path, []) | {"wanted": {"動詞-*": 1, "自他動詞:他": 1}}
    vector_of = dict(zip(*tag_vectors(tags), strict=True))
    assert vector_of["surface=炊け"].any()
    assert np.array_equal(
        vector_of["norm=炊く/動詞"] + vector_of["surface=炊け"], vector_of["wanted"]
    )


def test_food_and_words_of_several_kinds_are_no_beings(path):
    assert beings(read_word_tags(path, [])) == {"norm=犬/名詞": "カテゴリ:動物"}


def test_a_bad_line_is_named(path):
    path.write_text(ENTRIES + "犬,1\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"words\.csv.*10.*11 fields"):
        read_word_tags(path, [])


def test_the_past_of_an_intransitive_counterpart_is_in_its_usual_spelling(path):
    notes = "代表表記:溶ける/とける 自他動詞:他:溶く/とく;他:溶かす/とかす"
    pasts = [
        f"{stem}た,1,1,1,動詞,*,母音動詞,タ形,{stem}る,とけた,{notes}\n"
        for stem in ("溶け", "とけ")
    ]
    path.write_text(ENTRIES + "".join(pasts), encoding="utf-8")
    assert read_intransitives(path) == {"溶く": "溶けた", "溶かす": "溶けた"}
