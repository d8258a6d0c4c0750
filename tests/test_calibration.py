"""The choice of temperatures, on made-up outcomes whose best point is known."""

import pytest

from spacy_kakariuke._training.fitting.calibration import _Outcome, choose_temperatures


@pytest.mark.parametrize(
    ("least_error", "arcs", "trusted_down_to", "expected"),
    [
        (1.0, 10_000, 0.0, 1.4),  # until the error has grown by half a point
        (1.7, 10_000, 0.0, 1.45),  # until it reaches two points
        (2.5, 10_000, 0.0, 1.5),
        (1.0, 10_000, 1.45, 1.45),  # until the sure arcs are wrong too often
        (1.0, 100, 0.0, 1.5),  # too few arcs to tell
    ],
)
def test_probabilities_are_sharpened_as_far_as_dev_bears_out(
    least_error, arcs, trusted_down_to, expected
):
    def outcome(pair):
        error = least_error + 20 * abs(pair[0] - 0.9) + 4 * abs(pair[1] - 1.5)
        sure = round(arcs / pair[1])
        return _Outcome(error, sure, 0 if pair[1] >= trusted_down_to else sure // 50)

    assert choose_temperatures(outcome) == (0.9, expected)
