"""Least squares across points, with a choice of weights. The errors come from the cells, not from the residuals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.estimates import UNKNOWN, Estimate
from cilnoise.statistics.jackknife import MIN_FOR_ERROR
from cilnoise.statistics.samples import Moments, Procedure, Sample, measure

Series = Sequence[tuple[float, Sample]]  # x, and the cells whose mean is y


@dataclass(frozen=True)
class Law:
    abscissa: Callable[[Floats], Floats]
    has_intercept: bool = True
    logarithmic: bool = False

    def ordinate(self, moments: Moments) -> Floats:
        return np.log(moments.mean) if self.logarithmic else moments.mean

    def errors(self, moments: Moments) -> Floats:
        return moments.sem / moments.mean if self.logarithmic else moments.sem


LAWS = {
    "proportional": Law(np.reciprocal, has_intercept=False),  # y = slope / x
    "inverse": Law(np.reciprocal),  # y = intercept + slope / x
    "logarithm": Law(np.log10),  # y = intercept + slope · log₁₀ x
    "power": Law(lambda x: -np.log(x), logarithmic=True),  # ln y = intercept − slope · ln x
}
# Each from x, the numbers of cells, and the standard errors of the ordinate.
WEIGHTS: dict[str, Callable[[Floats, Floats, Floats], Floats]] = {
    "equal": lambda x, n, errors: np.ones_like(n),
    "cells": lambda x, n, errors: n,
    "molecules": lambda x, n, errors: n * x,  # for a variance that falls as 1/x
    "relative": lambda x, n, errors: n * x * x,  # for an SD that falls as 1/x
    # Biased for skewed cells, where a low mean comes with a small error. Only for repeating what others did.
    "errors": lambda x, n, errors: errors**-2,
    # The same without the bias: `fit` halves every point, and each half is weighed by the other's error.
    "crossed": lambda x, n, errors: np.roll(errors, x.size // 2, axis=-1) ** -2,
}


class Line(NamedTuple):
    intercept: Estimate
    slope: Estimate
    chi2_per_dof: float  # by the points' own errors, whatever the weights
    points: int


def procedures(x: Sequence[float] | Floats, law: str, weights: str) -> tuple[Procedure, Procedure]:
    """The intercept and the slope, for `measure` and `repeat`."""
    places, form = np.asarray(x, dtype=float), LAWS[law]
    u = form.abscissa(places)

    def solve(moments: Moments) -> tuple[Floats, Floats]:
        y, w = form.ordinate(moments), WEIGHTS[weights](places, moments.n, form.errors(moments))
        w = w / w.sum(axis=-1, keepdims=True)
        centred = u - (w @ u)[..., None] if form.has_intercept else u
        slope = (w * centred * y).sum(axis=-1) / (w * centred * centred).sum(axis=-1)
        return ((w * y).sum(axis=-1) - slope * (w @ u)) * form.has_intercept, slope

    return lambda moments: solve(moments)[0], lambda moments: solve(moments)[1]


def fit(series: Series, law: str, weights: str) -> Line:
    """Points with too few cells for an error are left out."""
    form, needed = LAWS[law], MIN_FOR_ERROR * (2 if weights == "crossed" else 1)
    usable = [(x, sample) for x, sample in series if sample.units >= needed and sample.sd > 0]
    x, samples = np.array([x for x, _ in usable], dtype=float), [sample for _, sample in usable]
    if np.unique(x).size < 1 + form.has_intercept:
        return Line(UNKNOWN, UNKNOWN, np.nan, x.size)
    places, parts = x, samples
    if weights == "crossed":
        places, parts = np.tile(x, 2), [sample.where(sample.unit % 2 == half) for half in (0, 1) for sample in samples]
    of_intercept, of_slope = procedures(places, law, weights)
    intercept = measure(of_intercept, parts) if form.has_intercept else Estimate(0.0, 0.0)
    slope = measure(of_slope, parts)

    means = Moments(np.ones(x.size), *np.array([(sample.mean, sample.sem**2) for sample in samples]).T)
    residuals = (form.ordinate(means) - intercept.value - slope.value * form.abscissa(x)) / form.errors(means)
    freedom = x.size - 1 - form.has_intercept
    return Line(intercept, slope, float(residuals @ residuals) / freedom if freedom else np.nan, x.size)
