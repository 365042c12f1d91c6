"""Splits the variance of the turn: what the bearing explains, the most that molecules can add, and the rest.

Angles wrap, so a variance here is the mean square of wrapped differences.
"""

import numpy as np
import pandas as pd

from cilnoise.experiments.fit import Fit, Turns
from cilnoise.experiments.response import Response, degree_of
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats
from cilnoise.statistics.estimates import Estimate
from cilnoise.statistics.jackknife import jackknife
from cilnoise.statistics.samples import wrap

_BIN_EDGES = np.radians([15, 45, 90])
# A cell this far off the curve took the other branch. Such cells become rare as 1 / √N; the others shrink as 1 / N.
_JUMP = np.radians(60)


def _clipped(value: float, low: float, high: float, most: float = 1.0) -> Estimate:
    value, low, high = (float(np.clip(number, 0, most)) for number in (value, low, high))
    return Estimate(value, np.nan, low, high)


def squared_turns(turns: Turns) -> Floats:
    """About the better of the two guesses that ignore the bearing: straight on, and straight back."""
    return min((wrap(turns.turn - guess) ** 2 for guess in (0, np.pi)), key=np.sum) + 1e-12


def bearing_share(turns: Turns, fit: Fit) -> Estimate:
    predicted = np.angle(fit.scatter.mean_heading(fit.curve))[degree_of(turns.bearing)]
    left, total = turns.summed(wrap(turns.turn - predicted) ** 2), turns.summed(squared_turns(turns))
    share = jackknife(1 - left.sum() / total.sum(), [1 - (left.sum() - left) / (total.sum() - total)])
    return _clipped(share.value, share.low, share.high)


class MolecularNoise:
    """How far molecules alone move a turn off its curve, from the simulated contact nearest to the fitted one."""

    def __init__(self, cells: pd.DataFrame, response: Response, fit: Fit, turns: Turns, point: Point) -> None:
        away = np.hypot(np.log2(cells["strength"] / fit.strength.value) / 2, cells["half_width"] - fit.half_width.value)
        nearest = cells.iloc[int(np.argmin(away))]
        cells = cells[(cells[["strength", "half_width"]] == nearest[["strength", "half_width"]]).all(axis=1)]
        curve = response.curve(np.log(nearest["strength"]), nearest["half_width"])
        bearing = cells["bearing"].to_numpy()
        self._residual = wrap(cells["turn"].to_numpy() - curve[degree_of(bearing)])
        # The simulated cells stand in for the measured ones of their bin of bearings.
        simulated, measured = (np.searchsorted(_BIN_EDGES, angles) for angles in (bearing, turns.bearing))
        weight = np.bincount(measured, minlength=_BIN_EDGES.size + 1)[simulated] / np.bincount(simulated)[simulated]
        self._weight = weight / max(weight.sum(), 1e-9)
        self._copy_number = float(nearest["copy_number"])
        simulated_span = point.duration + point.settling_time + point.averaging_window / 2
        self._further_seconds = float(np.mean(np.nan_to_num(np.maximum(turns.span - simulated_span, 0))))
        self._total = float(squared_turns(turns).mean())

    def _variance(self, copy_number: float, d_p: float) -> tuple[float, float]:
        scale = self._copy_number / copy_number
        squares = self._residual**2 * np.where(np.abs(self._residual) > _JUMP, np.sqrt(scale), scale)
        mean = float(self._weight @ squares)
        return mean + 2 * d_p * self._further_seconds, float(np.linalg.norm(self._weight * (squares - mean)))

    def share(self, d_p: Estimate, d_p_times_n: float, explained: Estimate) -> Estimate:
        """For molecules that make the free heading diffuse with `d_p`, also for the time that the contact takes."""
        (value, _), (low, below), (high, above) = (
            np.divide(self._variance(d_p_times_n / rate, rate), self._total) for rate in (d_p.value, d_p.low, d_p.high)
        )
        # With fewer molecules than were simulated, peaks split and the scatter grows faster than any rule.
        high = high + 2 * above if d_p_times_n / d_p.high >= self._copy_number else 1
        value = value if d_p_times_n / d_p.value >= self._copy_number / 2 else 1
        value = min(value, 1 - explained.value)
        return _clipped(value, min(low - 2 * below, value, 1 - explained.high), high, 1 - explained.low)


def rest_share(explained: Estimate, molecular: Estimate) -> Estimate:
    below = np.hypot(explained.high - explained.value, molecular.high - molecular.value)
    above = np.hypot(explained.value - explained.low, molecular.value - molecular.low)
    rest = 1 - explained.value - molecular.value
    return _clipped(rest, rest - below, rest + above)
