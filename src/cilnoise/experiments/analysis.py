"""From an experiment's points to its collisions and its persistence, for the workflow and for notebooks alike."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cilnoise.errors import CilnoiseError
from cilnoise.experiments.collisions import COLUMNS, find_collisions
from cilnoise.experiments.contacts import Neighbourhood
from cilnoise.experiments.persistence import Persistence
from cilnoise.model.parameters import Point
from cilnoise.model.theory import predict_diffusion

_ENDS = ("", "_low", "_high")
_MEASURES = ("d_p", "persistence_time", "copy_number_equivalent", "molecular_share")
PERSISTENCE_COLUMNS = ["tracks", "points", *(name + end for name in _MEASURES for end in _ENDS), "status", "note"]


@dataclass(frozen=True)
class Search:
    touching: NDArray[np.bool_]
    collisions: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))
    sham: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))  # between cells that never met
    note: str = ""


def distinct(points: pd.DataFrame) -> pd.DataFrame:
    """Each point once, in the order that the analysis needs."""
    return points[~points["duplicate"]].sort_values(["segment", "frame"], ignore_index=True)


def search(points: pd.DataFrame, distance: float | None) -> Search:
    if not distance:
        return Search(np.zeros(len(points), bool))
    neighbourhood = Neighbourhood(points, distance)
    contacts = neighbourhood.contacts()
    collisions, note = find_collisions(points, contacts, distance)
    sham = find_collisions(points, neighbourhood.sham_contacts(contacts), distance)[0]
    return Search(contacts.touching, collisions, sham, note)


def model_wandering(model: Point) -> tuple[float, str]:
    """The theory's D_P · N, or NaN and the reason."""
    try:
        return predict_diffusion(model).total, ""
    except CilnoiseError as error:
        return np.nan, f"The model gives no D_P to compare with: {error}"


def persistence_row(
    points: pd.DataFrame, found: Persistence, model: Point, copy_number: float | None
) -> dict[str, Any]:
    """The row of persistence.csv."""
    d_p_times_n, obstacle = model_wandering(model)
    note = f"{found.note} {obstacle}".strip()
    d_p = np.array([found.d_p.value, found.d_p.low, found.d_p.high])
    time = 1 / np.where(d_p > 0, d_p, np.nan)[[0, 2, 1]]
    measures = np.concatenate([d_p, time, d_p_times_n * time, d_p_times_n * time / (copy_number or np.nan)])
    tracks = points.groupby(["field", "track"], observed=True).ngroups
    return dict(zip(PERSISTENCE_COLUMNS, [tracks, len(points), *measures.tolist(), found.status, note], strict=True))
