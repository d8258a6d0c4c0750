"""Write parses as KNP, so that pyknp and rhoknp both read them."""

import re
from bisect import bisect_right
from operator import attrgetter

from ..._document.sentence import Document, Mention, Sentence
from ..mecab import tokenized_like
from .asides import asides_of, places_of
from .cases import attributes_of
from .lines import lines_of
from .morphemes import tag_safe
from .phrases import Layout

_NOT_IN_AN_ID = re.compile(r"[^A-Za-z0-9_-]")  # as rhoknp reads one
_MENTIONED_KEPT = 64


def _escaped(character: re.Match[str]) -> str:
    return "".join(f"_{byte:02X}" for byte in character[0].encode(errors="surrogatepass"))


def document_id(document: Document) -> str:
    """That of its corpus or of its record, or else its number."""
    given = document.id or (document.meta and document.meta.get("id"))
    if type(given) not in (str, int, float) or given == "":
        return str(document.number)
    return _NOT_IN_AN_ID.sub(_escaped, str(given))


def safe_id(id: str) -> str:
    """As 格解析結果 can hold it."""
    return tag_safe(id).replace("/", "／").replace(";", "；")


def _sentence_id(sentence: Sentence, of_document: str) -> str:
    """Its offset stands in it, since the pieces of a long text are written apart."""
    return safe_id(sentence.id) if sentence.id else f"{of_document}-{sentence.offset}"


def _layouts(sentence: Sentence, of_document: str) -> list[Layout]:
    """Its own, and then those of its asides."""
    asides = asides_of(sentence)
    if not asides:
        return [Layout(sentence, _sentence_id(sentence, of_document), ())]
    own = Layout(sentence, _sentence_id(sentence, of_document), places_of(asides))
    return [own, *[Layout(one, _sentence_id(one, of_document), ()) for one in asides]]


def _header(layout: Layout) -> str:
    if aside := layout.sentence.aside:
        return f"# S-ID:{layout.id} 括弧始:{aside.opener} 括弧終:{aside.closer} 括弧位置:{aside.position}"
    return f"# S-ID:{layout.id} 括弧削除" if layout.left_out else f"# S-ID:{layout.id}"


class KnpWriter:
    """Of one document, or of one piece of a long text."""

    def __init__(self, document: Document) -> None:
        self._document, self._id = document, document_id(document)
        self._mentioned: dict[int, list[Layout]] = {}  # by their sentence's offset

    def _sentence_at(self, place: int) -> Sentence | None:
        piece: Document | None = self._document
        while piece is not None:
            if count := bisect_right(piece.sentences, place, key=attrgetter("offset")):
                return piece.sentences[count - 1]
            piece = piece.previous
        return None

    def _layouts_of(self, sentence: Sentence) -> list[Layout]:
        """It may be of an earlier piece, and so still have Sudachi's tokens."""
        if sentence.offset not in self._mentioned:
            if len(self._mentioned) == _MENTIONED_KEPT:
                self._mentioned.clear()
            as_written = tokenized_like(self._document.sentences[0], sentence)
            self._mentioned[sentence.offset] = _layouts(as_written, self._id)
        return self._mentioned[sentence.offset]

    def _point(self, mention: Mention) -> str | None:
        place = mention.end - 1
        sentence = self._sentence_at(mention.start)
        if not (sentence and sentence.chunks and place < sentence.offset + len(sentence.text)):
            return None
        host, *asides = self._layouts_of(sentence)
        inside = (
            one
            for one in asides
            if 0 <= mention.start - one.sentence.offset < len(one.sentence.text)
        )
        layout = next(inside, host)
        place -= layout.sentence.offset
        number = bisect_right(layout.sentence.chunks, place, key=attrgetter("start")) - 1
        return attributes_of(layout, layout.lasts[max(number, 0)])

    def write(self, sentence: Sentence, header: str | None = None) -> str:
        """With its asides after it. `header` takes the place of its own comment line."""
        if not sentence.chunks:
            return f"{header or '# S-ID:' + _sentence_id(sentence, self._id)}\nEOS\n"
        text = ""
        for layout in _layouts(sentence, self._id):
            text += f"{header or _header(layout)}\n{lines_of(layout, self._point)}EOS\n"
            header = None
        return text


def write_knp_document(document: Document) -> str:
    return "".join(map(KnpWriter(document).write, document.sentences))
