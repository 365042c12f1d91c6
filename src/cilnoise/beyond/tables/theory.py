"""The predicted D_P · N beside the simulated one, for every free point."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from cilnoise.errors import InputError, NoStablePeakError
from cilnoise.model.parameters import Point, describe
from cilnoise.model.theory import predict_diffusion
from cilnoise.paper.tables.fits import named
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.entries import read_entries, write_table

_COLUMNS = ["kinetics", "engine", "copy_number", "cohort", "n", "simulated", "simulated_se"]
_COLUMNS += ["theory", "reactions", "membrane_diffusion", "cytosol_diffusion", "note"]


@cache
def _prediction(kinetics: Point) -> dict[str, Any]:
    try:
        theory = predict_diffusion(kinetics)
    except (NoStablePeakError, InputError) as reason:
        return {"note": str(reason)}
    return {"theory": theory.total, **asdict(theory)}


def against_simulations(table: Path, sweeps: list[Path]) -> None:
    records = []
    for entry in read_entries(*sweeps):
        point = entry.point
        kinetics = point.canonical.reset("engine", "copy_number", "strength", "duration")
        for cohort in COHORTS if point.is_free else ():
            slopes = entry.slopes(cohort)
            place = {"kinetics": describe(kinetics), "engine": point.engine, "copy_number": point.copy_number}
            simulated = named("simulated", slopes.resampled_estimate.times(point.copy_number))
            records.append({**place, "cohort": cohort, "n": slopes.n, **simulated, **_prediction(kinetics)})
    write_table(table, records, _COLUMNS)
