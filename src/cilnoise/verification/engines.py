"""verification.csv: the fast engine against the paper's loop, and against an independent implementation."""

from pathlib import Path

import pandas as pd

from cilnoise.model.parameters import Point
from cilnoise.sweeps import comparison
from cilnoise.sweeps.entries import distinct, read_entries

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
        if entry := distinct(entries).get(Point.parse(INDEPENDENT[path.name]).id):
            theirs = pd.read_csv(path).rename(columns={"diffusion": "d_p"})
            observables = ["dtheta_bar", "single_peak", *(["d_p"] if entry.point.is_free else [])]
            records += comparison.records_of(entry, theirs, "independent", observables)
    comparison.write_judged(table, records)
