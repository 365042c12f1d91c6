"""Means, spreads and their errors. A statistic that needs more cells than there are is NaN."""

from typing import NamedTuple

import numpy as np

from cilnoise.model.portable import Floats

RESAMPLES = 1000
MIN_FOR_SPREAD = 2
MIN_FOR_BOOTSTRAP = 5
_DRAWS_AT_ONCE = 2_000_000


class Estimate(NamedTuple):
    value: float
    error: float

    def minus(self, other: "Estimate") -> "Estimate":
        """The difference of two independent estimates."""
        return Estimate(self.value - other.value, float(np.hypot(self.error, other.error)))

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.error * abs(factor))


UNKNOWN = Estimate(np.nan, np.nan)


class Sample:
    """One value for each cell of a cohort, and the bootstrap of their mean and variance."""

    def __init__(self, values: Floats, seed: int) -> None:
        self.values, self.seed = np.asarray(values, dtype=float), seed
        self.n = self.values.size
        self.mean = float(self.values.mean()) if self.n else np.nan
        # With 1/n, as the paper defines it.
        self.sd = float(self.values.std()) if self.n >= MIN_FOR_SPREAD else np.nan
        self.sem = self.sd / np.sqrt(max(self.n, 1))
        self._resampled: tuple[Floats, Floats] | None = None

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.mean, self.sem)

    def resampled(self) -> tuple[Floats, Floats]:
        """The means and the variances of the resamples."""
        if self._resampled is None:
            means, variances = np.full((2, RESAMPLES), np.nan)
            if self.n >= MIN_FOR_BOOTSTRAP:
                random, batch = np.random.default_rng(self.seed), max(1, _DRAWS_AT_ONCE // self.n)
                for first in range(0, RESAMPLES, batch):
                    drawn = self.values[random.integers(self.n, size=(min(batch, RESAMPLES - first), self.n))]
                    means[first : first + batch], variances[first : first + batch] = drawn.mean(1), drawn.var(1)
            self._resampled = means, variances
        return self._resampled

    @property
    def resampled_estimate(self) -> Estimate:
        return Estimate(self.mean, bootstrap_error(self.resampled()[0]))

    @property
    def sd_error(self) -> float:
        return bootstrap_error(np.sqrt(self.resampled()[1]))


def bootstrap_error(resampled: Floats) -> float:
    finite = resampled[np.isfinite(resampled)]
    return float(finite.std(ddof=1)) if finite.size > resampled.size / 2 else np.nan


def signal_to_noise(contact: Sample, control: Sample) -> Estimate:
    """The paper's SNR, with the two samples resampled independently."""
    noise = contact.sd**2 + control.sd**2
    if not noise > 1e-20:
        return UNKNOWN
    (means, variances), (control_means, control_variances) = contact.resampled(), control.resampled()
    with np.errstate(divide="ignore", invalid="ignore"):
        resampled = (means - control_means) ** 2 / (variances + control_variances)
    return Estimate((contact.mean - control.mean) ** 2 / noise, bootstrap_error(resampled))


def wrap(angle: Floats | float) -> Floats:
    """Into (−π, π]."""
    return np.pi - np.mod(np.pi - angle, 2 * np.pi)
