"""The step that reads an experiment's files, and writes all that later steps need of them."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.experiments import analysis
from cilnoise.experiments.collisions import COLUMNS
from cilnoise.experiments.persistence import estimate_persistence
from cilnoise.experiments.readers.collisions import read_collisions
from cilnoise.experiments.readers.tracks import read_tracks
from cilnoise.experiments.settings import Experiment
from cilnoise.experiments.status import NOT_DETERMINED
from cilnoise.experiments.synthetic import is_synthetic
from cilnoise.experiments.tables import write_table
from cilnoise.model.parameters import Point

DRAWN_COLLISIONS = 24
DRAWN_POINTS = 30_000
_PATH_COLUMNS = ["panel", "part", "line", "x", "y"]


def _overview(points: pd.DataFrame) -> pd.DataFrame:
    """The first field of view, up to the frame at which it has as many points as can be told apart."""
    first = points[points["field"] == points["field"].iloc[0]]
    shown = first.nsmallest(DRAWN_POINTS, "frame").sort_index()
    return shown.assign(panel=0, part="track", line=shown["segment"])[_PATH_COLUMNS]


def _close_ups(points: pd.DataFrame, collisions: pd.DataFrame) -> list[pd.DataFrame]:
    """Evenly spaced through the table, so that they are no selection of the best. A panel is a row, from 1."""
    parts, segment, frame = [], points["segment"].to_numpy(), points["frame"].to_numpy()
    rows = np.linspace(0, len(collisions) - 1, min(DRAWN_COLLISIONS, len(collisions))).astype(int)
    for row, cell in zip(rows, collisions.iloc[rows].itertuples(), strict=True):
        other = np.arange(*np.searchsorted(segment, segment[cell.partner_row] + np.array([0, 1])))
        stretches = {
            "before": np.arange(cell.origin_row, cell.first_row),
            "contact": np.arange(cell.first_row - 1, cell.last_row + 2),
            "after": np.arange(cell.last_row + 1, cell.goal_row + 1),
            "partner": other[(frame[other] >= frame[cell.origin_row]) & (frame[other] <= frame[cell.goal_row])],
            "bearing": [cell.first_row, cell.partner_row],
        }
        parts += [points.iloc[at].assign(panel=row + 1, part=part, line=0) for part, at in stretches.items()]
    return [part[_PATH_COLUMNS] for part in parts]


def measure(
    files: list[Path],
    persistence: Path,
    collisions: Path,
    sham: Path,
    correlation: Path,
    paths: Path,
    notes: Path,
    settings: dict[str, Any],
    parameters: dict[str, Any],
) -> None:
    """`settings` names the `files` too, and says which is which."""
    experiment, model = Experiment.parse(settings), Point.parse(parameters)
    found, drawn = analysis.Search(np.zeros(0, bool)), []
    said: list[str] = []
    row: dict[str, Any] = {"tracks": 0, "points": 0, "status": NOT_DETERMINED, "note": "No tracks were given."}
    curve = pd.DataFrame(columns=["lag", "correlation", "error", "fitted"])
    if experiment.collisions:
        given, said = read_collisions(experiment.collisions)
    if experiment.tracks:
        tracks = read_tracks(experiment)
        points = analysis.distinct(tracks.points)
        found = analysis.search(points, experiment.contact_distance)
        free = estimate_persistence(points, found.touching)
        row, curve = analysis.persistence_row(tracks.points, free, model, experiment.copy_number), free.curve
        said, drawn = tracks.notes + said, [_overview(points)]
    if experiment.collisions:
        found = analysis.Search(found.touching, given)
    elif found.note:
        drawn += _close_ups(points, found.collisions)

    write_table(persistence, pd.DataFrame([row]), analysis.PERSISTENCE_COLUMNS)
    write_table(collisions, found.collisions, COLUMNS)
    write_table(sham, found.sham, COLUMNS)
    write_table(correlation, curve)
    write_table(paths, pd.concat(drawn) if drawn else pd.DataFrame(), _PATH_COLUMNS)
    notes.write_text(
        json.dumps({"files": said, "search": found.note, "synthetic": any(map(is_synthetic, files))}), encoding="utf-8"
    )
