"""The law of total variance on a nested design: several cells meet each drawn contact.

Var(Y) = E[Var(Y | contact)] + Var(E[Y | contact]). The first part is intrinsic, the second is contact noise.
"""

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import MIN_FOR_BOOTSTRAP, RESAMPLES


def _split(sizes: Floats, means: Floats, squares: Floats) -> Floats:
    """One-way random-effects ANOVA for unequal groups, along the last axis.

    It is unbiased, so the contact part can fall below zero.
    """
    cells, groups = sizes.sum(-1), sizes.shape[-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        intrinsic = squares.sum(-1) / (cells - groups)
        overall = (sizes * means).sum(-1) / cells
        between = (sizes * (means - overall[..., None]) ** 2).sum(-1) / (groups - 1)
        effective_size = (cells - (sizes**2).sum(-1) / cells) / (groups - 1)
        return np.stack([intrinsic, (between - intrinsic) / effective_size], axis=-1)


def split_variance(values: Floats, contacts: np.ndarray, seed: int) -> tuple[Floats, Floats]:
    """(intrinsic, contact), and the same for each resample of whole contacts."""
    _, group, sizes = np.unique(contacts, return_inverse=True, return_counts=True)
    means = np.bincount(group, values) / sizes
    groups = np.array([sizes, means, np.bincount(group, (values - means[group]) ** 2)])
    resampled = np.full((RESAMPLES, 2), np.nan)
    if sizes.size >= MIN_FOR_BOOTSTRAP:
        random = np.random.default_rng(seed)
        for batch in np.array_split(resampled, 50):  # in batches, to bound the memory
            batch[:] = _split(*groups[:, random.integers(sizes.size, size=(len(batch), sizes.size))])
    return _split(*groups), resampled
