"""verification.csv, and whether it passes."""

from pathlib import Path

import pandas as pd

from cilnoise.errors import CilnoiseError
from cilnoise.model.parameters import Point
from cilnoise.sweeps import comparison
from cilnoise.sweeps.entries import read_entries

STATE = ("dtheta_bar", "bound_fraction", "membrane_order", "cytosol_order", "single_peak")
INDEPENDENT = {
    "particles_default.csv": {},
    "particles_n6000.csv": {"copy_number": 6000},
    "particles_free.csv": {"strength": 0, "duration": 80},
}


def compare(table: Path, sweeps: list[Path], independent: list[Path]) -> None:
    entries = read_entries(*sweeps)
    records = comparison.between(entries, "particles", "reference", STATE)
    for path in independent:
        if entry := comparison.distinct(entries).get(Point.parse(INDEPENDENT[path.name]).id):
            theirs = pd.read_csv(path).rename(columns={"diffusion": "d_p"})
            observables = ["dtheta_bar", "single_peak", *(["d_p"] if entry.point.is_free else [])]
            records += comparison.records_of(entry, theirs, "independent", observables)
    comparison.write_judged(table, records)


def verdict(table: Path) -> None:
    rows = pd.read_csv(table)
    failed = [f"{r.observable} at {r.case} ({r.against})" for r in rows.itertuples() if r.verdict == "differs"]
    passed = (rows["verdict"] == "agrees").sum()
    if failed or not passed:
        raise CilnoiseError(f"verification failed: {'; '.join(failed) or 'too few cells'}. See {table}.")
    print(f"Verification passed: {passed} of {len(rows)} comparisons agree and none differs. See {table}.")
