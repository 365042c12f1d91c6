"""Whether two sets of cells have one distribution, and how large a difference could have escaped."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cilnoise.model.portable import Floats
from cilnoise.statistics.jackknife import MIN_FOR_ERROR

POWER = 0.8


@dataclass(frozen=True)
class Difference:
    distance: float  # the largest gap between the shares of cells that lie below any one value
    p: float
    detectable: float  # any true distance of this or more is found with a chance of at least POWER
    detectable_shift: float  # moving all cells by this much makes that distance


def _least_shift(values: Floats, distance: float) -> float:
    """The length of the shortest stretch that holds this share of the values."""
    span, ordered = math.ceil(distance * values.size), np.sort(values)
    return float((ordered[span:] - ordered[:-span]).min()) if span < values.size else math.nan


def compare(ours: np.ndarray, theirs: np.ndarray, level: float) -> Difference:
    """Kolmogorov and Smirnov's test at this level, or Fisher's exact test for values that are yes or no."""
    if min(ours.size, theirs.size) < MIN_FOR_ERROR:
        return Difference(math.nan, math.nan, math.nan, math.nan)
    # The test's critical distance, and a margin for the scatter of the two shares where they differ the most.
    errors = math.sqrt(-math.log(level / 2) / 2) + float(stats.norm.ppf(POWER)) / 2
    detectable = min(1.0, errors * math.sqrt(1 / ours.size + 1 / theirs.size))
    if ours.dtype == bool:
        p = stats.fisher_exact([[cells.sum(), (~cells).sum()] for cells in (ours, theirs)]).pvalue
        return Difference(float(abs(ours.mean() - theirs.mean())), float(p), detectable, detectable)
    distance, p = stats.ks_2samp(ours, theirs)
    return Difference(float(distance), float(p), detectable, _least_shift(max(ours, theirs, key=len), detectable))
