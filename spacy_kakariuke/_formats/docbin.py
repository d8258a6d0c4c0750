"""spaCy's DocBin."""

from collections import Counter
from collections.abc import Iterable, Iterator

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from .._document.sentence import Sentence
from .._files.streams import Source
from .._pipeline.doc.tree import sentences_of
from ..errors import InputError

META = "meta"  # the key in `user_data` for the other fields of JSON Lines input


def write_docbin(docs: Iterable[Doc]) -> bytes:
    return DocBin(store_user_data=True, docs=docs).to_bytes()


def join_docbins(parts: Iterable[bytes]) -> bytes:
    whole = DocBin(store_user_data=True)
    for part in parts:
        whole.merge(DocBin(store_user_data=True).from_bytes(part))
    return whole.to_bytes()


def _docs(source: Source) -> Iterator[Doc]:
    data = b"".join(source.blocks)
    try:
        yield from DocBin(store_user_data=True).from_bytes(data).get_docs(Vocab())
    except Exception as error:  # from zlib, msgpack, NumPy or spaCy
        raise InputError(
            f"not a DocBin, or a damaged one ({str(error)[:200]})", source.name
        ) from None


def read_docbin(source: Source, counts: Counter[str]) -> Iterator[Sentence]:
    for number, doc in enumerate(_docs(source)):
        sentences = sentences_of(doc) if doc.has_annotation("DEP") else []
        if not sentences and doc.text.strip():
            counts["Docs skipped: they hold no kakari-uke tree"] += 1
        elif len(sentences) < 2:
            sentences = sentences_of(doc, whole=True)
        for sentence in sentences:
            sentence.doc, sentence.meta = number, doc.user_data.get(META)
            sentence.place = f"{source.name}: Doc {number}"
            yield sentence
