"""What the components leave in `Doc.user_data`.

Each note is stored as spaCy stores a token extension, under the offset of its bunsetsu's first
character, because `Doc.from_docs`, `Span.as_doc` and merges carry such entries along. A name ends in
its format's version. These are the notes of the bunsetsu and the tree; each further layer has its own.
"""

from typing import Any

from spacy.tokens import Doc

# (length, offset of the root), and with the user's own rules also the dependency information
BUNSETSU = "kakariuke_bunsetsu_v1"
PROBABILITY = "kakariuke_prob_v1"
# On a sentence's first bunsetsu: (score, status, n-best trees or None)
SENTENCE = "kakariuke_sentence_v1"
# The Doc extension that holds the user's constraints
CONSTRAINTS = "kakariuke_constraints"


def user_data(doc: Doc) -> dict[Any, Any]:
    """spaCy declares that its keys are strings, though its own extensions use tuples."""
    return doc.user_data


def set_note(doc: Doc, name: str, start: int, value: Any) -> None:
    user_data(doc)["._.", name, start, None] = value


def get_note(doc: Doc, name: str, start: int | None) -> Any:
    return user_data(doc).get(("._.", name, start, None))


def notes_of(doc: Doc, name: str) -> dict[int, Any]:
    return {
        key[2]: value
        for key, value in user_data(doc).items()
        if type(key) is tuple and key[:2] == ("._.", name)
    }


def all_notes(doc: Doc) -> dict[Any, Any]:
    """Those of this package."""
    return {
        key: value
        for key, value in user_data(doc).items()
        if type(key) is tuple and len(key) == 4 and str(key[1]).startswith("kakariuke_")
    }


def clear_notes(doc: Doc, *names: str) -> None:
    for key in [
        key for key in doc.user_data if type(key) is tuple and len(key) == 4 and key[1] in names
    ]:
        del doc.user_data[key]
