"""The tags of arguments and referents: as the corpora give them, in `<rel>`, and as KNP itself does.

It is compiled through `cases.pxd`.
"""

from collections.abc import Callable
from typing import Any
from zlib import crc32

from spacy_kakariuke._formats.knp.phrases import Layout, Phrase

from ..._core.labels import CASES
from ..._document.sentence import Mention
from .morphemes import tag_safe

# The attributes of a `<rel>` that points at a mention, if that is among what is written
Pointer = Callable[[Mention], str | None]

_Slot = tuple[str, Any, str | None, bool]  # case, bunsetsu or None, outside, whether it is required

# 述語項構造 numbers its entities, and rhoknp numbers its own from 0 through a document. So that it
# takes none of those for the writer, what is outside the text has a number far above them.
_ENTITIES_APART = 1_000_000


def attributes_of(layout: Layout, phrase: Phrase) -> str:
    return f'target="{layout.target(phrase)}" sid="{layout.id}" id="{phrase.number}"'


def _along_arcs(layout: Layout) -> dict[int, list[_Slot]]:
    """By predicate. It also tags the argument's end of each arc, as KNP does."""
    found: dict[int, list[_Slot]] = {}
    for number, chunk in enumerate(layout.chunks):
        last = layout.lasts[number]
        if last.head >= 0 and chunk.case:
            found.setdefault(chunk.head, []).append((chunk.case, number, None, True))
            last.tags += f"<解析格:{chunk.case}>"
        elif last.head >= 0 and chunk.gap:
            found.setdefault(number, []).append((chunk.gap, chunk.head, None, True))
            layout.phrases[last.head].tags += f"<解析連格:{chunk.gap}>"
    return found


def _confirmed(layout: Layout, number: int, arcs: list[_Slot]) -> list[_Slot]:
    """Those along arcs come first, since a reader gives an arc the first case that joins its ends.

    An arc's case that is not among the arguments gets a tag that no reader takes for one.
    """
    own = {one[:3]: (*one[:3], one.is_required) for one in layout.chunks[number].arguments}
    found = []
    for case, other, _, _ in arcs:
        if (case, other, None) in own:
            found.append(own.pop((case, other, None)))
        elif layout.chunks[other].head == number:
            layout.lasts[other].tags += f"<未確認格:{case}>"
        else:
            layout.lasts[number].tags += f"<未確認連格:{case}>"
    return [*found, *own.values()]


def _slot_safe(name: str) -> str:
    return name.replace("/", "／").replace(";", "；").replace(":", "：")


def _add_arguments(layout: Layout, number: int, slots: list[_Slot]) -> None:
    """格解析結果 cannot hold what is outside the text. 述語項構造 can.

    In both, C marks a case that a particle states, N one that is hidden, and O one with no arc.
    """
    main, seen = layout.mains[number], []
    inside = whole = outer = ""
    for case, filler, outside, is_required in slots:
        mode = ' mode="？"' if not is_required else ' mode="AND"' if case in seen else ""
        if is_required:
            seen.append(case)
        if filler is None:
            name = tag_safe(outside or "")
            main.rels += f'<rel type="{case}"{mode} target="{name}"/>'
            if is_required:
                entity = (crc32(name.encode(errors="replace")) % 1000 + 1) * _ENTITIES_APART
                outer += f";{case}/E/{_slot_safe(name)}/0/-1/{entity}"
            continue
        owner, other, flag = main, layout.lasts[filler], "O"
        if layout.chunks[filler].head == number:
            owner = layout.phrases[min(other.head, main.number)]
            flag = "C" if other.link == other.form.case and other.link != "未格" else "N"
        elif layout.chunks[number].head == filler:
            other, flag = layout.phrases[layout.lasts[number].head], "N"
        elif case not in CASES and filler < number and layout.chunks[filler + 1].head == number:
            flag = "C"  # through the よって of によって
        owner.rels += f'<rel type="{case}"{mode} {attributes_of(layout, other)}/>'
        if is_required:
            slot = f";{case}/{flag}/{_slot_safe(layout.target(other))}"
            inside += f"{slot}/{other.number}/0/{layout.id}"
            whole += f"{slot}/0/{other.number}/{other.number}"
    if main.kind or (layout.sentence.has_arguments and layout.chunks[number].is_predicate):
        frame = f"{main.name.replace(':', '：')}:{main.kind or main.form.kind}0"
        if not main.kind:
            main.tags += f"<非用言格解析:{main.form.kind}>"
        main.tags += f"<格解析結果:{frame}{':' if inside else ''}{inside[1:]}>"
        if outer:
            main.tags += f"<述語項構造:{frame}:{(whole + outer)[1:]}>"


def add_cases(layout: Layout) -> None:
    """If arguments were not looked for, they are those along arcs."""
    arcs, has_arguments = _along_arcs(layout), layout.sentence.has_arguments
    for number, main in enumerate(layout.mains):
        if has_arguments:
            _add_arguments(layout, number, _confirmed(layout, number, arcs.get(number, [])))
        elif main.kind or number in arcs:
            _add_arguments(layout, number, arcs.get(number, []))


def add_context(layout: Layout, pointer: Pointer) -> None:
    """Only in `<rel>`: rhoknp fails on a lone sentence whose 述語項構造 points at another."""
    for chunk, main, last in zip(layout.chunks, layout.mains, layout.lasts, strict=True):
        for case, mention, _, is_required, _ in chunk.earlier:
            if is_required and (attributes := pointer(mention)):
                mode = ' mode="AND"' * (f'<rel type="{case}"' in main.rels)
                main.rels += f'<rel type="{case}"{mode} {attributes}/>'
        if chunk.refers_to and (attributes := pointer(chunk.refers_to)):
            last.rels += f'<rel type="=" {attributes}/>'
