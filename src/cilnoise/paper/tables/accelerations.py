"""The direction of a cell's acceleration over a collision."""

from pathlib import Path

import numpy as np
import pandas as pd

from cilnoise.model.portable import Floats
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.cells import in_cohort
from cilnoise.sweeps.entries import read_entries, write_table

_COLUMNS = ["sweep", "entry", "cohort", "n", "bins", "angle_deg", "count", "share"]


def directions(cells: pd.DataFrame) -> Floats:
    """Of v(t₀ + T) − v(t₀) at constant speed, in degrees from the heading before contact."""
    change = np.exp(1j * cells["dtheta_release"].to_numpy()) - np.exp(1j * cells["dtheta_start"].to_numpy())
    return np.degrees(np.angle(change[np.isfinite(change)])) % 360


def histograms(table: Path, sweeps: list[Path], bins_by_sweep: dict[str, int]) -> None:
    records = []
    for entry in read_entries(*sweeps):
        bins = bins_by_sweep[entry.sweep]
        for cohort in COHORTS:
            angles = directions(entry.cells[in_cohort(entry.cells, cohort)])
            counts, _ = np.histogram(angles, bins, (0, 360))
            for j in np.flatnonzero(counts):
                place = (entry.sweep, entry.index, cohort, angles.size, bins, (j + 0.5) * 360 / bins)
                records.append(dict(zip(_COLUMNS, (*place, counts[j], counts[j] / angles.size), strict=True)))
    write_table(table, records, _COLUMNS)


def measured(table: Path, collisions: dict[str, list[float]] | None) -> None:
    """The user's collisions. Without any, the table has only its header."""
    pd.DataFrame(collisions, columns=["angle_deg", "magnitude"]).to_csv(table, index=False)
