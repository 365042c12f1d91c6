"""Whether a fit means anything: do turns depend on the bearing at all, and do they follow the model's curve?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from cilnoise.experiments.fit import CURVE_ERROR, GAIN_OF_FEW, Fit, Turns
from cilnoise.experiments.response import BEARINGS, Response, chance_of, degree_of, has_side
from cilnoise.experiments.scatter import HEAD_ON_ERROR
from cilnoise.experiments.status import DETERMINED, MISFIT, NOT_DETERMINED
from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import wrap

MIN_COLLISIONS = 10
FALSE_ALARM = 0.005  # of each test
_COLLISIONS_PER_BIN, _MAX_BINS = 10, 6
_SIZES = np.radians(np.arange(0, 181, 2))


@dataclass(frozen=True)
class Adequacy:
    status: str
    note: str


def _turning_away(turns: Turns) -> tuple[float, float]:
    """The mean sine of the turn away, weighted toward the front, and its error. A shared handedness does not count."""
    weight = np.cos(turns.bearing / 2) * has_side(turns.bearing) + 1e-12
    signed = turns.side * np.sin(turns.turn) * has_side(turns.bearing)
    handedness = signed.mean() if turns.has_both_sides else 0
    sums, weights = turns.summed(weight * turns.side * (signed - handedness)), turns.summed(weight)
    mean = sums.sum() / weights.sum()
    return mean, np.std(sums - mean * weights, ddof=1) * np.sqrt(sums.size) / weights.sum() + 1e-9


def _exceeds(difference: float, error: float, collisions: int) -> bool:
    return bool(difference > -special.stdtrit(collisions - 1, FALSE_ALARM) * error)


def lack_of_fit(turns: Turns, fit: Fit) -> float:
    """The p of Hotelling's test that the residuals average zero: in bins of the bearing, and between left and right."""
    expected = fit.scatter.mean_heading(fit.curve)[degree_of(turns.bearing)]
    residual = np.sin(turns.turn - np.angle(expected))
    bins = int(np.clip(turns.collisions // _COLLISIONS_PER_BIN, 1, _MAX_BINS))
    member = np.eye(bins)[np.arange(residual.size) * bins // residual.size]  # the cells are in order of bearing
    sums = turns.summed(residual[:, None] * np.column_stack([member, turns.side * turns.has_both_sides]))
    count, tests = len(sums), bins + turns.has_both_sides
    curve_error = CURVE_ERROR + HEAD_ON_ERROR / 2 + fit.noisiness * GAIN_OF_FEW * np.abs(fit.curve)
    allowance = np.append(curve_error[degree_of(turns.bearing)] @ member, 0) ** 2 + 1e-9
    total = sums.sum(0)
    distance = total @ np.linalg.solve(count * np.cov(sums.T) + np.diag(allowance), total)
    return float(special.fdtrc(tests, count - tests, distance * (count - tests) / (tests * (count - 1))))


def judge(turns: Turns, fit: Fit, sham: Turns) -> Adequacy:
    """`sham` has the collisions that the same search finds between cells that never met."""
    away, error = _turning_away(turns)
    if (p := lack_of_fit(turns, fit)) < FALSE_ALARM:
        how = (
            "turn toward the other cell"
            if _exceeds(-away, error, turns.collisions)
            else "depart from its closest curve"
        )
        return Adequacy(MISFIT, f"The model does not fit: the cells {how} (p = {max(p, 1e-99):.1g}).")
    if not _exceeds(away, error, turns.collisions):
        note = "The model does not explain these turns: the cells turn away no more than chance could make them."
        return Adequacy(NOT_DETERMINED, note)
    note = f"The cells turn away from the other's side, and the model's curve fits their mean turn (p = {p:.2g})."
    if sham.collisions >= MIN_COLLISIONS:
        apparent, sham_error = _turning_away(sham)
        if not _exceeds(away - apparent, np.hypot(error, sham_error), min(turns.collisions, sham.collisions)):
            return Adequacy(
                NOT_DETERMINED,
                "The model does not explain these turns: cells that never met seem to turn away as much, since any "
                "wandering cell enters a circle heading in and leaves it heading out.",
            )
        if apparent > 0.1 * away and _exceeds(apparent, sham_error, sham.collisions):
            note += f" Cells that never met show {apparent / away:.0%} of that effect, so the strength is too high."
    return Adequacy(DETERMINED, note)


def compare_pooled(response: Response, turn: Floats, collisions: int) -> tuple[Adequacy, pd.DataFrame]:
    """For turns without bearings: their sizes against the closest that any contact and scatter give.

    The bearings are taken to be those of cells of one speed that meet at random.
    """
    chance = chance_of(BEARINGS)
    levels = np.linspace(response.levels[0], response.levels[-1], 25)
    curves = np.concatenate([response.curves(levels, width) for width in response.widths])
    mass = np.array([np.histogram(np.abs(wrap(curve)), _SIZES, weights=chance / chance.sum())[0] for curve in curves])
    centres, laps = _SIZES[:-1] + np.radians(1), 2 * np.pi * np.arange(-2, 3)[:, None, None]
    shapes = []
    for spread in np.radians([1, 3, 6, 10, 15, 20, 30, 45, 60, 90, 180]):
        below = [special.ndtr((edge * _SIZES - centres[:, None] + laps) / spread).sum(0) for edge in (1, -1)]
        shapes.append(mass @ (below[0] - below[1]))
    model = np.concatenate(shapes)
    observed = np.searchsorted(np.sort(np.abs(wrap(turn))), _SIZES + 1e-9) / turn.size * (_SIZES > 0)
    gaps = np.abs(model - observed).max(1)
    table = pd.DataFrame({"size_deg": np.degrees(_SIZES), "observed": observed, "model": model[gaps.argmin()]})
    # The grid of contacts is coarse, and the bearings only assumed, so a gap of a twentieth is allowed.
    if special.kolmogorov(max(gaps.min() - 0.05, 0) * np.sqrt(collisions)) < FALSE_ALARM:
        return Adequacy(
            MISFIT, "The model does not fit: if cells meet at random, no contact gives turns of these sizes."
        ), table
    note = (
        "Without bearings only the sizes of the turns can be compared. The model can match them, but so could cells "
        "that ignore where they are touched: this cannot tell the strength, the width or the source of the scatter."
    )
    return Adequacy(NOT_DETERMINED, note), table
