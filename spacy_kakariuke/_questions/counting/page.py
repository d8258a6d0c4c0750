"""One page with the ranking as bars and the pairs as a network. It needs no other file.

Users' text stands only in the markup, escaped. The script is the same on every page, and the page's
policy lets no other run.
"""

from base64 import b64encode
from hashlib import sha256
from html import escape
from math import sqrt
from pathlib import Path

from ..._formats.cells import one_line
from ..._text.controls import show_controls
from .layout import laid_out
from .ranking import Example, Ranked, Ranking

_DATA = Path(__file__).parents[2] / "data"
_MOST_LINKS = 300  # in one network; more cannot be read
_LONGEST_LABEL = 14  # characters
_FONT, _LARGER = 14, 8  # pixels: of the rarest word, and what the most frequent one adds
_PARTICLES = {code: code - 0x60 for code in range(ord("ァ"), ord("ン") + 1)}


def _text(value: object) -> str:
    return escape(show_controls(one_line(str(value))))


def _said(one: Ranked) -> str:
    """The predicate, with its polarity."""
    _, _, predicate, is_negative = one.pair
    if is_negative and predicate == "ある":
        return "ない"
    return predicate + "（否定）" * is_negative


def _sentence(example: Example) -> str:
    (sentence, marks), parts, done = example, [], 0
    for start, end in marks:
        parts += [_text(sentence[done:start]), f"<mark>{_text(sentence[start:end])}</mark>"]
        done = end
    return f"<li>{''.join(parts)}{_text(sentence[done:])}</li>"


def _bar(one: Ranked, name: str, most: int, is_grouped: bool) -> str:
    (argument, case, _, is_negative), tally = one.pair, one.tally
    words = [
        f"<b>{_text(argument)}</b>",
        f"<i>{_text(case.translate(_PARTICLES))}</i>",
        _text(_said(one)),
    ]
    notes = [f"{tally.count:,} times in {tally.texts:,} texts"]
    notes += [f"{one.elsewhere:,} times in the other groups"] * is_grouped
    notes += [f"the first {len(tally.examples)} are shown"] * (len(tally.examples) < tally.count)
    return (
        f'<details id="{name}" class="{"negative" * is_negative}"><summary>'
        f'<span class="pair">{" ".join(words if case else words[::-2])}</span>'
        f'<span class="bar"><span style="width:{100 * tally.count / most:.1f}%"></span></span>'
        f'<span class="count">{tally.count:,}</span></summary>'
        f"<p>{'; '.join(notes)}.</p><ul>{''.join(map(_sentence, tally.examples))}</ul></details>\n"
    )


def _network(pairs: list[Ranked], prefix: str) -> str:
    weights: dict[tuple[str, str], int] = {}  # by each word's kind and label
    ends = []
    for one in pairs:
        kind = "predicate negative" if one.pair.negative else "predicate"
        ends.append((("noun", one.pair.argument), (kind, _said(one))))
        for word in ends[-1]:
            weights[word] = weights.get(word, 0) + one.tally.count
    numbers, heaviest = {word: number for number, word in enumerate(weights)}, max(weights.values())
    labels = [
        label if len(label) <= _LONGEST_LABEL else "…" + label[1 - _LONGEST_LABEL :]
        for _, label in weights
    ]
    fonts = [_FONT + _LARGER * sqrt(weight / heaviest) for weight in weights.values()]
    boxes = [
        (sum(1 if one > "ӿ" else 0.65 for one in label) * font + 14, font + 10)
        for label, font in zip(labels, fonts, strict=True)
    ]
    edges = [(numbers[first], numbers[second]) for first, second in ends]
    places, (width, height) = laid_out(boxes, edges)
    most, parts, drawn = max(one.tally.count for one in pairs), [], dict[tuple[int, int], int]()
    for number, (one, edge) in enumerate(zip(pairs, edges, strict=True)):
        (x1, y1), (x2, y2) = places[edge[0]], places[edge[1]]
        bend = 0.3 * drawn.setdefault(edge, 0)  # the same two words can be linked by another case
        drawn[edge] += 1
        middle = f"{(x1 + x2) / 2 + bend * (y2 - y1):.0f} {(y1 + y2) / 2 - bend * (x2 - x1):.0f}"
        path = f"M{x1:.0f} {y1:.0f}Q{middle} {x2:.0f} {y2:.0f}"
        title = f"{one.pair.argument} {one.pair.case.translate(_PARTICLES)} {_said(one)}: {one.tally.count}"
        parts.append(
            f'<a href="#{prefix}{number}" class="link {"negative" * one.pair.negative}" '
            f'data-ends="{edge[0]} {edge[1]}"><title>{_text(title)}</title><path class="reach" d="{path}"/>'
            f'<path d="{path}" stroke-width="{1 + 6 * sqrt(one.tally.count / most):.1f}"/></a>'
        )
    for (kind, _), number in numbers.items():
        (x, y), (wide, high) = places[number], boxes[number]
        parts.append(
            f'<g class="word {kind}" data-word="{number}" transform="translate({x:.0f} {y:.0f})">'
            f'<rect x="{-wide / 2:.0f}" y="{-high / 2:.0f}" width="{wide:.0f}" height="{high:.0f}" '
            f'rx="{4 if kind == "noun" else high / 2:.0f}"/>'
            f'<text font-size="{fonts[number]:.0f}">{_text(labels[number])}</text></g>'
        )
    style = f"max-width:{width:.0f}px;min-width:{0.6 * width:.0f}px"
    opening = f'<svg viewBox="0 0 {width:.0f} {height:.0f}" style="{style}">\n'
    return opening + "\n".join(parts) + "\n</svg>"


def _section(ranking: Ranking, pairs: list[Ranked], prefix: str) -> str:
    is_grouped, most = ranking.by is not None, max(one.tally.count for one in pairs)
    heading = f"<h2>{_text(ranking.by)}: {_text(pairs[0].group)}</h2>" * is_grouped
    bars = (_bar(one, f"{prefix}{number}", most, is_grouped) for number, one in enumerate(pairs))
    return (
        f'<section>{heading}<div class="bars">\n{"".join(bars)}</div>\n'
        f'<div class="network">{_network(pairs[:_MOST_LINKS], prefix)}</div></section>\n'
    )


def page_of(ranking: Ranking) -> str:
    groups = ranking.ranked()
    style, script = ((_DATA / f"ranking.{kind}").read_text("utf-8") for kind in ("css", "js"))
    digest = b64encode(sha256(script.encode()).digest()).decode()
    order = "most frequent" if ranking.by is None else "most typical of each group"
    sections = (_section(ranking, pairs, f"pair-{number}-") for number, pairs in enumerate(groups))
    return f"""<!DOCTYPE html>
<html lang="ja">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>kakariuke count</title>
<style>{style}</style>
</head>
<body>
<header lang="en"><h1>What is said of what</h1>
<p>The pairs that are {order}, in {ranking.texts:,} text{"s" * (ranking.texts != 1)}.
Click a bar or a line for its sentences, or a word for its pairs. Orange is negated.</p></header>
{"".join(sections) or "<p>No pair was found.</p>"}
<script>{script}</script>
</body>
</html>
"""
