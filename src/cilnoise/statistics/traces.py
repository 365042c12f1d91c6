"""Statistics of Δθ(t): its mean, the mean squared displacement, and each cell's share of D_P."""

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import MIN_FOR_SPREAD


def diffusion_slopes(times: Floats, angles: Floats, window: float) -> Floats:
    """Each cell's least-squares D in Δθ² = 2 D t. The fit is linear, so their mean is the fit to the MSD."""
    inside = times <= window * (1 + 1e-9)
    return (angles[:, inside] ** 2 * times[inside]).sum(axis=1) / (2 * (times[inside] ** 2).sum())


def mean_and_sd(values: Floats) -> tuple[Floats, Floats]:
    """Over the cells, at each time."""
    empty = np.full(values.shape[1], np.nan)
    return values.mean(0) if len(values) else empty, values.std(0) if len(values) >= MIN_FOR_SPREAD else empty
