"""Errors and intervals from leaving out one independent unit at a time: a cell, or all cells of one contact.

docs/statistics.md gives the reasons, and `snakemake verification` measures how often the intervals cover.
"""

import math
from collections.abc import Sequence

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.estimates import RARE, RULED, TOO_FEW, Estimate

MIN_FOR_ERROR = 5  # units
MIN_FOR_TRUST = 10
# The share of the squared error that one unit may hold.
RULING_SHARE = 0.5
# An error that rests on rare cells is trusted once it has this many degrees of freedom.
_SETTLED_FREEDOM = 20


def student(freedom: float) -> float:
    """The errors on either side of a 95% interval: Fisher's series for Student's t, to 1% from 2 degrees of freedom.

    Importing SciPy for it would cost each job more than all its statistics.
    """
    return 1.959964 + (2.372271 + (2.822499 + (2.555850 + 1.589534 / freedom) / freedom) / freedom) / freedom


def jackknife(value: float, left_out: Sequence[Floats], *, heavy_tails: bool = False) -> Estimate:
    """`left_out` has an array for each independent sample: the statistic without each of its units."""
    fewest = min(values.size for values in left_out)
    if fewest < MIN_FOR_ERROR or not math.isfinite(value + sum(values.sum() for values in left_out)):
        return Estimate(value, math.nan, doubt=TOO_FEW if math.isfinite(value) else "")
    units = np.array([values.size for values in left_out])
    centres = np.array([values.sum() for values in left_out]) / units
    pulls = [(centre - values) * (1 - 1 / values.size) ** 0.5 for centre, values in zip(centres, left_out, strict=True)]
    variances = np.array([pull @ pull for pull in pulls])
    scatter, doubt = math.sqrt(variances.sum()), TOO_FEW if fewest < MIN_FOR_TRUST else ""
    if scatter == 0:
        return Estimate(value, 0.0, doubt=doubt)
    pull, shares = np.concatenate(pulls) / scatter, variances / scatter**2
    squares = pull * pull

    # Welch's degrees of freedom, and Satterthwaite's, which are fewer if a few units make most of the error.
    freedom = 1 / float(shares**2 @ (1 / (units - 1)))
    tail_freedom = 2 / max(float(squares @ squares - shares**2 @ (1 / units)), 2 / freedom)
    # A sample that lacks the long tail has both a shifted value and a small error. So that side of the interval
    # takes the fewer degrees of freedom and the Cornish–Fisher term, and the other side gives nothing back.
    near, skew = student(freedom), float(squares @ pull)
    far = student(tail_freedom) + abs(skew) * (2 * near**2 + 1) / 6
    below, above = (near, far) if skew > 0 else (far, near)
    unbiased = value - float((units - 1) @ (centres - value))
    ends = min(value, unbiased - below * scatter), max(value, unbiased + above * scatter)

    if not doubt and squares.max() > RULING_SHARE:
        doubt = RULED
    elif not doubt and heavy_tails and tail_freedom < _SETTLED_FREEDOM:
        doubt = RARE
    # The error grows with the interval, so that two of it either way are as wide.
    return Estimate(value, scatter * (near + far) / (2 * student(math.inf)), *ends, doubt)
