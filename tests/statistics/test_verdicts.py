from math import nan

import pytest

from cilnoise.statistics.estimates import Estimate
from cilnoise.statistics.verdicts import Number, Trend, Within


@pytest.mark.parametrize(
    ("rule", "ours", "verdict"),
    [
        (Number("2.24"), (2.2361, 0), "agrees"),
        (Number("2.240"), (2.2361, 0), "differs"),
        (Number("3.8e-4"), (3.84e-4, 0), "agrees"),
        (Number("5.70", 0.15), (6.1, 0.2), "agrees"),
        (Number("5.70", 0.15), (6.35, 0.2), "inconclusive"),
        (Number("5.70", 0.15), (6.6, 0.2), "differs"),
        (Number("5.70", 0.15), (5.7, 1.0), "inconclusive"),
        (Number("5.70", 0.15), (50, 1.0), "differs"),
        (Number("5.70", 0.15), (50, nan), "inconclusive"),
        (Within(low=0), (0.3, 0.1), "agrees"),
        (Within(low=0), (0.1, 0.1), "inconclusive"),
        (Within(low=0), (-0.3, 0.1), "differs"),
        (Within(-1, 1), (0, 0.6), "inconclusive"),
        (Within(-1, 1), (0, nan), "inconclusive"),
    ],
)
def test_numbers_and_ranges(rule, ours, verdict):
    assert rule.judge(Estimate(*ours))[1] == verdict


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([1, 5, 4, 9], "agrees"),
        ([1, 20, 4, 9], "differs"),
        ([9, 6, 3, 1], "differs"),
        ([1, 2, 1, 2], "inconclusive"),
        ([1, nan, 5, 9], "inconclusive"),
    ],
)
def test_trends_in_both_directions(values, verdict):
    for sign in (1, -1):
        assert Trend(sign).judge([Estimate(sign * value, 1) for value in values])[1] == verdict
