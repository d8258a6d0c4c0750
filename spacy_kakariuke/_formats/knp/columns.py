"""The tokens of a sentence that KNP shows; compiled through `columns.pxd`."""

from collections.abc import Collection
from typing import Any

from ..._core.labels import INNER_DEPS
from ..._document.sentence import Chunk, Sentence, Spelling
from ..mecab import MecabSentence, MecabToken, head_and_function
from .morphemes import WORDS_KEPT, Sort, Written, mecabs_word, sudachis_word

_INNER_DEPS = frozenset(INNER_DEPS)
# The engine has one Spelling for each word, and its address is found sooner than its hash.
_by_address: dict[int, tuple[Spelling, Written]] = {}


def _written(spelling: Spelling) -> Written:
    found = _by_address.get(id(spelling))
    if found is None:
        if len(_by_address) >= WORDS_KEPT:
            _by_address.clear()
        found = _by_address[id(spelling)] = (spelling, sudachis_word(spelling))
    return found[1]


def tokens_of(sentence: Sentence) -> list[list[Any]]:
    """Those of each bunsetsu: MeCab's if it has them."""
    return sentence.tokens if isinstance(sentence, MecabSentence) else sentence.morphemes


def _root_of(tokens: list[MecabToken], posset: str, chunk: Chunk) -> int:
    """The last token of its content, but for a copula, a suffix or the する of 提出する."""
    root = head_and_function(tokens, posset)[0]
    while root and chunk.content and tokens[root].start >= chunk.content[1]:
        root -= 1
    while root and (
        tokens[root].features.startswith(
            ("判定詞", "助動詞", "助詞", "接尾辞", "名詞,非自立", "名詞,形式名詞")
        )
        or (",サ変" in tokens[root - 1].features and tokens[root].features.startswith("動詞"))
    ):
        root -= 1
    return root


class Columns:
    """Bunsetsu b has the tokens from `bounds[b]` to before `bounds[b + 1]`, and the root `roots[b]`.

    Tokens that start at one of the characters `left_out` are not among them.
    """

    def __init__(self, sentence: Sentence, left_out: Collection[int]) -> None:
        self.sorts: list[Sort] = []
        self.lines: list[tuple[str, ...]] = []
        self.names: list[str] = []
        self.surfaces: list[str] = []
        self.starts: list[int] = []
        self.roots: list[int] = []
        self.bounds = [0]
        posset = sentence.posset if isinstance(sentence, MecabSentence) else None
        for chunk, group in zip(sentence.chunks, tokens_of(sentence), strict=True):
            tokens = (
                [token for token in group if token.start not in left_out] if left_out else group
            )
            first, root = (
                len(self.starts),
                -1 if posset is None else _root_of(tokens, posset, chunk),
            )
            for token in tokens:
                if posset is None:
                    if root < 0 and token[3] not in _INNER_DEPS:
                        root = len(self.starts) - first
                    self._add(_written(token[0]), token[1])
                else:
                    self._add(mecabs_word(token[0], token[1], posset, token[4]), token[2])
            self.roots.append(first + max(root, 0))
            self.bounds.append(len(self.starts))

    def _add(self, word: Written, start: int) -> None:
        self.sorts.append(word[0])
        self.lines.append(word[1])
        self.names.append(word[2])
        self.surfaces.append(word[3])
        self.starts.append(start)
