"""The bodies and headers of mail: one message, or an mbox of many."""

import io
import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from ..._text.patterns import lazy
from ...errors import InputError
from ..decoding import decode_labelled
from ..streams import BlockStream, Source
from .blocks import Entry
from .web_pages import visible_blocks

if TYPE_CHECKING:
    from email.message import Message

_KEPT_HEADERS = ("from", "to", "cc", "date", "subject", "message-id")
_TRANSFER = "content-transfer-encoding"
_HEADER = re.compile(rb"([!-9;-~]+):.*\n(?:[ \t].*\n)*")
_SEPARATOR = re.compile(rb"From \S+ +\w{3} \w{3} .*\d\d:\d\d.*\r?\n")
_OF_MAIL_PROGRAMS = {b"mime-version", b"content-type", b"received", b"message-id", b"return-path"}
_ENCODED_WORD = lazy(r"=\?[^?\s]+\?[bBqQ]\?[^?]*\?=")
_ENCODED_WORDS = lazy(rf"({_ENCODED_WORD.pattern}(?:\s*{_ENCODED_WORD.pattern})*)")


def looks_like_mail(first_block: bytes) -> bool:
    """Prose may begin with `From:` too, but lacks the headers that only programs write."""
    first_block = first_block.removeprefix(BOM_UTF8)
    if _SEPARATOR.match(first_block):
        return True
    names, position = set(), 0
    while header := _HEADER.match(first_block, position):
        names.add(header[1].lower())
        position = header.end()
    return bool(names & _OF_MAIL_PROGRAMS) and bool(names & {b"from", b"subject", b"mime-version"})


def _messages(lines: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    held: list[bytes] = []
    first, is_mbox = 1, False
    for number, line in enumerate(lines, 1):
        line = line.removeprefix(BOM_UTF8) if number == 1 else line
        if (is_mbox or number == 1) and _SEPARATOR.match(line):
            if held:
                yield first, b"".join(held)
            held, first, is_mbox = [], number, True
        else:
            held.append(re.sub(rb"^>(?=>*From )", b"", line) if is_mbox else line)
    if held:
        yield first, b"".join(held)


def _header_text(value: str, charset: str | None) -> str:
    """The standard library would decode it without the characters that Windows adds, such as ①."""
    from email.errors import HeaderParseError
    from email.header import decode_header

    parts = _ENCODED_WORDS.split(re.sub(r"\r?\n(?=[ \t])", "", value))
    for at, part in enumerate(parts):
        with suppress(HeaderParseError, InputError):
            raw = [(part.encode(errors="surrogateescape"), charset)]
            words = decode_header(part) if at % 2 else raw
            parts[at] = "".join(decode_labelled(data, label) for data, label in words)
    return "".join(parts).encode(errors="replace").decode().strip()


def _part_bytes(part: "Message") -> bytes:
    """The standard library gives the undecoded text if the header has more than a name, or on damage."""
    from email.errors import InvalidBase64LengthDefect

    if transfer := re.search(r"[\w-]+", str(part.get(_TRANSFER, ""))):
        part.replace_header(_TRANSFER, transfer[0])
    data = part.get_payload(decode=True)
    assert isinstance(data, bytes)
    if any(isinstance(defect, InvalidBase64LengthDefect) for defect in part.defects):
        raise InputError("the message's base64 is damaged or cut off")
    return data


def _part_text(part: "Message", encoding: str | None) -> str:
    text = decode_labelled(_part_bytes(part), part.get_content_charset(), encoding)
    if part.get_content_subtype() == "html":
        return "\n".join(line for _, line in visible_blocks(text))
    if str(part.get_param("format")).lower() == "flowed":  # a space at the end joins the next line
        kept = "" if str(part.get_param("delsp")).lower() == "yes" else " "
        return re.sub(r"(?<=\S)(?<!\n--) \n(?=[^>\n])", kept, text)
    return text


def _texts(part: "Message", encoding: str | None, skipped: list[str]) -> list[str]:
    if not part.is_multipart():
        if part.get_content_maintype() == "multipart":
            raise InputError("the message lacks the boundary that its header names")
        is_text = part.get_content_type() in ("text/plain", "text/html")
        if is_text and part.get_content_disposition() != "attachment":
            return [_part_text(part, encoding).strip("\n")]
        if (
            part.get_content_disposition() == "attachment"
            or "application" in part.get_content_type()
        ):
            skipped.append(_header_text(part.get_filename() or part.get_content_type(), None))
        return []
    inner = (_texts(each, encoding, skipped) for each in part.get_payload())  # type: ignore[arg-type]
    if part.get_content_subtype() == "alternative":  # the plainest comes first
        return next((texts for texts in inner if "".join(texts).strip()), [])
    return [text for texts in inner for text in texts]


def messages(
    source: Source, encoding: str | None, warn: Callable[[int, str], object]
) -> Iterator[Entry | InputError]:
    """An error stands for one message that cannot be read."""
    from email import message_from_bytes

    for line, data in _messages(io.BufferedReader(BlockStream(source.blocks))):
        skipped: list[str] = []
        try:
            message = message_from_bytes(data)
            text = "\n\n".join(_texts(message, encoding, skipped))
        except (InputError, RecursionError, TypeError) as error:
            cause = getattr(
                error, "cause", "its headers are malformed, or its parts nest too deeply"
            )
            yield InputError(cause, source.name, line)
            continue
        if skipped:
            warn(line, f"attachments are not read: {', '.join(skipped)}")
        headers = {name.lower(): value for name, value in message.raw_items()}
        charset = encoding or message.get_content_charset()
        meta = {key: _header_text(headers[key], charset) for key in _KEPT_HEADERS if key in headers}
        yield Entry(line, text, meta)
