"""Engines against each other, by distribution."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model.parameters import Point, describe
from cilnoise.statistics import distributions
from cilnoise.statistics.estimates import column_names
from cilnoise.statistics.samples import Sample, share
from cilnoise.statistics.verdicts import AGREES, DIFFERS, INCONCLUSIVE
from cilnoise.sweeps.entries import Entry, distinct, write_table

# The chance that correct engines fail any comparison of a table, shared equally between its rows.
FALSE_ALARM = 0.01
# A comparison that could miss a larger distance than this is inconclusive. For Gaussians it is a shift of 1.35 SDs.
MOST_UNSEEN = 0.5
_COLUMNS = ["case", "copy_number", "kind", "against", "observable", "n", "n_other", "median", "median_other", "iqr"]
_COLUMNS += ["iqr_other", "distance", "p", "threshold", "verdict", "detectable", "detectable_shift"]
_COLUMNS += column_names("difference")


def values_of(cells: pd.DataFrame, observable: str) -> np.ndarray:
    """The tests need independent cells, so each contact gives one."""
    cells = cells.drop_duplicates("contact") if "contact" in cells else cells
    return (cells["peaks_at_contact"] == 1 if observable == "single_peak" else cells[observable].dropna()).to_numpy()


def _described(ours: np.ndarray, theirs: np.ndarray) -> dict[str, Any]:
    """A share stands in for the median of values that are yes or no."""
    first, second = (share(values) if values.dtype == bool else Sample(values).median for values in (ours, theirs))
    record = {"n": ours.size, "n_other": theirs.size, "median": first.value, "median_other": second.value}
    if ours.dtype != bool:
        record["iqr"], record["iqr_other"] = (np.ptp(Sample(values).quantiles(0.25, 0.75)) for values in (ours, theirs))
    return record | first.minus(second).columns("difference")


def _kind(point: Point) -> str:
    return "contact" if not point.is_free else "free" if point.duration else "onset"


def records_of(entry: Entry, other: pd.DataFrame, against: str, observables: Sequence[str]) -> Iterator[dict[str, Any]]:
    point = entry.point
    case = {"case": describe(point.reset("engine")), "copy_number": point.copy_number, "kind": _kind(point)}
    for observable in observables:
        values = values_of(entry.cells, observable), values_of(other, observable)
        yield {**case, "against": against, "observable": observable, "values": values}


def between(entries: Sequence[Entry], engine: str, against: str, observables: Sequence[str]) -> list[dict[str, Any]]:
    by_id = distinct(entries)
    records: list[dict[str, Any]] = []
    for entry in by_id.values():
        other = by_id.get(Point.parse({**entry.point.changes(), "engine": against}).id)
        if entry.point.engine == engine and other:
            records += records_of(entry, other.cells, against, observables)
    return sorted(records, key=lambda record: (record["copy_number"], record["case"]))


def write_judged(path: Path, records: list[dict[str, Any]]) -> None:
    judged = []
    for record in records:
        level = FALSE_ALARM / len(records)
        ours, theirs = record["values"]
        found = distributions.compare(ours, theirs, level)
        verdict = DIFFERS if found.p < level else AGREES if found.detectable <= MOST_UNSEEN else INCONCLUSIVE
        judged.append(record | _described(ours, theirs) | asdict(found) | {"threshold": level, "verdict": verdict})
    write_table(path, judged, _COLUMNS)
