"""The `nlp` that `load()` returns: spaCy's Japanese, with a short cut for plain texts.

When our components come straight after our tokenizer, nothing can change the Doc in between. So
the engine takes its words from Sudachi, and the Doc is made last, instead of being made, read,
written, read and written. The result is the same, and a test holds it to that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any

from spacy.lang.ja import Japanese
from spacy.language import Language
from spacy.tokens import Doc

from .._core.batches import batches_of_texts
from .._engine.analysis import Analysis
from .._engine.engine import count_runnable, run_stages
from ..errors import KakariukeError
from .component import Component, link
from .tokenizer import SudachiTokenizer


class KakariukeJapanese(Japanese):
    _seen: tuple[Any, ...] = ()  # the tokenizer and the components, as `_leading` last found them
    _ours: tuple[Any, ...] = ()

    def _leading(self) -> Sequence[Any]:
        """The names and components that are ours and can run straight after our tokenizer."""
        if self._seen != (self.tokenizer, self._components, self._disabled):
            link(self, [component for _, component in self.pipeline])
            ours = list(takewhile(lambda pair: isinstance(pair[1], Component), self.pipeline))
            count = count_runnable([component._stage for _, component in ours])  # type: ignore[attr-defined]
            self._ours = tuple(ours[:count]) if type(self.tokenizer) is SudachiTokenizer else ()
            self._seen = (self.tokenizer, list(self._components), set(self._disabled))
        return self._ours

    def _short_cut(self, options: dict[str, Any]) -> Sequence[Any]:
        """What it would stand for, or nothing if it cannot be taken."""
        leading = self._leading()
        is_unusual = options and (
            options.get("n_process", 1) != 1
            or any(map(options.get, ("disable", "component_cfg", "as_tuples")))
        )
        return () if is_unusual or "make_doc" in vars(self) else leading

    def _parsed(self, items: Sequence[Any], components: Sequence[Any]) -> list[Doc] | None:
        """None if they are not all plain texts, or if one fails: the components then deal with it."""
        if not all(isinstance(item, str) and len(item) <= self.max_length for item in items):
            return None
        tokenizer: Any = self.tokenizer
        analysis = Analysis(items)
        try:
            tokenizer.segmenter.run(analysis)
            pieces = list(run_stages([one._ready_stage() for _, one in components], analysis))
        except KakariukeError:
            return None
        docs = tokenizer.docs_of(analysis.tokens)
        for _, component in components:
            component._write(docs, pieces, are_new=True)
        return docs

    def __call__(self, text: Any, **options: Any) -> Doc:  # type: ignore[override]
        components = self._short_cut(options)
        docs = self._parsed([text], components) if components else None
        if docs is None:
            return super().__call__(text, **options)
        if len(self._components) == len(components):
            return docs[0]
        return super().__call__(docs[0], disable=[name for name, _ in components])

    def pipe(self, texts: Iterable[Any], **options: Any) -> Iterator[Any]:  # type: ignore[override]
        components = self._short_cut(options)
        if not components:
            return super().pipe(texts, **options)
        size = options.get("batch_size") or self.batch_size
        docs = (
            doc for batch in batches_of_texts(texts, size) for doc in self._batch(batch, components)
        )
        options["disable"] = [name for name, _ in components]
        return super().pipe(docs, **options)

    def _batch(self, items: list[Any], components: Sequence[Any]) -> Iterable[Doc]:
        docs: Any = self._parsed(items, components)
        if docs is None:
            docs = map(self._ensure_doc, items)
            for _, component in components:
                docs = component.pipe(docs, batch_size=len(items))
        return docs


def with_short_cut(nlp: Language) -> Language:
    """A config cannot name a subclass, so the class is changed afterwards."""
    if type(nlp) is Japanese:
        nlp.__class__ = KakariukeJapanese
    return nlp
