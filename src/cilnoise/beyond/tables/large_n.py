"""Figs 4 and 10 carried on to physiological copy numbers, for each engine."""

from pathlib import Path
from typing import Any

from cilnoise.paper.tables import fits
from cilnoise.paper.tables.fits import named
from cilnoise.study.config import COHORTS
from cilnoise.sweeps import comparison
from cilnoise.sweeps.entries import Entry, read_entries, write_table

RANGES: fits.Ranges = {"from_1e4": lambda n: n >= 10**4, "from_1e5": lambda n: n >= 10**5}
_POINT_COLUMNS = ["engine", "copy_number", "contact", "cohort", "n", "single_peak_share"]
_POINT_COLUMNS += [f"{name}{se}" for name in ("d_p", "turn", "snr", "deterministic") for se in ("", "_se")]


def _record(entry: Entry, cohort: str) -> dict[str, Any]:
    point = entry.point
    record = {"engine": point.engine, "copy_number": point.copy_number, "contact": not point.is_free, "cohort": cohort}
    record |= {name: entry.summary[cohort][name] for name in ("n", "single_peak_share")}
    if point.is_free:
        return record | named("d_p", entry.slopes(cohort).resampled_estimate)
    turn, snr = named("turn", entry.turns(cohort).estimate), named("snr", entry.statistic(cohort, "snr"))
    return record | turn | snr | named("deterministic", entry.deterministic_turn())


def large_n(point_table: Path, fit_table: Path, sweeps: list[Path]) -> None:
    entries = sorted(read_entries(*sweeps), key=lambda entry: (entry.point.engine, entry.point.copy_number))
    points = [_record(entry, cohort) for entry in entries for cohort in COHORTS]
    write_table(point_table, points, _POINT_COLUMNS)
    records = []
    for engine in ("particles", "langevin"):
        own = [entry for entry in entries if entry.point.engine == engine]
        diffusion = fits.over_ranges(fits.fit_diffusion, [entry for entry in own if entry.point.is_free], RANGES)
        turn = fits.over_ranges(fits.fit_turn, [entry for entry in own if not entry.point.is_free], RANGES)
        records += [{"engine": engine, **a, **b} for a, b in zip(diffusion, turn, strict=True)]
    columns = dict.fromkeys(["engine", *fits.DIFFUSION_COLUMNS, *fits.TURN_COLUMNS])
    write_table(fit_table, records, list(columns))


def langevin_check(table: Path, sweeps: list[Path]) -> None:
    records = comparison.between(read_entries(*sweeps), "langevin", "particles", ("dtheta_bar", "single_peak"))
    # Cells that are followed only until t₀ have no turn to compare.
    kept = [record for record in records if record["kind"] != "onset" or record["observable"] == "single_peak"]
    comparison.write_judged(table, kept)
