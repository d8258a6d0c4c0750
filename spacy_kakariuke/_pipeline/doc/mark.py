"""How a Doc shows that its tree is ours.

Most UD trees have only labels that we use too, so the labels cannot tell. A default DocBin, `to_json`
and `Span.as_doc` all keep a token's morphological features, which are open to additions and which no
component takes for its own. So the root of each of our sentences gains the feature `Kakariuke=Yes`.
"""

from typing import Any

from spacy.attrs import MORPH
from spacy.strings import get_string_id
from spacy.tokens import MorphAnalysis, Token
from spacy.vocab import Vocab

FEATURE = "Kakariuke=Yes"
# Release 0.2.0 put this in `ent_kb_id` instead. It is read, and no longer written.
OLD_SIGNATURE = get_string_id("kakariuke")
_MAX_CACHED = 20_000


class Marker:
    """It caches each marked analysis, which spaCy takes long to make."""

    def __init__(self, vocab: Vocab) -> None:
        self._vocab = vocab
        self._marked: dict[int, MorphAnalysis] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Marker, (self._vocab,)

    def mark(self, token: Token) -> None:
        morph: Any = token.morph
        vocab = token.vocab
        found = self._marked.get(morph.key) if vocab is self._vocab else None
        if found is None:
            features = str(morph)
            if FEATURE in features:
                return
            found = MorphAnalysis(vocab, f"{features}|{FEATURE}" if features else FEATURE)
            # Strings that are first seen in a memory zone vanish with it.
            if vocab is self._vocab and not getattr(vocab, "in_memory_zone", False):
                if len(self._marked) >= _MAX_CACHED:
                    self._marked.clear()
                self._marked[morph.key] = found
        token.morph = found


def unmark(doc: Any) -> None:
    """Before its tokens are given another tree. Merges can have moved a mark off its root."""
    keys = doc.to_array(MORPH).tolist()
    marked = {key for key in set(keys) if key and FEATURE in doc.vocab.strings[key]}
    for token in (doc[number] for number, key in enumerate(keys) if key in marked):
        token.set_morph("|".join(feature for feature in token.morph if feature != FEATURE))
