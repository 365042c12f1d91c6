"""Engines against each other, by distribution."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from cilnoise.model.parameters import Point, describe
from cilnoise.statistics.samples import MIN_FOR_BOOTSTRAP
from cilnoise.statistics.verdicts import AGREES, DIFFERS, INCONCLUSIVE
from cilnoise.sweeps.entries import Entry, write_table

# The chance that correct engines fail any comparison of a table, shared equally between its rows.
FALSE_ALARM = 0.01
_COLUMNS = ["case", "copy_number", "kind", "against", "observable", "n", "n_other"]
_COLUMNS += ["median", "median_other", "iqr", "iqr_other", "distance", "p", "threshold", "verdict"]


def compare(cells: pd.DataFrame, other: pd.DataFrame, observable: str) -> dict[str, Any]:
    """Kolmogorov–Smirnov on all cells; Fisher's exact test for the share with a single peak."""
    if observable == "single_peak":
        ours, theirs = ((table["peaks_at_contact"] == 1).to_numpy() for table in (cells, other))
        p = stats.fisher_exact([[ours.sum(), (~ours).sum()], [theirs.sum(), (~theirs).sum()]]).pvalue
        found = {"median": ours.mean(), "median_other": theirs.mean(), "distance": abs(ours.mean() - theirs.mean())}
    else:
        ours, theirs = (table[observable].to_numpy() for table in (cells, other))
        distance, p = stats.ks_2samp(ours, theirs)
        found = {"median": np.median(ours), "median_other": np.median(theirs), "distance": distance}
        found |= {"iqr": stats.iqr(ours), "iqr_other": stats.iqr(theirs)}
    enough = min(ours.size, theirs.size) >= MIN_FOR_BOOTSTRAP
    return {"observable": observable, "n": ours.size, "n_other": theirs.size, **found, "p": p if enough else np.nan}


def _kind(point: Point) -> str:
    return "contact" if not point.is_free else "free" if point.duration else "onset"


def records_of(entry: Entry, other: pd.DataFrame, against: str, observables: Sequence[str]) -> Iterator[dict[str, Any]]:
    point = entry.point
    case = {"case": describe(point.reset("engine")), "copy_number": point.copy_number, "kind": _kind(point)}
    for observable in observables:
        yield {**case, "against": against, **compare(entry.cells, other, observable)}


def distinct(entries: Sequence[Entry]) -> dict[str, Entry]:
    """Each point once, with the most cells that any sweep has of it."""
    return {entry.point.id: entry for entry in sorted(entries, key=lambda entry: len(entry.cells))}


def between(entries: Sequence[Entry], engine: str, against: str, observables: Sequence[str]) -> list[dict[str, Any]]:
    by_id = distinct(entries)
    records: list[dict[str, Any]] = []
    for entry in by_id.values():
        other = by_id.get(Point.parse({**entry.point.changes(), "engine": against}).id)
        if entry.point.engine == engine and other:
            records += records_of(entry, other.cells, against, observables)
    return sorted(records, key=lambda record: (record["copy_number"], record["case"]))


def write_judged(path: Path, records: list[dict[str, Any]]) -> None:
    for record in records:
        record["threshold"] = FALSE_ALARM / len(records)
        verdict = DIFFERS if record["p"] < record["threshold"] else AGREES
        record["verdict"] = INCONCLUSIVE if np.isnan(record["p"]) else verdict
    write_table(path, records, _COLUMNS)
