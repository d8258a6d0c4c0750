"""The bunsetsu and the tokens of `compat.CaboCha`'s trees."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from .features import normalized


@dataclass(eq=False)
class Chunk:
    """A bunsetsu.

    Attributes:
        link: The number of its head, or -1.
        head_pos: Its last content word, counted from its first token.
        func_pos: Its last function word, counted in the same way.
        token_size: How many tokens it has.
        token_pos: The number of its first token in the sentence.
        score: The probability of its head.
        additional_info: Always None.
    """

    link: int
    head_pos: int
    func_pos: int
    token_size: int
    token_pos: int
    score: float
    _describe: Callable[[], list[str]] = field(default=list, repr=False)
    additional_info: str | None = None

    @cached_property
    def _features(self) -> list[str]:
        return self._describe()

    @property
    def feature_list_size(self) -> int:
        """How many features it has."""
        return len(self._features)

    def feature_list(self, i: int) -> str:
        """Read one of the features by which CaboCha describes it, such as `FHS:本` for its head word.

        Args:
            i: The number of the feature, from 0.

        Returns:
            Its name, a colon and its value.

        Raises:
            IndexError: There is no such one.
        """
        return self._features[i]


@dataclass(eq=False)
class Token:
    """One of MeCab's tokens.

    Attributes:
        surface: Its text.
        feature: MeCab's features, joined by commas.
        ne: A tag such as `B-PERSON` or `O`, under `-n1` or `-n2` or from a third column; or else None.
        chunk: The bunsetsu that it begins, or None if it begins none.
        additional_info: Always None.
    """

    surface: str
    feature: str
    ne: str | None
    chunk: Chunk | None
    _features: list[str] = field(repr=False)
    additional_info: str | None = None

    @property
    def normalized_surface(self) -> str:
        """Its text in Unicode's NFKC form."""
        return normalized(self.surface)

    @property
    def feature_list_size(self) -> int:
        """How many features it has."""
        return len(self._features)

    def feature_list(self, i: int) -> str:
        """Read one of its features.

        Args:
            i: The number of the feature, from 0.

        Returns:
            Its value.

        Raises:
            IndexError: There is no such one.
        """
        return self._features[i]
