"""The tags that say what a phrase is: its form and features, its clause, and its entities.

It is compiled through `tags.pxd`.
"""

from bisect import bisect_right
from functools import lru_cache

from spacy_kakariuke._formats.knp.phrases import Layout, Phrase

from ..._document.sentence import Chunk
from .morphemes import entity_tag, tag_safe

_OF_FEATURE = {
    "negative": "<否定表現>",
    "past": "<時制:過去><時制-過去>",  # as KWJA and as KNP 4 spell it
    "polite": "<敬語:丁寧表現>",
    "potential": "<可能表現>",
}
_VOICES = {"causative": "使役", "passive": "受動"}
# KNP's modality, for the first of a mood's features that a predicate has, or else for the mood
_MODALITIES = {
    "guess": {"possibility": "認識-蓋然性", "certainty": "認識-蓋然性", "": "認識-推量"},
    "report": {"": "認識-証拠性"},
    "plan": {"": "意志"},
    "wish": {"prohibition": "禁止", "request": "依頼Ａ", "desire": "意志", "": "評価:弱"},
    "rule": {"prohibition": "禁止", "permission": "評価:弱", "": "評価:強"},
    "question": {"": "疑問"},
}
# With one of these, a desire is a request: 増やしてほしい
_ASKING = ("/ほしい", "/もらう", "/いただく")
_ENDS_OF_LINK = {
    "relative": "<節-区切:連体修飾>",
    "quote": "<節-区切:補文><補文>",
    "noun": "<節-区切:補文><補文>",
    "cause": "<節-区切><節-機能-原因・理由>",
    "condition": "<節-区切><節-機能-条件>",
    "purpose": "<節-区切><節-機能-目的>",
    "when": "<節-区切><節-機能-時間経過-同時>",
}
# Where the predicate's own ending makes the link, and no noun does: たら and not とき, が and not 一方
_OWN_ENDS_OF_LINK = _ENDS_OF_LINK | {
    "when": "<節-区切><節-機能-時間経過-後>",
    "apart": "<節-区切><節-機能-逆接>",
}


@lru_cache(maxsize=1024)
def _of_predicate(kind: str, features: frozenset[str]) -> str:
    tags = ["<体言>" * (kind == "判"), f"<用言:{kind}>"]
    tags += [tag for name, tag in _OF_FEATURE.items() if name in features]
    tags += ["<時制:非過去>"] * ("past" not in features)
    if voices := [voice for name, voice in _VOICES.items() if name in features]:
        tags.append(f"<態:{'&'.join(voices)}>")
    return "".join(tags)


def form_tags(layout: Layout, phrase: Phrase, chunk: Chunk) -> str:
    """Those that a bunsetsu and a base phrase both have."""
    if phrase.kind:
        own = _of_predicate(phrase.kind, chunk.features)
    else:
        own = "<体言>" if phrase.form.is_substantive else ""
    return (
        f"{'' if phrase.number else '<文頭>'}{'<文末>' if phrase.head < 0 else ''}{own}"
        f"<係:{phrase.link}><正規化代表表記:{phrase.name}>"
        f"<主辞代表表記:{layout.words.names[phrase.root]}>"
    )


@lru_cache(maxsize=1024)
def _of_mood(mood: str, features: frozenset[str], is_asking: bool) -> str:
    found = [tag for name, tag in _MODALITIES.get(mood, {}).items() if not name or name in features]
    found = ["依頼Ｂ"] if is_asking and mood == "wish" else found
    return f"{f'<モダリティ-{found[0]}>' if found else ''}<mood:{tag_safe(mood)}>"


def _asks(layout: Layout, phrase: Phrase) -> bool:
    return any(name.endswith(_ASKING) for name in layout.words.names[phrase.root + 1 : phrase.end])


def _heads_clause(chunks: list[Chunk], number: int, kind: str) -> bool:
    """A word that only carries a mood does not. Nor does an adverbial, or a lone adjective."""
    chunk = chunks[number]
    if chunk.mood is None or chunk.link in ("manner", "source"):
        return False
    is_alone = not number or chunks[number - 1].head != number
    return not (chunk.link == "relative" and kind != "動" and is_alone)


def add_predicates(layout: Layout) -> None:
    """A clause has 節-主辞 on its predicate, and 節-区切 on its last base phrase.

    In a sentence without moods, such as a Korean one, every predicate is a clause.
    """
    chunks, has_moods = layout.chunks, len([one for one in layout.chunks if one.mood]) > 0
    for number, main in enumerate(layout.mains):
        if not main.kind:
            continue
        chunk, state = chunks[number], "<動態述語>" if main.kind == "動" else "<状態述語>"
        main.tags += f"<用言代表表記:{main.name}><標準用言代表表記:{main.name}>{state}"
        if chunk.mood:
            is_asking = "desire" in chunk.features and _asks(layout, main)
            main.tags += _of_mood(chunk.mood, chunk.features, is_asking)
        if not has_moods or _heads_clause(chunks, number, main.kind):
            main.tags += "<節-主辞>"
            end = layout.lasts[chunk.clause_end or number]
            link = chunk.link if has_moods else "relative" if end.link == "連格" else None
            if "<節-区切" not in end.tags:
                ends = _OWN_ENDS_OF_LINK if end is layout.lasts[number] else _ENDS_OF_LINK
                end.tags += ends.get(link or "", "<節-区切>")


def add_spellings(layout: Layout) -> None:
    for chunk, main in zip(layout.chunks, layout.mains, strict=True):
        if chunk.expression and chunk.is_predicate:
            main.tags += f"<expression:{tag_safe(chunk.expression)}>"
        if chunk.norm:
            main.tags += f"<norm:{tag_safe(chunk.norm)}>"


def add_entities(layout: Layout) -> None:
    """As in the corpora, each stands on the base phrase in which it ends."""
    text, left_out = layout.sentence.text, layout.left_out
    starts = [layout.words.starts[phrase.first] for phrase in layout.phrases]
    for start, end, label in layout.sentence.entities or ():
        places = [at for at in range(start, end) if at not in left_out]
        if name := "".join(text[at] for at in places):
            phrase = layout.phrases[max(bisect_right(starts, max(places)) - 1, 0)]
            phrase.tags += entity_tag(label, name)
