"""The law of total variance on a nested design: several cells meet each drawn contact.

Var(Y) = E[Var(Y | contact)] + Var(E[Y | contact]). The first part is intrinsic, the second is contact noise.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.analysis.statistics import MIN_FOR_BOOTSTRAP, RESAMPLES, bootstrap_error, in_cohort, seed_for, wrap
from cilnoise.model.portable import Floats

# Near δx = 0 noise decides whether a cell turns left or right, and a peak that splits in two can send the angle
# round whole laps. Both are intrinsic, and can swamp the signed turn. The size of the turn, which is the angle
# between the old heading and the new, leaves them out.
RESPONSES: dict[str, Callable[[Floats], Floats]] = {"signed": np.positive, "size": lambda turn: np.abs(wrap(turn))}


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


def split_cells(rows: pd.DataFrame, cohort: str, response: str) -> tuple[Floats, Floats]:
    cells = rows[in_cohort(rows, cohort) & rows["dtheta_bar"].notna()]
    values = RESPONSES[response](cells["dtheta_bar"].to_numpy())
    return split_variance(values, cells["contact"].to_numpy(), seed_for(rows, cohort))


def variance_records(rows: pd.DataFrame, cohort: str) -> list[dict[str, Any]]:
    cells = rows[in_cohort(rows, cohort)]
    turns = cells.groupby("contact")["dtheta_bar"]
    records = []
    for response in RESPONSES:
        parts, resampled = split_cells(rows, cohort, response)
        records.append(
            {
                "response": response,
                "n": len(cells),
                "contacts": turns.ngroups,
                "two_sided_share": ((turns.min() < 0) & (turns.max() > 0)).mean(),
                "intrinsic": parts[0],
                "intrinsic_se": bootstrap_error(resampled[:, 0]),
                "contact": parts[1],
                "contact_se": bootstrap_error(resampled[:, 1]),
            }
        )
    return records
