"""The lines of one sentence, between its header and EOS; compiled through `lines.pxd`."""

from spacy_kakariuke._formats.knp.cases import add_cases
from spacy_kakariuke._formats.knp.phrases import Layout
from spacy_kakariuke._formats.knp.tags import add_predicates, form_tags

from .cases import Pointer, add_context
from .forms import FIRST
from .morphemes import space_lines
from .tags import add_entities, add_spellings


def _spaces(layout: Layout) -> dict[int, str]:
    """The lines of white space after each token that has any. Token -1 stands for the start."""
    text, starts, surfaces = layout.sentence.text, layout.words.starts, layout.words.surfaces
    if len("".join(surfaces)) == len(text):
        return {}
    if layout.left_out:
        text = "".join(["_" if at in layout.left_out else one for at, one in enumerate(text)])
    found, done = {}, 0
    for token, start in enumerate([*starts, len(text)]):
        if done < start:
            found[token - 1] = space_lines(text[done:start])
        done = start + len(surfaces[token]) if token < len(surfaces) else done
    return found


def lines_of(layout: Layout, pointer: Pointer) -> str:
    sentence = layout.sentence
    add_predicates(layout)
    add_cases(layout)
    if sentence.has_arguments:
        add_spellings(layout)
    if sentence.has_context:
        add_context(layout, pointer)
    if sentence.entities:
        add_entities(layout)
    parts, words, spaces, number = [], layout.words.lines, _spaces(layout), -1
    for phrase in layout.phrases:
        number += 1 if phrase.role & FIRST else 0
        whole, chunk = layout.wholes[number], layout.chunks[number]
        own = form_tags(layout, phrase, chunk)
        if phrase.role & FIRST:
            shared = own if whole is phrase else form_tags(layout, whole, chunk)
            parts.append(f"* {whole.head}{whole.type} {shared}\n")
        parts.append(f"+ {phrase.head}{phrase.type} {phrase.rels}{own}{phrase.tags}\n")
        if spaces and not phrase.first:
            parts.append(spaces.get(-1, ""))
        tags, copulas = phrase.form.word_tags(phrase.role), phrase.form.copulas
        for token in range(phrase.first, phrase.end):
            lines = words[token]
            is_copula = copulas and token - phrase.first in copulas
            parts.append(lines[0].replace(" 助動詞 5 ", " 判定詞 4 ") if is_copula else lines[0])
            for piece in range(1, len(lines)):
                parts.append(tags[token - phrase.first])
                parts.append(lines[piece])
            if spaces and token in spaces:
                parts.append(spaces[token])
    return "".join(parts)
