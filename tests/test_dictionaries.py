"""Dictionaries' tags as frozen vectors. The entries are made up, in the two real formats."""

import pytest

from spacy_kakariuke._training import dictionaries
from spacy_kakariuke._training.dictionaries import Dictionaries
from spacy_kakariuke.errors import InputError

JUMAN = """\
犬,1,1,1,名詞,普通名詞,*,*,犬,いぬ,代表表記:犬/いぬ カテゴリ:動物
鯛,1,1,1,名詞,普通名詞,*,*,鯛,たい,代表表記:鯛/たい カテゴリ:動物;人工物-食べ物
静かだ,1,1,1,形容詞,*,ナ形容詞,基本形,静かだ,しずかだ,代表表記:静かだ/しずかだ
静かな,1,1,1,形容詞,*,ナ形容詞,ダ列基本連体形,静かだ,しずかな,代表表記:静かだ/しずかだ
"""
EDICT = """\
炊く [たく] /(v5k,vt) to make rice/(P)/
炊ける [たける] /(v1,vi) (of rice) to get done/
犬 [いぬ] /(n) dog/(P)/
犬 [えぬ] /(adv) a rare entry/
犀 [さい] /(n) rhinoceros/
駱駝 [らくだ] /(n) camel/
ご飯 [ごはん] /(n) rice/(P)/
"""


@pytest.fixture
def read(tmp_path):
    def read(juman=JUMAN, edict=EDICT):
        (tmp_path / "words.csv").write_text(juman, encoding="utf-8")
        (tmp_path / "edict").write_text(edict, encoding="euc-jp")
        return Dictionaries([tmp_path / "words.csv", tmp_path / "edict"], ["norm=犀/名詞"])

    return read


def test_the_tags_of_both_dictionaries_are_kept_under_sudachis_forms(read):
    tags = read()._tags
    assert tags["norm=犬/名詞"] == {"名詞-普通名詞": 1, "カテゴリ:動物": 1, "n": 1}
    assert tags["norm=静か/形状詞"] == {"形容詞-*": 1, "ナ形容詞": 1}
    assert tags["norm=御飯/名詞"] == {"n": 1}


def test_a_rare_noun_has_tags_only_if_the_text_has_it(read):
    features, _ = read().vectors()
    assert "norm=犀/名詞" in features
    assert "norm=駱駝/名詞" not in features


def test_an_intransitive_that_sudachi_takes_for_a_potential_adds_up_to_its_own_tags(
    read, monkeypatch
):
    monkeypatch.setattr(dictionaries, "_MIN_WORDS", 1)
    vector_of = dict(zip(*read(juman="", edict=EDICT.partition("犬")[0]).vectors(), strict=True))
    total = vector_of["norm=炊く/動詞"] + vector_of["surface=炊け"]
    assert (vector_of["norm=炊く/動詞"] > 0).tolist() == [False, True, False, True]  # v1 v5k vi vt
    assert (total != 0).tolist() == [True, False, True, False]


def test_food_is_no_being(read):
    assert read().beings() == {"norm=犬/名詞": "カテゴリ:動物"}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"juman": JUMAN + "犬,1\n"}, r"words\.csv.*5.*11 fields"),
        ({"edict": "犬 dog\n"}, "edict.*1.*GLOSS"),
    ],
)
def test_a_bad_line_is_named(read, files, message):
    with pytest.raises(InputError, match=message):
        read(**files)
