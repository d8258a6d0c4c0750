"""Tell which encoding a sample of bytes is in, or say that it cannot be told."""

import codecs
import re
import unicodedata
from contextlib import suppress

from .._text.patterns import lazy
from .._text.sudachi import new_tokenizer, open_dictionary
from ..errors import InputError
from .windows_characters import error_handler

TELLING_BYTE = re.compile(rb"[^\x01-\x1a\x1c-\x7f]|\x1b[$(]")
_REPLACING = error_handler("kakariuke.replace", "\ufffd")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CANDIDATES = ("cp932", "euc_jp", "utf-16-le", "utf-16-be")
_KANA = lazy(r"[ぁ-ヺ、。ー]")
_NOT_ASCII = lazy(r"[^\x00-\x7f]+")
# Half-width katakana that can be pronounced. Kanji in EUC-JP are often such bytes by chance.
_HALF_WIDTH_WORDS = lazy(r"(?:(?:[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｦｱ-ﾝ])[ｧ-ｮ]?ｰ?(?:ｯ(?=[ｶ-ﾎ]))?[｡-･]?)+")
_FEW_CHARACTERS = 6  # more different ones than this are not valid UTF-8 by chance
_WORD_BYTES, _SHORT_BYTES = 12, 256
_MAX_ODDNESS, _CLOSE_ODDNESS = 0.35, 0.1


def _decode_sample(sample: bytes, encoding: str, whole: bool) -> str:
    return codecs.getincrementaldecoder(encoding)(_REPLACING).decode(sample, whole)


def _oddness(text: str) -> float:
    """The share of non-ASCII characters that are rare in Japanese, less credit for kana and lines."""
    odd, others = -0.3 * sum(map(len, _HALF_WIDTH_WORDS.findall(text))), 0
    for character in text:
        if not (" " <= character <= "~" or character in "\t\r\n"):
            others += 1
            code = character.encode("cp932", "ignore")
            # JIS level 1, and the row of ①
            common = b"\x81" <= code < b"\x84" or b"\x87" <= code < b"\x98\x73"
            odd += 0 if common else 0.3 if "｡" <= character <= "ﾟ" else 1 if code else 3
    line_ends = text.count("\n") + text.count("\r")
    return (odd - 0.3 * len(_KANA.findall(text))) / max(others, 1) - 0.2 * bool(line_ends)


def _is_all_words(text: str) -> bool:
    """Whether all that is not ASCII is words of the dictionary, and no string of single letters."""
    tokenizer = new_tokenizer(open_dictionary(), "C")
    return all(
        not morpheme.is_oov() and len(morpheme.surface()) >= min(2, len(run))
        for run in _NOT_ASCII.findall(text[:_SHORT_BYTES])
        for morpheme in tokenizer.tokenize(unicodedata.normalize("NFKC", run))
    )


def _is_familiar(character: str) -> bool:
    """A letter of a European language, or a sign that Japanese text uses."""
    return "\xa0" <= character <= "ſ" or bool(character.encode("cp932", "ignore"))


def _is_surely_utf8(text: str) -> bool:
    """Of valid UTF-8. A few kanji in EUC-JP can be that too: 担任 has the bytes of ôǤ."""
    characters = set("".join(_NOT_ASCII.findall(text)))
    if not 0 < len(characters) <= _FEW_CHARACTERS or max(characters) > "\u07ff":
        return True
    has_context = len(text) > _SHORT_BYTES or re.search("[A-Za-z]{2}|[Α-я]{3}", text)
    return bool(has_context) and all(map(_is_familiar, characters))


def _choose(sample: bytes, readings: dict[str, str], source: str) -> str:
    if len(readings) == 1:
        return next(iter(readings))
    worded = [name for name, text in readings.items() if _is_all_words(text)]
    size = len(TELLING_BYTE.findall(sample))
    # The dictionary knows only Japanese, and has a word for most pairs of bytes.
    if len(worded) == 1 and "utf-8" not in readings and size > 2:
        return worded[0]
    if size > _SHORT_BYTES:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=list(readings)).best()
        if best is not None and best.coherence > 0:
            return best.encoding
    doubt = " or ".join(readings)
    raise InputError(f"the text is too short to tell if it is {doubt}: give --encoding", source)


def detect_encoding(sample: bytes, whole: bool, source: str, declared: str | None = None) -> str:
    """A byte-order mark decides; then valid UTF-8; then the likeliest Japanese encoding.

    What the file `declared` of itself comes after UTF-8, since converted files keep their old label.
    """
    for mark, encoding in _BOMS:
        if sample.startswith(mark):
            return encoding
    if sample.isascii() and re.search(rb"\x1b(?:\$\(?[@BDOQ]|\(I)", sample):
        return "iso2022_jp_2004" if re.search(rb"\x1b\$\([OQ]", sample) else "iso2022_jp_ext"
    as_utf8 = _decode_sample(sample, "utf-8", whole)
    damaged = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    japanese = len(re.findall(r"[\u3000-\u9fff\uac00-\ud7a3\uff00-\uffef]", as_utf8))
    if japanese > 4 * damaged:
        return "utf-8"  # any damage is then reported at its line
    if declared:
        with suppress(LookupError, ValueError):
            b"\n".decode(declared, "ignore")  # refuses codecs that are not for text
            if "\ufffd" not in _decode_sample(sample, declared, whole):
                return declared
    is_wide = re.search(rb"(?s)\x00.\x00|[\r\n]\x00|\x00[\r\n]|\x020|0\x02", sample)
    is_utf8 = not damaged and not (is_wide and b"\x00" in sample)
    if is_utf8 and _is_surely_utf8(as_utf8):
        return "utf-8"
    telling = TELLING_BYTE.search(sample)
    start = max(0, (telling.start() if telling else 0) - 64) & ~1
    part, whole = sample[start : start + 8192], whole and len(sample) <= start + 8192
    readings = {name: _decode_sample(part, name, whole) for name in _CANDIDATES}
    oddness = {name: _oddness(text) for name, text in readings.items() if "\ufffd" not in text}
    limit = min(_MAX_ODDNESS, min(oddness.values(), default=0) + _CLOSE_ODDNESS)
    plausible = {name: readings[name] for name in oddness if oddness[name] < limit}
    if len(TELLING_BYTE.findall(part)) <= _WORD_BYTES:
        # One word may well be a name in rare kanji, so its oddness says little.
        for name in (name for name in ("cp932", "euc_jp") if name in oddness):
            if "cp932" in plausible or (
                not plausible and not is_utf8 and _is_all_words(readings[name])
            ):
                plausible[name] = readings[name]
    if is_utf8 and (not plausible or all(map(_is_familiar, "".join(_NOT_ASCII.findall(as_utf8))))):
        plausible["utf-8"] = as_utf8
    if not plausible:
        cause = "this is not text in UTF-8, UTF-16, CP932 or EUC-JP: if it is text, give --encoding"
        raise InputError(cause, source)
    return _choose(sample, plausible, source)
