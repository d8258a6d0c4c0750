"""Morphemes as Juman spells them, which is how KNP's format holds them."""

import re
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from ..._document.sentence import Spelling
from ..mecab import MecabToken

# Each part of speech has an id, and its subdivisions are numbered from 1.
_PARTS = {
    "特殊": (1, "句点 読点 括弧始 括弧終 記号 空白"),
    "動詞": (2, ""),
    "形容詞": (3, ""),
    "判定詞": (4, ""),
    "助動詞": (5, ""),
    "名詞": (6, "普通名詞 サ変名詞 固有名詞 地名 人名 組織名 数詞 形式名詞 副詞的名詞 時相名詞"),
    "指示詞": (7, "名詞形態指示詞 連体詞形態指示詞 副詞形態指示詞"),
    "副詞": (8, ""),
    "助詞": (9, "格助詞 副助詞 接続助詞 終助詞"),
    "接続詞": (10, ""),
    "連体詞": (11, ""),
    "感動詞": (12, ""),
    "接頭辞": (13, "名詞接頭辞 動詞接頭辞 イ形容詞接頭辞 ナ形容詞接頭辞"),
    "接尾辞": (
        14,
        "名詞性述語接尾辞 名詞性名詞接尾辞 名詞性名詞助数辞 名詞性特殊接尾辞 "
        "形容詞性述語接尾辞 形容詞性名詞接尾辞 動詞性接尾辞",
    ),
    "未定義語": (15, "その他"),
}
# Juman's part of speech, for the first prefix that fits a tag of Sudachi's or of IPADIC's
_OF_TAG = {
    ("名詞-普通名詞-サ変", "名詞-サ変接続"): "名詞 サ変名詞",
    ("名詞-普通名詞-副詞可能", "名詞-副詞可能"): "名詞 時相名詞",
    ("名詞-固有名詞-地名", "名詞-固有名詞-地域"): "名詞 地名",
    ("名詞-固有名詞-人名",): "名詞 人名",
    ("名詞-固有名詞-組織",): "名詞 組織名",
    ("名詞-固有名詞",): "名詞 固有名詞",
    ("名詞-数",): "名詞 数詞",
    ("助詞-準体助詞", "名詞-非自立"): "名詞 形式名詞",
    ("動詞-接尾", "動詞-非自立-", "接尾辞-動詞的"): "接尾辞 動詞性接尾辞",
    ("形容詞-接尾", "形容詞-非自立-", "接尾辞-形容詞的"): "接尾辞 形容詞性述語接尾辞",
    ("動詞",): "動詞 *",
    ("形容詞", "形状詞", "名詞-形容動詞語幹"): "形容詞 *",
    ("助動詞",): "助動詞 *",
    ("副詞",): "副詞 *",
    ("助詞-格助詞", "助詞-連体化"): "助詞 格助詞",
    ("助詞-接続助詞",): "助詞 接続助詞",
    ("助詞-終助詞",): "助詞 終助詞",
    ("助詞",): "助詞 副助詞",
    ("接続詞",): "接続詞 *",
    ("連体詞",): "連体詞 *",
    ("感動詞", "フィラー"): "感動詞 *",
    ("接頭",): "接頭辞 名詞接頭辞",
    ("接尾辞", "名詞-接尾"): "接尾辞 名詞性名詞接尾辞",
    ("補助記号-句点", "記号-句点"): "特殊 句点",
    ("補助記号-読点", "記号-読点"): "特殊 読点",
    ("補助記号-括弧開", "記号-括弧開"): "特殊 括弧始",
    ("補助記号-括弧閉", "記号-括弧閉"): "特殊 括弧終",
    ("補助記号", "記号-一般-", "記号-空白"): "特殊 記号",
    ("",): "名詞 普通名詞",
}
_TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_REPRESENTATIVE = re.compile(r"代表表記:(\S+)")


class JumanWord(NamedTuple):
    surface: str
    reading: str
    lemma: str
    part: str
    subpart: str
    conjugation: str
    form: str
    representative: str  # 代表表記: the lemma and its reading, as 買う/かう
    semantics: str = ""  # the dictionary's notes, if the word is from Juman's

    @property
    def grammar(self) -> str:
        """The last eight of a line's eleven fields. Conjugations have the id 0."""
        return f"{_with_ids(self.part, self.subpart)} {self.conjugation} 0 {self.form} 0"


@lru_cache(maxsize=256)
def _with_ids(part: str, subpart: str) -> str:
    number, subparts = _PARTS.get(part, (0, ""))
    names = subparts.split()
    return f"{part} {number} {subpart} {names.index(subpart) + 1 if subpart in names else 0}"


def _lemma_reading(surface: str, reading: str, lemma: str) -> str:
    """Dictionaries read the inflected form, so its ending is swapped for the lemma's: かっ to かう."""
    if surface == lemma:
        return reading
    if lemma.endswith("来る") and reading[-1:] in "きこく":
        return reading[:-1] + "くる"
    stem = sum(takewhile(bool, map(str.__eq__, surface, lemma)))
    kept = reading[: len(reading) - len(surface[stem:])] if stem else ""
    return kept + lemma[stem:].translate(_TO_HIRAGANA)


@lru_cache(maxsize=1024)
def _parts_of(tag: str) -> list[str]:
    return next(found for tags, found in _OF_TAG.items() if tag.startswith(tags)).split()


def _converted(surface: str, tag: str, inflection: str, lemma: str, reading: str) -> JumanWord:
    part, subpart = _parts_of(tag)
    conjugation, _, form = inflection.partition(";")
    if part == "特殊":
        lemma = reading = surface
    lemma, reading = lemma or surface, reading.translate(_TO_HIRAGANA) or surface
    copula = "だ" if part == "形容詞" and not tag.startswith("形容詞") else ""
    representative = f"{lemma}{copula}/{_lemma_reading(surface, reading, lemma)}{copula}"
    return JumanWord(
        surface, reading, lemma, part, subpart, conjugation or "*", form or "*", representative
    )


def of_sudachi(word: Spelling) -> JumanWord:
    return _converted(word.surface, word.tag, word.inflection, word.lemma, word.reading)


def of_mecab(token: MecabToken, posset: str) -> JumanWord:
    values = [*token.feature_list, *"*" * 8]
    if posset == "IPA":
        lemma, reading = (value if value != "*" else "" for value in values[6:8])
        tag, inflection = "-".join(values[:4]), ";".join(values[4:6])
        return _converted(token.surface, tag, inflection, lemma, reading)
    part, subpart, conjugation, form = values[:4]
    lemma, reading = (value if value != "*" else token.surface for value in values[4:6])
    semantics = values[6] if values[6] != "*" else ""
    found = _REPRESENTATIVE.search(semantics)
    name = found[1] if found else f"{lemma}/{_lemma_reading(token.surface, reading, lemma)}"
    return JumanWord(
        token.surface, reading, lemma, part, subpart, conjugation, form, name, semantics
    )
