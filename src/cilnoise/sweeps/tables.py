"""All the tables of one sweep. Points are taken one at a time, so memory does not grow with the sweep."""

import csv
import json
from collections.abc import Iterator
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cilnoise.model.parameters import Point
from cilnoise.statistics import traces
from cilnoise.statistics.samples import wrap
from cilnoise.study import stored
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.cells import in_cohort, sample_of, trace_matrix, variance_records
from cilnoise.sweeps.summary import NOT_POLARISED, summarise_point

HISTOGRAM_BINS = 90
_CELL_COLUMNS = [
    "point",
    "master_seed",
    "realization",
    "contact",
    "dtheta_bar",
    "dtheta_release",
    "peaks_at_contact",
    "peaks_after",
    "bound_fraction",
    "membrane_order",
    "cytosol_order",
]
_COLUMNS = {
    "distributions.csv": ["kind", "n", "mean_wrapped", "bin_left", "bin_right", "count", "density"],
    "traces.csv": ["time", "mean", "sd"],
    "msd.csv": ["time", "msd", "msd_sem"],
    "diffusion.csv": ["n", "d_p", "d_p_se", "window"],
    "variance.csv": [
        "response",
        "n",
        "contacts",
        "two_sided_share",
        "intrinsic",
        "intrinsic_se",
        "contact",
        "contact_se",
    ],
}
Records = Iterator[tuple[str, list[Any]]]  # a table's name and one of its rows


def _cells(point: Point, rows: pd.DataFrame, polarised: bool) -> pd.DataFrame:
    """What later tables need of each cell. Angles are left empty where they mean nothing."""
    cells = rows[_CELL_COLUMNS].copy()
    times, angles = trace_matrix(rows)
    cells["dtheta_start"] = angles[:, 0]
    cells["d_p"] = traces.diffusion_slopes(times, angles, point.diffusion_window) if point.is_free else np.nan
    if not polarised:
        cells[["dtheta_bar", "dtheta_release", "dtheta_start", "d_p"]] = np.nan
    return cells


def _histogram(kind: str, rows: pd.DataFrame, cohort: str) -> Records:
    sample = sample_of(rows, cohort)
    counts, edges = np.histogram(wrap(sample.values), HISTOGRAM_BINS, (-np.pi, np.pi))
    for j in np.flatnonzero(counts):
        density = counts[j] / sample.n / (edges[1] - edges[0])
        yield "distributions.csv", [kind, sample.n, wrap(sample.mean), edges[j], edges[j + 1], counts[j], density]


def _curves(point: Point, rows: pd.DataFrame, control: pd.DataFrame | None, cohort: str) -> Records:
    yield from _histogram("free" if point.is_free else "contact", rows, cohort)
    if control is not None:
        yield from _histogram("control", control, cohort)
    times, angles = trace_matrix(rows)
    angles = angles[in_cohort(rows, cohort)]
    for values in zip(times, *traces.mean_and_sd(angles), strict=True):
        yield "traces.csv", list(values)
    if point.is_free:
        for time, msd, sd in zip(times, *traces.mean_and_sd(angles**2), strict=True):
            yield "msd.csv", [time, msd, sd / np.sqrt(max(1, len(angles)))]


def _estimates(point: Point, cells: pd.DataFrame, cohort: str) -> Records:
    if point.is_free:
        slopes = sample_of(cells, cohort, "d_p")
        yield "diffusion.csv", [slopes.n, *slopes.resampled_estimate, point.diffusion_window]
    if point.canonical.cells_per_contact > 1:
        for record in variance_records(cells, cohort):
            yield "variance.csv", [record[name] for name in _COLUMNS["variance.csv"]]


def _field(value: Any) -> Any:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.10g}"
    return value


def summarise(output: list[Path], manifest: dict[str, Any], results: Path) -> None:
    """A table that does not apply to this sweep has only its header."""
    files, varied = {path.name: path for path in output}, manifest["varied"]

    @lru_cache(maxsize=4)  # neighbouring points mostly share a control
    def read(batch: str) -> pd.DataFrame:
        return stored.read_batch(results, json.loads(batch)).to_pandas(use_threads=False)

    summary, cell_writer = [], None
    with ExitStack() as stack:
        writers = {}
        for name, columns in _COLUMNS.items():
            handle = stack.enter_context(files[name].open("w", newline="", encoding="utf-8"))
            writers[name] = csv.writer(handle, lineterminator="\n")
            writers[name].writerow(["entry", *varied, "cohort", *columns])
        for entry, planned in enumerate(manifest["points"]):
            point = Point.parse(planned["parameters"])
            found = {role: read(json.dumps(batch)) for role, batch in planned["batches"].items()}
            rows, control = found["rows"], found.get("control")
            records = summarise_point(rows, control, found.get("deterministic"))
            place = {"entry": entry, **{name: getattr(point, name) for name in varied}}
            summary += [{**place, **record, "point": point.id, **point.values()} for record in records]

            polarised = records[0]["status"] != NOT_POLARISED
            cells = _cells(point, rows, polarised)
            table = pa.Table.from_pandas(cells.assign(entry=entry), preserve_index=False, nthreads=1)
            cell_writer = cell_writer or stack.enter_context(pq.ParquetWriter(files["cells.parquet"], table.schema))
            cell_writer.write_table(table)
            for cohort in COHORTS:
                curves = _curves(point, rows, control, cohort) if polarised else ()
                for name, values in (*curves, *_estimates(point, cells, cohort)):
                    writers[name].writerow([*place.values(), cohort, *map(_field, values)])
    pd.DataFrame(summary).to_csv(files["summary.csv"], index=False)
    files[stored.MANIFEST].write_text(json.dumps(manifest), encoding="utf-8")
