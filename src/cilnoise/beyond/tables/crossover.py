"""N*: the copy number above which contact noise exceeds intrinsic noise."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from cilnoise.model.portable import Floats
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.cells import RESPONSES, split_cells, variance_records
from cilnoise.sweeps.entries import Entry, read_entries, write_table

_DESIGN = ["sweep", "drawn", "asymmetry", "asymmetry_spread", "cohort", "response"]
_PARTS = ["copy_number", "n", "contacts", "two_sided_share", "intrinsic", "intrinsic_se", "contact", "contact_se"]
_CROSSOVER = ["n_star", "n_star_low", "n_star_high", "outside", "n_min", "n_max"]


def crossing(copy_numbers: Floats, intrinsic: Floats, contact: Floats) -> float:
    """Where the intrinsic part falls below the contact part for good, by interpolation in log N.

    0 if that is below the range and infinity if above. A contact part is floored at a thousandth of the
    intrinsic one, because its estimate can be negative.
    """
    if not (intrinsic > 0).all() or np.isnan(contact).any():
        return np.nan
    excess = np.log(intrinsic / np.maximum(contact, intrinsic / 1000))
    dominant = np.flatnonzero(excess > 0)
    if dominant.size == 0:
        return 0.0
    if (last := dominant[-1]) == excess.size - 1:
        return np.inf
    fraction = excess[last] / (excess[last] - excess[last + 1])
    return float(copy_numbers[last] * (copy_numbers[last + 1] / copy_numbers[last]) ** fraction)


def _crossover(entries: Sequence[Entry], cohort: str, response: str) -> dict[str, Any]:
    sizes = np.array([entry.point.copy_number for entry in entries], dtype=float)
    parts, resampled = map(np.array, zip(*(split_cells(e.cells, cohort, response) for e in entries), strict=True))
    n_star = crossing(sizes, *parts.T)
    replicas = np.array([crossing(sizes, *replica.T) for replica in resampled.swapaxes(0, 1)])
    replicas = replicas[~np.isnan(replicas)]
    low, high = np.quantile(replicas, [0.16, 0.84], method="nearest") if replicas.size else (np.nan, np.nan)
    outside = {0.0: "below", np.inf: "above"}.get(n_star, "")
    return dict(zip(_CROSSOVER, (np.nan if outside else n_star, low, high, outside, sizes[0], sizes[-1]), strict=True))


def crossover(table: Path, part_table: Path, sweeps: list[Path]) -> None:
    designs: dict[str, list[Entry]] = {}
    for entry in read_entries(*sweeps):
        if entry.point.canonical.cells_per_contact > 1:
            designs.setdefault(entry.point.reset("copy_number").id, []).append(entry)
    parts, crossovers = [], []
    for entries, cohort in product(designs.values(), COHORTS):
        point = entries[0].point
        design: dict[str, Any] = {"sweep": entries[0].sweep, "drawn": " ".join(point.drawn), "cohort": cohort}
        design |= {"asymmetry": point.asymmetry, "asymmetry_spread": point.asymmetry_spread}
        for entry in entries:
            records = variance_records(entry.cells, cohort)
            parts += [{**design, "copy_number": entry.point.copy_number, **record} for record in records]
        crossovers += [{**design, "response": name, **_crossover(entries, cohort, name)} for name in RESPONSES]
    write_table(part_table, parts, _DESIGN + _PARTS)
    write_table(table, crossovers, _DESIGN + _CROSSOVER)
