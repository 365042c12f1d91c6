"""The Python interface for notebooks. Import these names from `cilnoise` itself."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from cilnoise.errors import InputError, ModelWarning
from cilnoise.experiments.notebook import persistence, read_tracks  # noqa: F401
from cilnoise.model import checks, values
from cilnoise.model.cell import simulate_cell
from cilnoise.model.engines import centres
from cilnoise.model.parameters import PARAMETERS, Point
from cilnoise.model.theory import DiffusionTheory, predict_diffusion
from cilnoise.study import row_format, stored
from cilnoise.study.config import MAX_CELLS, MAX_SEED
from cilnoise.study.simulation import simulate_rows
from cilnoise.study.sweeps import control_of, deterministic_twin
from cilnoise.sweeps.replay import whole_history
from cilnoise.sweeps.summary import summarise_point


@dataclass(frozen=True)
class Trajectory:
    """One cell's history.

    kymograph: ρ_m / α_N in 1/µm, indexed by time in s, with a column for each bin's centre in µm.
    dtheta: the unwrapped Δθ in rad, indexed by time from the start of the contact on.
    """

    kymograph: pd.DataFrame
    dtheta: pd.Series
    dtheta_bar: float
    peaks_at_contact: int


def _point(parameters: Mapping[str, object]) -> Point:
    point = checks.validate(Point.parse(parameters))
    for caution in checks.cautions(point):
        warnings.warn(caution, ModelWarning, stacklevel=3)
    return point


def simulate(
    n_sim: int = 100, *, first: int = 0, master_seed: int = 1, progress: bool = True, **parameters: float | str
) -> pd.DataFrame:
    """Simulate realizations `first` to `first + n_sim − 1` of one point, into the rows that the workflow gives.

    Parameters that are left out have the paper's values. A call that takes over two seconds shows a progress bar.
    """
    point, first = _point(parameters), values.count("first", first, 0, 10**15)
    realizations = range(first, first + values.count("n_sim", n_sim, 1, MAX_CELLS))
    with tqdm(realizations, unit="cell", delay=2, disable=not progress) as counted:
        return simulate_rows(point, values.count("master_seed", master_seed, 0, MAX_SEED), counted).to_pandas()


def trajectory(realization: int = 0, *, master_seed: int = 1, **parameters: float | str) -> Trajectory:
    """The kymograph and Δθ(t) of the cell that has this `realization` in the rows."""
    point, master_seed = _point(parameters), values.count("master_seed", master_seed, 0, MAX_SEED)
    cell = simulate_cell(point, master_seed, values.count("realization", realization, 0, 10**15), from_start=True)
    times, history = whole_history(cell)
    index, positions = pd.Index(times, name="time"), pd.Index(centres(point.n_bins, point.length), name="x")
    return Trajectory(
        pd.DataFrame(history, index, positions),
        pd.Series(cell.dtheta, index[-cell.dtheta.size :], name="dtheta"),
        cell.measures["dtheta_bar"],
        int(cell.measures["peaks_at_contact"]),
    )


def load_sweep(
    name: str, results_dir: str | os.PathLike[str] = "results", *, comparisons: bool = False
) -> pd.DataFrame:
    """The rows behind a sweep's summary.csv, checked as the workflow checks them.

    With `comparisons`, the controls and deterministic twins come too, and a column `role` marks the rows as
    "rows", "control" or "deterministic".
    """
    results, frames, added = Path(results_dir), [], set()
    for planned in stored.read_manifest(results, name)["points"]:
        for role, batch in planned["batches"].items():
            if role == "rows":
                # The files hold defaults for parameters without effect, such as a free cell's asymmetry.
                frame = stored.read_batch(results, batch).to_pandas().assign(**planned["parameters"])
            elif comparisons and batch["point"] not in added:
                added.add(batch["point"])
                frame = stored.read_batch(results, batch).to_pandas()
            else:
                continue
            frames.append(frame.assign(role=role) if comparisons else frame)
    return pd.concat(frames, ignore_index=True)


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each point and cohort, as in summary.csv.

    A point gets its SNR and its deterministic turn if `rows` also holds its control and its twin.
    """
    if missing := [name for name in row_format.SCHEMA.names if name not in rows]:
        raise InputError(f"rows lacks the column {missing[0]!r}. Pass rows from simulate() or load_sweep().")
    keys = ["role", "master_seed", *PARAMETERS]
    rows = rows.assign(role=rows["role"].fillna("rows") if "role" in rows else "rows")
    if rows.duplicated([*keys, "realization"]).any():
        raise InputError("rows holds a realization twice. Give further calls of simulate() their own `first`.")
    groups = [(key, group.sort_values("realization")) for key, group in rows.groupby(keys, sort=False)]
    by_role = {(role, seed, group["point"].iloc[0]): group for (role, seed, *_), group in groups}
    records = []
    for (role, seed, *settings), group in groups:
        if role == "rows":
            point = Point.parse(dict(zip(PARAMETERS, settings, strict=True)))
            control, twin = (
                by_role.get((kind, seed, other.id), by_role.get(("rows", seed, other.id)))
                for kind, other in (("control", control_of(point)), ("deterministic", deterministic_twin(point)))
            )
            found = summarise_point(point, group, None if point.is_free else control, twin)
            records += [{**record, "point": point.id, "master_seed": seed, **point.values()} for record in found]
    return pd.DataFrame(records)


def diffusion_theory(**parameters: float | str) -> DiffusionTheory:
    """D_P · N at large N for these kinetics, split by the source of the noise. Nothing is simulated or fitted.

    Raises NoStablePeakError if the kinetics have no stable peak that is free to wander.
    """
    return predict_diffusion(Point.parse(parameters))
