"""Statistics of Δθ(t), given with a row for each cell: its mean, and each cell's share of D_P."""

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import MIN_FOR_SPREAD

# The median of `diffusion_slopes` over Brownian cells, as a share of their mean.
MEDIAN_SLOPE = 0.543
# In s. The peak's shape relaxes within the first, at kinetics like the paper's.
LAGS = (5.0, 10.0)


def diffusion_slopes(times: Floats, angles: Floats, window: float) -> Floats:
    """Each cell's least-squares D in Δθ² = 2 D t. The fit is linear, so their mean is the fit to the MSD."""
    inside = times <= window * (1 + 1e-9)
    return (angles[:, inside] ** 2 * times[inside]).sum(axis=1) / (2 * (times[inside] ** 2).sum())


def lagged_slopes(times: Floats, angles: Floats, window: float) -> Floats:
    """Each cell's D from how its mean squared step grows between the two LAGS. NaN if the trace cannot give both.

    Every stretch of the trace counts, and jitter that does not accumulate cancels.
    """
    angles = angles[:, times <= window * (1 + 1e-9)]
    short, long = np.searchsorted(times, np.array(LAGS) * (1 - 1e-9))
    if short == long or 2 * long >= angles.shape[1]:
        return np.full(len(angles), np.nan)
    near, far = (((angles[:, lag:] - angles[:, :-lag]) ** 2).mean(axis=1) for lag in (short, long))
    return (far - near) / (2 * (times[long] - times[short]))


def mean_and_sd(values: Floats) -> tuple[Floats, Floats]:
    """Over the cells, at each time."""
    empty = np.full(values.shape[1], np.nan)
    return values.mean(0) if len(values) else empty, values.std(0) if len(values) >= MIN_FOR_SPREAD else empty
