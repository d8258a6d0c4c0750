"""Try weights in training on dev: to report each epoch, and to fit the temperatures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..._document.sentence import Sentence
from ..._engine.bunsetsu.grouper import Grouper
from ..._engine.engine import Engine
from ..._engine.settings import Settings
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._engine.trees.finder import TreeFinder
from ..._model.model import Model
from ..._model.scorer import Calibration
from ..._model.trainable.network import Network
from ..._model.weights import Weights
from ..evaluation import measures as evaluate
from .fit import Schedule

_Temperatures = tuple[float, float]  # of the arcs, and of the boundaries

_MOVES = ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1))
_SURE, _ENOUGH_ARCS = 0.99, 500
_EXTRA_ERROR, _MAX_ERROR = 0.5, 2.0  # in points


def engine_for(weights: Weights, probabilities: bool = False) -> Engine:
    """For a corpus's sentences, which it does not split."""
    model = Model("the weights in training", weights)
    settings = Settings(split_sentences=False, probabilities=probabilities)
    return Engine([SudachiSegmenter(), Grouper(model, settings), TreeFinder(model, settings)])


def report_epoch(
    network: Network,
    schedule: Schedule,
    dev: Mapping[str, Sequence[Sentence]],
    say: Callable[[str], None],
) -> Callable[[int, float], None]:
    def report(epoch: int, loss: float) -> None:
        engine = engine_for(Weights(**network.parameters()))
        scores = [
            f", {name} dev arc F1 {evaluate.figures(evaluate.compare(engine, corpus))['arc']}"
            for name, corpus in dev.items()
        ]
        say(f"epoch {epoch} of {schedule.epochs}: loss {loss:.3f}{''.join(scores)}")

    return report


class _Outcome(NamedTuple):
    error: float  # on the corpus where it is greatest
    sure_arcs: int
    wrong_sure_arcs: int


def _descend(
    start: _Temperatures, step: float, cost: Callable[[_Temperatures], float]
) -> _Temperatures:
    """The nearest minimum, on a grid."""
    best = start
    while True:
        nearby = [
            (round(best[0] + one * step, 2), round(best[1] + other * step, 2))
            for one, other in _MOVES
        ]
        chosen = min((pair for pair in nearby if min(pair) >= 0.5 and max(pair) <= 2.5), key=cost)
        if chosen == best:
            return best
        best = chosen


def choose_temperatures(outcome: Callable[[_Temperatures], _Outcome]) -> _Temperatures:
    """Those with the least error, and then, for a little more, those with the most sure arcs.

    The error hardly sees the difference between 0.98 and 0.99, but a user who filters arcs does.
    """
    closest = _descend((1.2, 1.2), 0.1, lambda pair: outcome(pair).error)
    allowed = min(outcome(closest).error + _EXTRA_ERROR, _MAX_ERROR)

    def cost(pair: _Temperatures) -> float:
        error, sure_arcs, wrong = outcome(pair)
        is_borne_out = sure_arcs >= _ENOUGH_ARCS and wrong <= (1 - _SURE) * sure_arcs
        return -sure_arcs if is_borne_out and error <= allowed else 0

    return _descend(closest, 0.05, cost)


def calibrate(weights: Weights, dev: Sequence[Sequence[Sentence]]) -> Calibration:
    @cache
    def outcome(pair: _Temperatures) -> _Outcome:
        calibration = Calibration(pair[0], start_temperature=pair[1])
        engine = engine_for(replace(weights, calibration=calibration), True)
        judged = [list(evaluate.judged_arcs(evaluate.compare(engine, corpus))) for corpus in dev]
        sure = [is_right for arcs in judged for prob, is_right in arcs if prob >= _SURE]
        return _Outcome(max(map(evaluate.calibration_error, judged)), len(sure), sure.count(False))

    of_arcs, of_starts = choose_temperatures(outcome)
    return Calibration(of_arcs, start_temperature=of_starts)
