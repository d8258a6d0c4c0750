"""Where a sentence ends with no mark, as in chat and recognised speech: 送りました¦確認をお願いします.

Only a polite ending counts, since a plain one modifies a noun as readily as it ends a sentence. Even
ます and ました can do that in formal writing, as in ご注文いただきました商品.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator

from ..._core.word import Word
from ..._text.characters import LINE_BREAKS, STOPS
from ..._text.patterns import lazy
from .table import TokenTable

# What most often follows is ruled out here, so that prose is passed over by one search.
_POLITE = lazy(
    r"[でまだ下](?:(?<=[でま])(?:す|した|しょう)|(?<=ま)せ(?:ん|(?!ん))|(?<=[だ下])さい)"
    rf"(?=[^{STOPS}{LINE_BREAKS}、，」』）)])(?!が(?!んば)|ので|けど|から|[かねよ][{STOPS}]|でし)"
)
_POLITE_LEMMAS = frozenset(["です", "ます", "くださる", "下さる"])
_ENDING_LEMMAS = frozenset(["た", "ぬ", "ず", "ん", "う", "です", "ます"])
_FINAL_PARTICLE = lazy(r"[ねよかなわ][ぇえぁあー〜～]*")
_FILLER = lazy("(?:[はをにて]|(?<!さす)が|けど|ので|まず|えー?と)ですね[ーぇえ]?$")  # これはですね
_LENGTHENING = "ー〜～ぇぁ"
_STARTER = lazy("代?名詞|動詞|形[容状]詞|副詞|連体詞|接続詞|感動詞|接頭辞|記号-文字")
_PREDICATES = ("動詞", "形容詞", "助動詞", "感動詞", "助詞-終助詞")
_CONJUNCTION = lazy(r"でも(?!って)|では(?!な|あり)|だから|だけど|ですが|ですので|なので|じゃあ")
_FUNCTION_WORD = lazy(
    r"が|けれ?ど|し|と|って|もの|もん|ゆえ|故|調|体|一方|よう|みたい|なら|など|ねえ?|なあ?|又は|または"
)
# Nouns that take a clause before them
_FORMAL_NOUN = lazy(
    "[事物為際様点件方所上由旨折節中内後時頃度訳筈故間前程調体形等]|場合|通り|次第|限り|以上|結果|関係|段階|時点|皆様"
    "|こと|もの|ため|とおり|よう|ところ|うち|わけ|はず|ゆえ|まま"
)
_TAKES_A_QUESTION = lazy(
    r"どう(?:です)?か|否か|[ごお]?(?:教え|教示|確認|分か[らり]ま?[せな]|わか[らり]ま?[せな]|聞[いかき]|伺|尋ね|調べ|知[らり]|検討)"
)
_SET_PHRASE = lazy(
    r"(?:(?:とう|よう)(?:ござ|御座)い|(?:願い|了解|承知|失礼|待たせ)(?:いた|致)?し|世話になっており|世話になり"
    r"|[分わ]かり|かしこまり|畏まり|思い|違い)ま(?:す|した)$"
)
# These often modify a noun: the first kind even with an object, as in お電話をいただきました田中様.
_RECEIVING = lazy(
    "(?:(?:いただき|頂き|ください|下さい|賜り)ました|(?:関し|対し|におき|につき|により)ま(?:す|した))$"
)
_DEFERENTIAL = lazy(
    "(?:いただ[きけ]|頂[きけ]|ください|[てで]おり|申し(?:上げ)?|いたし|致し|なさい|[さら]れ"
    "|[おご][一-鿿]{1,3}[ぁ-ゖ]{0,2}(?:し|になり))ま(?:す|した)$"
)
_REQUEST = lazy("[おご]?[一-鿿]{1,3}[ぁ-ゖ]?(?:くださ|下さ|のほど|を?お願い|よろしく)")
_FRESH_START = lazy(
    "(?:それでは|他に|あと|明日|今日|本日|今夜|今度|来週|来月|後ほど|後で|今から|次)(?!の)"
)
_EARLIER_TIME = lazy("先日|昨日|先ほど|先程|以前|前回|今回|この度|このたび|本日|先週|先月")
_CLAUSE_END = lazy(rf"(?![.．]\d)[{STOPS}{LINE_BREAKS}]")
_REACH = 120  # characters on either side that are looked at


def _is_polite(word: Word) -> bool:
    if word.tag.startswith("感動詞"):  # すみません
        return True
    return word.lemma in _POLITE_LEMMAS and word.tag.startswith(("助動詞", "動詞-非自立"))


def _after_ending(tokens: TokenTable, polite: int, end: int) -> int:
    """The first token after the polite word's tense, negation and final particles."""
    for token in range(polite + 1, end):
        word = tokens.entries[token].word
        is_auxiliary = word.tag == "助動詞" and word.lemma in _ENDING_LEMMAS
        if is_auxiliary and _CONJUNCTION.match(tokens.text, tokens.start(token)):
            return token
        is_particle = word.tag.startswith(("助詞", "感動詞")) and _FINAL_PARTICLE.fullmatch(
            word.surface
        )
        if not (is_auxiliary or is_particle or not word.surface.strip(_LENGTHENING)):
            return token
    return end


def _modifies(clause: str, rest: str, noun: Word, is_spaced: bool, has_stop: bool) -> bool:
    """Whether a clause in ます, ました or でした is likelier to modify the noun that opens the rest."""
    if _SET_PHRASE.search(clause) or _FRESH_START.match(rest) or _REQUEST.match(rest):
        return False
    if is_spaced:
        return bool(_RECEIVING.search(clause))
    # Who writes commas would have written a stop too.
    if _RECEIVING.search(clause) or re.search("[、，]", clause + rest):
        return True
    if "人名" in noun.tag and re.match(".{1,6}?(?:です|と申|でござ)", rest):
        return True
    # A clause that has its object leaves no gap for the noun.
    if clause.endswith("でした"):  # it may be で and した, as in 同意を得ないでした行為
        return has_stop or clause.endswith("ないでした")
    is_formal = has_stop or _DEFERENTIAL.search(clause) or _EARLIER_TIME.search(clause)
    return "を" not in clause and bool(is_formal)


def _starts_sentence(tokens: TokenTable, last: int, token: int, first: int, end: int) -> bool:
    """`last` is the ending's last token. `first` and `end` are characters that bound the search."""
    text, word, start = tokens.text, tokens.entries[token].word, tokens.start(token)
    ending, is_spaced = tokens.entries[last].word, tokens.end(last) < start
    if not ending.tag.startswith(("助詞", "感動詞", "補助記号")) and ending.form.startswith(
        ("未然", "仮定", "連用形-一般")
    ):
        return False
    if _FILLER.search(text, max(first, tokens.end(last) - 8), tokens.end(last)):
        return False
    is_conjunction = _CONJUNCTION.match(text, start)
    if not is_conjunction and (
        not _STARTER.match(word.tag) or _FUNCTION_WORD.fullmatch(word.surface)
    ):
        return False
    stop = _CLAUSE_END.search(text, start, min(end, start + _REACH))
    rest = text[start : stop.start() if stop else min(end, start + _REACH)]
    clause = _CLAUSE_END.split(text[max(first, start - _REACH) : tokens.end(last)])[-1]
    following = tokens.entries[token : tokens.token_at(start + len(rest))]
    has_predicate = any(entry.word.tag.startswith(_PREDICATES) for entry in following)
    if not has_predicate and not is_spaced:
        return False
    if ending.surface == "か":
        return is_spaced or not _TAKES_A_QUESTION.match(rest)
    if not clause.endswith(("ます", "ました", "ません", "でした")):
        return True
    if _FORMAL_NOUN.fullmatch(word.surface):
        return False
    if clause.endswith(("ます", "した")) and word.tag.startswith(("名詞", "代名詞", "接頭辞")):
        has_stop = stop is not None and stop[0] in "。．"
        return not _modifies(clause, rest, word, is_spaced, has_stop)
    return True


def run_on_starts(tokens: TokenTable) -> Iterator[tuple[int, int]]:
    """The text and the character of each sentence that follows a polite ending, even in brackets."""
    previous = 0
    for found in _POLITE.finditer(tokens.text):
        number = bisect_right(tokens.text_offsets, found.start()) - 1
        first, end = tokens.text_offsets[number : number + 2]
        polite, after = tokens.token_at(found.start() + 1) - 1, tokens.text_bounds[number + 1]
        if found.end() >= end or not _is_polite(tokens.entries[polite].word):
            continue
        token = _after_ending(tokens, polite, after)
        last = token - 1
        while token < after and not tokens.entries[token].text.strip(" 　"):
            token += 1
        if token < after and tokens.is_shown(polite) and tokens.is_shown(token):
            start = tokens.start(token)
            if start > previous and _starts_sentence(
                tokens, last, token, max(first, previous), end
            ):
                previous = start
                yield number, start
