"""The direction of a cell's acceleration over a collision."""

import numpy as np
import pandas as pd

from cilnoise.analysis.entries import read_entries, write_table
from cilnoise.analysis.statistics import in_cohort
from cilnoise.model.portable import Floats
from cilnoise.study.config import COHORTS
from cilnoise.study.products import Task

_COLUMNS = ["sweep", "entry", "cohort", "n", "bins", "angle_deg", "count", "share"]


def directions(cells: pd.DataFrame) -> Floats:
    """Of v(t₀ + T) − v(t₀) at constant speed, in degrees from the heading before contact."""
    change = np.exp(1j * cells["dtheta_release"].to_numpy()) - np.exp(1j * cells["dtheta_start"].to_numpy())
    return np.degrees(np.angle(change[np.isfinite(change)])) % 360


def build(task: Task) -> None:
    records = []
    for entry in read_entries(task):
        bins = task.settings["bins"][entry.sweep]
        for cohort in COHORTS:
            angles = directions(entry.cells[in_cohort(entry.cells, cohort)])
            counts, _ = np.histogram(angles, bins, (0, 360))
            for j in np.flatnonzero(counts):
                place = (entry.sweep, entry.index, cohort, angles.size, bins, (j + 0.5) * 360 / bins)
                records.append(dict(zip(_COLUMNS, (*place, counts[j], counts[j] / angles.size), strict=True)))
    write_table(task.output(task.settings["file"]), records, _COLUMNS)


def build_measured(task: Task) -> None:
    """The user's collisions. Without any, the table has only its header."""
    table = pd.DataFrame(task.settings["collisions"], columns=["angle_deg", "magnitude"])
    table.to_csv(task.output("measured_collisions.csv"), index=False)
