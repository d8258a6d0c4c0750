"""An HTML page that needs no script and no other file.

Bunsetsu run down the page, one to a row, so a long sentence is no wider than a short one.
"""

from html import escape

from ..._document.sentence import OPTIONAL, Chunk, Sentence
from ..._text.controls import show_controls
from ..cells import Filler, columns_of, fillers_of, one_line, width_of

_UNSURE_BELOW = 0.8
# In pixels. A half-width character of a bunsetsu is _COLUMN wide.
_ROW, _LEVEL, _COLUMN, _NUMBER_WIDTH = 28, 16, 8.5, 34
_LABEL_LEFTS = (0, 96, 200)  # of the label, the case and the probability
_LABELS_WIDTH = 240
_LEGEND = {
    "case": "it fills a case of its head (格)",
    "gap": "its head fills a gap in it (連体修飾)",
    "parallel": "coordination or apposition (並列・同格)",
    "": "any other dependency",
    "unsure": f"dashed: the probability is below {_UNSURE_BELOW}",
}
_KEYS = "\n".join(
    f'<li><svg width="30" height="10"><g class="arc {kind}"><path d="M0 5H30"/></g></svg> {meaning}</li>'
    for kind, meaning in _LEGEND.items()
)
HTML_HEADER = f"""<!DOCTYPE html>
<html lang="ja">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>kakariuke</title>
<style>
body {{ font-family: sans-serif; margin: 1.5em 2em; color: #222; background: #fff }}
.legend {{ font-size: 14px; color: #444 }}
.legend ul {{ display: flex; flex-wrap: wrap; gap: .3em 1.8em;
  margin: .5em 0 1.5em; padding: 0; list-style: none }}
figure {{ display: flex; flex-wrap: wrap; align-items: flex-start; gap: .8em 2em; overflow-x: auto;
  margin: 0; padding: 1em 0; border-top: 1px solid #ccd3dd; break-inside: avoid }}
figcaption {{ width: 100%; line-height: 1.6; overflow-wrap: anywhere }}
figure figure {{ width: 100%; margin-left: 2em; padding: .3em 0 .3em 1em;
  border-top: 0; border-left: 3px solid #ccd3dd }}
mark {{ padding: 0 .2em; border-radius: 3px; background: #fdf0c2 }}
figure > svg {{ flex: none }}
rect {{ fill: #f1f4f8 }}
text {{ font-size: 16px; white-space: pre }}
.number {{ font-size: 12px; fill: #666 }}
.arc path {{ fill: none; stroke: currentColor; stroke-width: 1.5 }}
.arc text {{ font-size: 13px; fill: currentColor }}
.arc:hover {{ font-weight: bold }} .arc:hover path {{ stroke-width: 3 }}
.arc {{ color: #555 }} .case {{ color: #1558b0 }} .gap {{ color: #a3410a }} .parallel {{ color: #1b7038 }}
.unsure path:first-child {{ stroke-dasharray: 5 3 }}
table {{ border-collapse: collapse; font-size: 14px; max-width: 42em }}
th, td {{ padding: .3em .7em; border-bottom: 1px solid #dde2e9; text-align: left; vertical-align: top }}
th, td.short {{ white-space: nowrap }}
small {{ color: #666 }}
</style>
</head>
<body>
<section class="legend" lang="en" aria-label="Legend">
<b>Legend.</b> Each row is a bunsetsu (文節), and its arrow points to its head (係り先).
Beside it stand the arc's label, its case and its probability.
<ul>
{_KEYS}
</ul>
</section>
"""
HTML_FOOTER = "</body>\n</html>\n"


def _shown(text: str) -> str:
    return escape(show_controls(one_line(text)))


def _classes(chunk: Chunk) -> str:
    kind = "case" if chunk.case else "gap" if chunk.gap else "" if chunk.type == "D" else "parallel"
    return f"arc {kind}{' unsure' * (chunk.prob is not None and chunk.prob < _UNSURE_BELOW)}"


def _tree(sentence: Sentence) -> list[str]:
    chunks = sentence.chunks
    levels = [0] * len(chunks)
    for index in reversed(range(len(chunks) - 1)):
        # The arcs inside this one are those of the bunsetsu between its ends.
        levels[index] = 1 + max(levels[index + 1 : chunks[index].head], default=0)
    left = _LEVEL * max(levels, default=0) + 12
    widest = max((width_of(sentence.text_of(chunk)) for chunk in chunks), default=0)
    labels = left + _NUMBER_WIDTH + round(_COLUMN * widest) + 24
    width = labels + _LABELS_WIDTH
    parts = [f'<svg role="img" width="{width}" height="{_ROW * len(chunks)}">']
    for index, chunk in enumerate(chunks):
        top = _ROW * index
        parts.append(
            f'<rect x="{left}" y="{top + 1}" width="{width - left}" height="{_ROW - 2}" rx="4"/>'
            f'<text class="number" x="{left + 6}" y="{top + 19}">{index}</text>'
            f'<text x="{left + _NUMBER_WIDTH}" y="{top + 20}">{_shown(sentence.text_of(chunk))}</text>'
        )
        if chunk.head >= 0:
            side, end = left - _LEVEL * levels[index] - 6, _ROW * chunk.head + 9
            texts = "".join(
                f'<text x="{labels + offset}" y="{top + 19}">{_shown(text)}</text>'
                for offset, text in zip(_LABEL_LEFTS, columns_of(chunk), strict=True)
                if text
            )
            parts.append(
                f'<g class="{_classes(chunk)}"><path d="M{left} {top + 19}H{side}V{end}H{left}"/>'
                f'<path d="M{left - 7} {end - 4}l7 4l-7 4"/>{texts}</g>'
            )
    return [*parts, "</svg>"]


def _filler(filler: Filler) -> str:
    place = (
        "earlier" if filler.is_earlier else "unsaid" if filler.bunsetsu is None else filler.bunsetsu
    )
    referent = filler.referent and f" = {_shown(filler.referent)}"
    return (
        f'<td class="short">{_shown(filler.case)}</td>'
        f"<td>{_shown(filler.phrase)}{referent} <small>{place}</small></td>"
        f'<td class="short">{"" if filler.prob is None else f"{filler.prob:.2f}"}</td>'
    )


def _arguments(sentence: Sentence) -> list[str]:
    rows = []
    for number, chunk in enumerate(sentence.chunks):
        if not chunk.is_predicate:
            continue
        name = chunk.expression or chunk.lemma or sentence.text_of(chunk)
        norm = [f"= {chunk.norm}"] if chunk.norm and chunk.norm != name else []
        about = _shown(" ".join([*norm, str(number), *sorted(chunk.features)]))
        first, *others = [*map(_filler, fillers_of(sentence, number))] or ['<td colspan="3"></td>']
        span = f'rowspan="{1 + len(others)}"'
        rows.append(
            f"<tr><th {span}>{_shown(name)} <small>{about}</small></th>"
            f'<td class="short" {span}>{_shown(chunk.mood or "")}</td>{first}</tr>'
        )
        rows += [f"<tr>{other}</tr>" for other in others]
    names = ("predicate", "mood", "case", "argument", "probability")
    heading = f"<tr>{''.join(f'<th>{name}</th>' for name in names)}</tr>"
    return ["<table>", heading, *rows, "</table>"] if rows else []


def _caption(sentence: Sentence) -> str:
    """Its text, with its entities marked."""
    parts, done = [], 0
    for start, end, label in sentence.entities or ():
        if start >= done and label != OPTIONAL:
            entity = f"{_shown(sentence.text[start:end])} <small>{_shown(label)}</small>"
            parts.append(f"{_shown(sentence.text[done:start])}<mark>{entity}</mark>")
            done = end
    return "".join(parts) + _shown(sentence.text[done:])


def write_html(sentence: Sentence) -> str:
    caption = f"<figure><figcaption>{_caption(sentence)}</figcaption>"
    table = _arguments(sentence) if sentence.has_arguments else []
    asides = [write_html(aside) for chunk in sentence.chunks for aside in chunk.asides]
    return "\n".join([caption, *_tree(sentence), *table, *asides, "</figure>\n"])
