"""Write parses as KNP, so that pyknp and rhoknp both read them."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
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


def _id_of(document: Document) -> str:
    """That of its corpus or of its record, or else its number."""
    given = document.id or (document.meta and document.meta.get("id"))
    if type(given) not in (str, int, float) or given == "":
        return str(document.number)
    return _NOT_IN_AN_ID.sub(_escaped, str(given))


def safe_id(id: str) -> str:
    """As 格解析結果 can hold it."""
    return tag_safe(id).replace("/", "／").replace(";", "；")


def _header(layout: Layout) -> str:
    if aside := layout.sentence.aside:
        return f"# S-ID:{layout.id} 括弧始:{aside.opener} 括弧終:{aside.closer} 括弧位置:{aside.position}"
    return f"# S-ID:{layout.id} 括弧削除" if layout.left_out else f"# S-ID:{layout.id}"


class KnpWriter:
    """Of one document, or of one piece of a long text. `start` is added to the offsets in its ids."""

    def __init__(self, document: Document, start: int = 0) -> None:
        self.document, self._id, self._start = document, _id_of(document), start
        self._mentioned: dict[int, list[Layout]] = {}  # by their sentence's offset

    def _sentence_id(self, sentence: Sentence) -> str:
        """Its offset stands in it, since the pieces of a long text are written apart."""
        if sentence.id:
            return safe_id(sentence.id)
        return f"{self._id}-{self._start + sentence.offset}"

    def _layouts(self, sentence: Sentence) -> list[Layout]:
        """Its own, and then those of its asides."""
        asides = asides_of(sentence)
        own = Layout(sentence, self._sentence_id(sentence), places_of(asides) if asides else ())
        return [own, *[Layout(one, self._sentence_id(one), ()) for one in asides]]

    def _sentence_at(self, place: int) -> Sentence | None:
        piece: Document | None = self.document
        while piece is not None:
            if count := bisect_right(piece.sentences, place, key=attrgetter("offset")):
                return piece.sentences[count - 1]
            piece = piece.previous
        return None

    def _mentioned_layouts(self, sentence: Sentence) -> list[Layout]:
        """It may be of an earlier piece, and so still have Sudachi's tokens."""
        if sentence.offset not in self._mentioned:
            if len(self._mentioned) == _MENTIONED_KEPT:
                self._mentioned.clear()
            as_written = tokenized_like(self.document.sentences[0], sentence)
            self._mentioned[sentence.offset] = self._layouts(as_written)
        return self._mentioned[sentence.offset]

    def _point(self, mention: Mention) -> str | None:
        place = mention.end - 1
        sentence = self._sentence_at(mention.start)
        if not (sentence and sentence.chunks and place < sentence.offset + len(sentence.text)):
            return None
        host, *asides = self._mentioned_layouts(sentence)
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
            return f"{header or '# S-ID:' + self._sentence_id(sentence)}\nEOS\n"
        text = ""
        for layout in self._layouts(sentence):
            text += f"{header or _header(layout)}\n{lines_of(layout, self._point)}EOS\n"
            header = None
        return text


def writers_of(documents: Iterable[Document]) -> Iterator[KnpWriter]:
    """A record's sentences may come as a Doc each. Their offsets are run on, so that no id recurs."""
    id, end = "", 0
    for document in documents:
        if not document.sentences:
            continue
        first, last = document.sentences[0], document.sentences[-1]
        previous, id = id, _id_of(document)
        start = end if id == previous and first.offset < end else 0
        end = start + last.offset + max(len(last.text), 1)
        yield KnpWriter(document, start)


def write_knp_document(document: Document) -> str:
    return "".join(map(KnpWriter(document).write, document.sentences))
