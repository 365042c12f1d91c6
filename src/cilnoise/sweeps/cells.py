"""From a point's rows to the samples of a cohort."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model import streams
from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import Sample, bootstrap_error, wrap
from cilnoise.statistics.variance import split_variance

# Near δx = 0 noise decides whether a cell turns left or right, and a peak that splits in two can send the angle
# round whole laps. Both are intrinsic, and can swamp the signed turn. The size of the turn, which is the angle
# between the old heading and the new, leaves them out.
RESPONSES: dict[str, Callable[[Floats], Floats]] = {"signed": np.positive, "size": lambda turn: np.abs(wrap(turn))}


def in_cohort(rows: pd.DataFrame, cohort: str) -> np.ndarray:
    return rows["peaks_at_contact"].to_numpy() == 1 if cohort == "single_peak" else np.ones(len(rows), bool)


def seed_for(rows: pd.DataFrame, *labels: str) -> int:
    """A point has the same resamples in every table, and no two points share theirs."""
    return streams.seed("bootstrap", rows["master_seed"].iloc[0], rows["point"].iloc[0], *labels)


def sample_of(rows: pd.DataFrame, cohort: str, column: str = "dtheta_bar") -> Sample:
    values = rows[column].to_numpy()[in_cohort(rows, cohort)]
    return Sample(values[np.isfinite(values)], seed_for(rows, cohort))


def trace_matrix(rows: pd.DataFrame) -> tuple[Floats, Floats]:
    """The times since contact, and Δθ with a row for each cell. Drawn durations are cut to the shortest."""
    length = min(map(len, rows["dtheta"]))
    angles = np.array([trace[:length] for trace in rows["dtheta"]], dtype=float)
    return np.arange(length) * rows["dtheta_interval"].iloc[0], angles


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
