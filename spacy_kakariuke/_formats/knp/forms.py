"""What a phrase's parts of speech say about it. The same runs of them recur, so each is worked out once."""

import sys
from functools import lru_cache

from .morphemes import Sort

_KIND_OF_PART = {"動詞": "動", "形容詞": "形", "判定詞": "判"}
_NOT_CONTENT = ("助詞", "助動詞", "判定詞", "特殊")
# Whether a base phrase starts its bunsetsu, is its main one, and is a predicate
FIRST, MAIN, PREDICATE = 1, 2, 4


def _is_own(sort: Sort) -> bool:
    return sort.part not in ("接頭辞", "接尾辞", "特殊")


def _is_noun(sort: Sort) -> bool:
    return sort.part == "名詞" or sort.subpart.startswith("名詞性")


class Form:
    """Of a bunsetsu or a base phrase. Its words are numbered from 0."""

    def __init__(self, sorts: tuple[Sort, ...], root: int) -> None:
        self.root, self._sorts = root, sorts
        # Only Juman tells the だ after a noun from an auxiliary.
        self.copulas = [
            index
            for index, before in enumerate(sorts[:-1], 1)
            if sorts[index].may_be_copula and (_is_noun(before) or before.part == "特殊")
        ]
        parts = ["判定詞" if n in self.copulas else sort.part for n, sort in enumerate(sorts)]
        first, end = root, root + 1
        while first and parts[first - 1] not in _NOT_CONTENT:
            first -= 1
        while end < len(sorts) and sorts[end].subpart.startswith("名詞性"):
            end += 1
        self.first, self.end = first, end  # of the words that its representative form is made of
        # KNP's 動, 形 or 判: if its words make it a predicate, and if it is one for any reason
        last_own = end - 1  # a suffix can make a noun of an adjective: 高さ
        self.own_kind = next(filter(None, map(_KIND_OF_PART.get, parts[last_own:])), None)
        self.kind = self.own_kind or ("動" if sorts[root].subpart == "サ変名詞" else "判")
        last = next((sort for sort in reversed(sorts) if sort.part != "特殊"), sorts[-1])
        self.case = f"{last.case}格" if last.case else None
        self.is_noun = _is_noun(sorts[last_own])
        self.is_substantive = parts[last_own] in ("名詞", "接尾辞", "指示詞", "未定義語")
        self.may_end_clause = sorts[-1].subpart == "読点" and last.part != "助詞"
        self._word_tags: dict[int, list[str]] = {}

    def word_tags(self, role: int) -> list[str]:
        """`role` is a sum of FIRST, MAIN and PREDICATE."""
        tags = self._word_tags.get(role)
        if tags is None:
            tags = [
                ("<自立><内容語>" if self.first <= n < self.end and _is_own(sort) else "<付属>")
                + "<活用語>" * sort.inflects
                for n, sort in enumerate(self._sorts)
            ]
            tags[0] += "<タグ単位始><文節始>" if role & FIRST else "<タグ単位始>"
            tags[self.root] += "<文節主辞>" if role & MAIN else ""
            if role & PREDICATE:
                tags[self.first] += "<用言表記先頭>"
                tags[self.end - 1] += "<用言表記末尾>"
            tags = self._word_tags[role] = list(map(sys.intern, tags))
        return tags


form_of = lru_cache(maxsize=20_000)(Form)


def root_of(sorts: list[Sort]) -> int:
    """Of a base phrase that does not have its bunsetsu's root."""
    found = (n for n, sort in enumerate(sorts) if _is_own(sort) and sort.part not in _NOT_CONTENT)
    return next(found, 0)
