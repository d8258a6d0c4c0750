"""Draw bunsetsu with displaCy."""

from collections.abc import Iterable
from html import escape
from typing import Any

from spacy import displacy
from spacy.tokens import Doc

from ..._pipeline.doc.tree import sentences_of
from ..._text.controls import show_controls
from ..cells import parts_of


def render(docs: Doc | Iterable[Doc], **options: Any) -> Any:
    """Draw each sentence with displaCy, with a bunsetsu in the place of each word.

    Args:
        docs: A parsed Doc, or several.
        **options: The keyword arguments of `displacy.render`.

    Returns:
        The markup of the picture. In a notebook, the picture is shown instead.

    Raises:
        PipelineError: A Doc has no tree.
    """
    drawings = [
        {
            "words": [
                {"text": show_controls(sentence.text_of(chunk)), "tag": ""}
                for chunk in sentence.chunks
            ],
            "arcs": [
                # displaCy escapes words, but not labels.
                {
                    "start": index,
                    "end": chunk.head,
                    "label": escape(" ".join(parts_of(chunk))),
                    "dir": "right",
                }
                for index, chunk in enumerate(sentence.chunks)
                if chunk.head >= 0
            ],
        }
        for doc in ([docs] if isinstance(docs, Doc) else docs)
        for sentence in sentences_of(doc)
    ]
    return displacy.render(drawings, style="dep", manual=True, **options)
