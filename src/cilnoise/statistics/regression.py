"""Weighted least squares across points, with errors from resampling the cells at every point."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import MIN_FOR_BOOTSTRAP, UNKNOWN, Estimate, Sample, bootstrap_error

Series = Sequence[tuple[float, Sample]]  # x, and the cells whose mean is y


class Line(NamedTuple):
    intercept: Estimate
    slope: Estimate
    chi2_per_dof: float
    points: int


def weighted_line(x: Floats, y: Floats, errors: Floats, resampled: Floats, *, through_origin: bool = False) -> Line:
    """`resampled` has a row for each point. The weights stay those of the data."""
    design = np.column_stack([x] if through_origin else [np.ones_like(x), x])
    if np.unique(x).size < design.shape[1]:
        return Line(UNKNOWN, UNKNOWN, np.nan, x.size)
    solver = np.linalg.pinv(design / errors[:, None]) / errors
    fitted = [Estimate(float(row @ y), bootstrap_error(row @ resampled)) for row in solver]
    chi2, freedom = (((y - design @ solver @ y) / errors) ** 2).sum(), x.size - design.shape[1]
    intercept = Estimate(0.0, 0.0) if through_origin else fitted[0]
    return Line(intercept, fitted[-1], chi2 / freedom if freedom else np.nan, x.size)


def _arrays(series: Series) -> tuple[Floats, Floats, Floats, Floats]:
    usable = [(x, sample) for x, sample in series if sample.n >= MIN_FOR_BOOTSTRAP and sample.sem > 0]
    x, means, errors = np.array([(x, sample.mean, sample.sem) for x, sample in usable]).reshape(-1, 3).T
    return x, means, errors, np.array([sample.resampled()[0] for _, sample in usable])


def against_inverse(series: Series, *, through_origin: bool = False) -> Line:
    """y = intercept + slope / x."""
    x, *rest = _arrays(series)
    return weighted_line(1 / x, *rest, through_origin=through_origin)


def against_logarithm(series: Series) -> Line:
    """y = intercept + slope · log₁₀ x."""
    x, *rest = _arrays(series)
    return weighted_line(np.log10(x), *rest)


def power_law(series: Series) -> Line:
    """y = b x^(−κ), fitted in log–log space: the intercept is ln b and the slope is κ."""
    x, means, errors, resampled = _arrays(series)
    return weighted_line(-np.log(x), np.log(means), errors / means, np.log(resampled))
