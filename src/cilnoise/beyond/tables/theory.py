"""The predicted D_P · N beside the simulated one, for every free point."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby, product
from pathlib import Path
from typing import Any

from cilnoise.beyond.tables.pooling import by_kinetics, pooled_lagged
from cilnoise.errors import InputError, NoStablePeakError
from cilnoise.model import checks
from cilnoise.model.parameters import Point, describe
from cilnoise.model.theory import predict_diffusion
from cilnoise.statistics.estimates import column_names
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.entries import Entry, read_entries, write_table

_COLUMNS = ["kinetics", "engine", "copy_number", "cohort", "n", "window", *column_names("simulated", "lagged")]
_COLUMNS += ["theory", "reactions", "membrane_diffusion", "cytosol_diffusion", "note", "warning"]


def _prediction(kinetics: Point) -> dict[str, Any]:
    try:
        theory = predict_diffusion(kinetics)
    except (NoStablePeakError, InputError) as reason:
        return {"note": str(reason)}
    return {"theory": theory.total, **asdict(theory)}


def _place(entry: Entry) -> tuple[str, int]:
    return entry.point.engine, entry.point.copy_number


def _simulated(entries: Sequence[Entry], cohort: str) -> dict[str, Any]:
    """The paper's fit to the MSD takes the cells with the shortest window. The lagged slope takes them all."""
    entry = min(entries, key=lambda entry: entry.point.diffusion_window)
    point, slopes = entry.point, entry.slopes(cohort)
    return {
        "engine": point.engine,
        "copy_number": point.copy_number,
        "cohort": cohort,
        "n": slopes.n,
        "window": point.diffusion_window,
        **slopes.estimate.times(point.copy_number).columns("simulated"),
        **pooled_lagged(entries, cohort).columns("lagged"),
        "warning": " ".join(dict.fromkeys([*checks.cautions(point), *checks.cautions_for_theory(point)])),
    }


def against_simulations(table: Path, sweeps: list[Path]) -> None:
    records = []
    for kinetics, entries in by_kinetics(read_entries(*sweeps)).items():
        predicted = {"kinetics": describe(kinetics), **_prediction(kinetics)}
        places = [list(alike) for _, alike in groupby(sorted(entries, key=_place), _place)]
        records += [predicted | _simulated(alike, cohort) for alike, cohort in product(places, COHORTS)]
    write_table(table, records, _COLUMNS)
