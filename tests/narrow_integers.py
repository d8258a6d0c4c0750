"""Print the results of many settings. With `--narrow`, NumPy's default integer has 32 bits.

That is so in NumPy 1 on Windows. It is a script, because tables that are made on import count too.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

MAKERS = ["append", "arange", "array", "asarray", "concatenate", "cumsum", "diff", "full", "hstack",
          "repeat", "reshape", "stack", "tile", "where"]  # fmt: skip
TEXTS = [
    "彼が書いた本を、友達が駅で彼女に渡した。",
    "【速報】本を本を読む。「雨だ。帰る」と言った。",
    "猫",
    "",
]
JAPANESE = [
    {},
    {"nbest": 3, "probabilities": True},
    {"search": "bnb"},
    {"arguments": True},
    {"overlay": "ja"},
    {"grammar": "ja", "nbest": 2},
    {"grammar": "ja", "search": "bnb"},
    {"spaced": True},
]


def is_wide(value):
    """Whether an argument asks for 64 bits, or has them already."""
    if isinstance(value, list | tuple):
        return any(map(is_wide, value))
    if hasattr(value, "ndim") and not isinstance(value, type):  # an array, or a view of one
        return value.itemsize == 8
    if isinstance(value, int):
        return abs(value) >= 2**31
    return value is np.intp or value is np.int64


def narrowed(make):
    def wrapper(*arguments, **options):
        made = make(*arguments, **options)
        is_ours = sys._getframe(1).f_globals["__name__"].startswith("spacy_kakariuke")
        if is_ours and made.dtype == np.int64 and not is_wide([*arguments, *options.values()]):
            return made.astype(np.int32)
        return made

    return wrapper


def main():
    from spacy_kakariuke import Parser
    from spacy_kakariuke._cli.main import make_app

    for settings in JAPANESE:
        for sentences in Parser(**settings).parse_many(TEXTS):
            print([(b.text, b.head and b.head.text, b.case) for s in sentences for b in s.bunsetsu])
    print(Parser().parse(TEXTS[0], [{"keep": [0, 4]}]))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "in.txt").write_text(TEXTS[0], encoding="utf-8")
        for options in ([], ["--grammar", "ja"]):
            make_app()(["parse", "--explain", str(path), *options], standalone_mode=False)


if __name__ == "__main__":
    if "--narrow" in sys.argv:
        for name in MAKERS:
            setattr(np, name, narrowed(getattr(np, name)))
    main()
