"""Choose the features that get a vector, and put lessons in terms of them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from .._word import Word
from ..rules import Rules
from .features import word_features
from .lesson import Lesson
from .loss import Exercise, prepare
from .network import Network

# A surface adds little to its normalised form unless it is common.
_MIN_COUNT = {"surface": 8}
MAX_FEATURES = 60_000


def frequent_features(lessons: Iterable[Lesson], min_count: int = 2) -> list[str]:
    counts: Counter[str] = Counter()
    for word, count in Counter(word for lesson in lessons for word in lesson.words).items():
        for feature in word_features(word):
            counts[feature] += count
    return [
        feature
        for feature, count in counts.most_common()
        if count >= max(min_count, _MIN_COUNT.get(feature.partition("=")[0], 0))
    ][:MAX_FEATURES]


def prepare_all(lessons: Sequence[Lesson], network: Network) -> list[Exercise]:
    rules = Rules.load()
    numbers: dict[Word, int] = {}
    ids = [[numbers.setdefault(word, len(numbers)) for word in lesson.words] for lesson in lessons]
    rows, readings = (
        network.embedding.rows(numbers),
        rules._reading_table(list(numbers)),
    )
    return [
        prepare(lesson, rows[each], readings[each], rules)
        for lesson, each in zip(lessons, ids, strict=True)
    ]
