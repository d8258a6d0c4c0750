"""CaboCha's drawn tree, plain or with labels beside it."""

from collections.abc import Iterator
from functools import lru_cache

from ..._document.sentence import Sentence
from ..._text.controls import show_controls
from ..cells import Filler, columns_of, fillers_of, one_line, width_of

# A tree's drawing is quadratic in size, so a longer sentence is listed instead.
MAX_DRAWN_BUNSETSU = 200

_width_of_label = lru_cache(maxsize=256)(width_of)


def _drawn(sentence: Sentence) -> tuple[list[str], list[int]]:
    """One line for each bunsetsu, each ending two columns further right; and the lines' widths."""
    whole, chunks = sentence.text, sentence.chunks
    texts = [whole[chunk.start : chunk.end] for chunk in chunks]
    if not whole.isprintable():
        texts = [show_controls(one_line(text)) for text in texts]
    if len(texts) > MAX_DRAWN_BUNSETSU:
        lines = [f"{number} {text} -> {chunks[number].head}" for number, text in enumerate(texts)]
        return lines, list(map(width_of, lines))
    widths = list(map(width_of, texts))
    widest, lines = max(widths, default=0), []
    bars = ["  "] * len(texts)  # an earlier arc passes down each column in which it ends
    for number, text in enumerate(texts):
        head = chunks[number].head
        if head > number:
            arcs = f"{'--' * (head - number - 1)}-D{''.join(bars[head + 1 :]).rstrip()}"
            bars[head] = " |"
        else:
            arcs = "".join(bars[number + 1 :]).rstrip()
        lines.append(f"{' ' * (widest - widths[number] + 2 * number)}{text}{arcs}")
        widths[number] = widest + 2 * number + len(arcs)
    return lines, widths


def write_tree(sentence: Sentence) -> str:
    return "\n".join([*map(str.rstrip, _drawn(sentence)[0]), "EOS\n"])


def _with_labels(sentence: Sentence) -> list[str]:
    """A column that is empty in every line takes no room."""
    lines, widths = _drawn(sentence)
    cells = [columns_of(chunk) if chunk.head >= 0 else ("", "", "") for chunk in sentence.chunks]
    if not cells:
        return []
    deps, slots, _ = zip(*cells, strict=True)
    of_tree, of_deps, of_slots = (
        widest and widest + 2
        for widest in (max(widths), max(map(len, deps)), max(map(_width_of_label, slots)))
    )
    return [
        f"{line}{' ' * (of_tree - width)}{dep.ljust(of_deps)}"
        f"{slot}{' ' * (of_slots - _width_of_label(slot))}{prob}".rstrip()
        for line, width, (dep, slot, prob) in zip(lines, widths, cells, strict=True)
    ]


def _filler(filler: Filler) -> str:
    referent = f"={filler.referent}" * bool(filler.referent)
    prob = "" if filler.prob is None else f" {filler.prob:.2f}"
    return f"{filler.case} {filler.lemma}{referent}{' (earlier)' * filler.is_earlier}{prob}"


def _remarks(sentence: Sentence) -> Iterator[str]:
    """What its layers add, in lines that go under its tree."""
    for number, chunk in enumerate(sentence.chunks if sentence.has_arguments else ()):
        if chunk.is_predicate:
            arguments = ", ".join(map(_filler, fillers_of(sentence, number)))
            mood = [chunk.mood] if chunk.mood and chunk.mood != "fact" else []
            about = ", ".join(dict.fromkeys([*mood, *sorted(chunk.features)]))
            name = chunk.expression or chunk.lemma or sentence.text_of(chunk)
            yield f"{name}{about and f' ({about})'}{arguments and f': {arguments}'}"
    for start, end, label in sentence.entities or ():
        yield f"{label} {sentence.text[start:end]}"
    if sentence.chunks and sentence.chunks[0].base_phrases:
        parts = (chunk.base_phrases for chunk in sentence.chunks)
        yield " ".join("|".join(sentence.text[one.start : one.end] for one in own) for own in parts)


def _labelled(sentence: Sentence) -> list[str]:
    lines = _with_labels(sentence)
    lines += [show_controls(one_line(f"# {remark}")) for remark in _remarks(sentence)]
    for chunk in sentence.chunks if sentence.has_asides else ():
        lines += [f"# ( {line}" for aside in chunk.asides for line in _labelled(aside)]
    return lines


def write_labelled_tree(sentence: Sentence) -> str:
    """CaboCha's tree, with each arc's label, case and probability in columns beside it."""
    lines = _labelled(sentence)
    for rank, tree in enumerate(sentence.nbest or (), 1):
        arcs = " ".join(
            f"{head}:{dep}" for head, dep in zip(tree["heads"][:-1], tree["deps"], strict=False)
        )
        score = "" if tree["score"] is None else f"{tree['score']:.2f}  "
        readings = one_line(" ".join(map(str, tree.get("readings", ()))))
        lines.append(f"# {rank}  {score}{arcs}" + (readings and f"  {show_controls(readings)}"))
    if sentence.status not in (None, "optimal"):
        lines.append(f"# {sentence.status}")
    return "\n".join([*lines, "EOS\n"])
