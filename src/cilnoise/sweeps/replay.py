"""Kymographs. Rows are too small to hold one, so a cell is simulated again from its own random stream."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.errors import RowsError
from cilnoise.model.cell import Cell, simulate_cell
from cilnoise.model.engines import centres
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats
from cilnoise.study import stored

MAX_FRAMES = 400


def typical_cell(rows: pd.DataFrame) -> pd.Series:
    """Among the cells with the commonest number of peaks at contact, the one with the median |Δθ-bar|."""
    common = rows[rows["peaks_at_contact"] == rows["peaks_at_contact"].mode().iloc[0]]
    order = np.argsort(common["dtheta_bar"].abs().to_numpy(), kind="stable")
    return common.iloc[order[(len(common) - 1) // 2]]


def whole_history(cell: Cell) -> tuple[Floats, Floats]:
    """Times from the start of the simulation, and the membrane concentration at each."""
    point = cell.collision
    samples: Floats = np.arange(-len(cell.concentration_before), len(cell.concentration), dtype=float)
    history = np.concatenate([cell.concentration_before, cell.concentration])
    return np.round(point.contact_start + samples * point.sample_interval, 9), history


def kymographs(frames_file: Path, cells_file: Path, manifest: dict[str, Any], results: Path) -> None:
    frames, chosen = [], []
    for entry, planned in enumerate(manifest["points"]):
        point, batch = Point.parse(planned["parameters"]), planned["batches"]["rows"]
        row = typical_cell(stored.read_batch(results, batch).to_pandas(use_threads=False))
        cell = simulate_cell(point, batch["master_seed"], row["realization"], from_start=True)
        if cell.measures["dtheta_bar"] != row["dtheta_bar"]:
            raise RowsError(
                f"realization {row['realization']} in {results / batch['files'][0][0]} or a file beside it "
                "cannot be reproduced. Delete that folder and run the same command again."
            )
        times, history = whole_history(cell)
        every = -(-len(times) // MAX_FRAMES)
        time, x = np.meshgrid(times[::every], centres(point.n_bins, point.length), indexing="ij")
        concentration = history[::every].astype(np.float32).ravel()
        frames.append(
            pd.DataFrame({"entry": entry, "time": time.ravel(), "x": x.ravel(), "concentration": concentration})
        )
        chosen.append({"entry": entry, "realization": row["realization"], **cell.measures, **cell.collision.values()})
    pd.concat(frames).to_parquet(frames_file, index=False)
    pd.DataFrame(chosen).to_csv(cells_file, index=False)
