"""spaCy's DocBin. spaCy is imported only when one is read or written."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from .._document.sentence import Document
from .._files.streams import Source
from ..errors import InputError

if TYPE_CHECKING:
    from spacy.tokens import Doc

META = "meta"  # the key in `user_data` for the other fields of JSON Lines input


def _docbin() -> Any:
    from spacy.tokens import DocBin

    return DocBin(store_user_data=True)


def check_meta(meta: dict[str, Any]) -> None:
    import srsly

    try:
        srsly.msgpack_dumps(meta)
    except (OverflowError, ValueError) as error:
        raise InputError(f"a DocBin cannot hold the object's other fields ({error})") from None


def write_docbin(docs: Iterable[tuple["Doc", dict[str, Any] | None]]) -> bytes:
    """Each Doc comes with the other fields of its record."""
    docbin = _docbin()
    for doc, meta in docs:
        if meta is not None:
            doc.user_data[META] = meta
        docbin.add(doc)
    return docbin.to_bytes()


def join_docbins(parts: Iterable[bytes]) -> bytes:
    whole = _docbin()
    for part in parts:
        whole.merge(_docbin().from_bytes(part))
    return whole.to_bytes()


def docs_in(source: Source) -> Iterator["Doc"]:
    from spacy.vocab import Vocab

    data = b"".join(source.blocks)
    try:
        yield from _docbin().from_bytes(data).get_docs(Vocab())
    except Exception as error:  # from zlib, msgpack, NumPy or spaCy
        raise InputError(
            f"not a DocBin, or a damaged one ({str(error)[:200]})", source.name
        ) from None


def read_docbin(source: Source, counts: Counter[str]) -> Iterator[Document]:
    from .._pipeline.doc.tree import sentences_of

    for number, doc in enumerate(docs_in(source)):
        sentences = sentences_of(doc) if doc.has_annotation("DEP") else []
        if not sentences and doc.text.strip():
            counts["Docs skipped: they hold no kakari-uke tree"] += 1
            continue
        if len(sentences) < 2:
            sentences = sentences_of(doc, whole=True)
        for sentence in sentences:
            sentence.place = f"{source.name}: Doc {number}"
        yield Document(sentences, number, doc.user_data.get(META))
