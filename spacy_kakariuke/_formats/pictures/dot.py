"""Pictures of trees in Graphviz's DOT."""

from ..._document.sentence import Sentence
from ..._text.controls import show_controls
from ..cells import one_line, parts_of, unsaid_arguments

_DOT_STRING_CHARACTERS = 2000  # Graphviz refuses a string of more than 16 kB


def _shown(text: str) -> str:
    return show_controls(one_line(text))


def _dot_string(text: str) -> str:
    starts = range(0, max(len(text), 1), _DOT_STRING_CHARACTERS)
    pieces = (_shown(text[start : start + _DOT_STRING_CHARACTERS]) for start in starts)
    return " + ".join(
        '"' + p.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
        for p in pieces
    )


def write_dot(sentence: Sentence, name: str) -> str:
    lines = [f"digraph {_dot_string(name)} {{", "  rankdir=LR;", "  node [shape=box];"]
    for index, chunk in enumerate(sentence.chunks):
        lines.append(f"  b{index} [label={_dot_string(sentence.text_of(chunk))}];")
        if chunk.head >= 0:
            lines.append(
                f"  b{index} -> b{chunk.head} [label={_dot_string(' '.join(parts_of(chunk)))}];"
            )
        for number, unsaid in enumerate(unsaid_arguments(chunk)):
            node = f"u{index}_{number}"
            lines.append(f"  {node} [label={_dot_string(unsaid)}, style=dashed];")
            lines.append(f"  {node} -> b{index} [style=dashed];")
    return "\n".join([*lines, "}\n"])
