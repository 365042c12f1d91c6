"""The summary of one point: its response beside its control and its deterministic twin."""

from typing import Any

import numpy as np
import pandas as pd

from cilnoise.statistics.samples import UNKNOWN, Sample, signal_to_noise
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.cells import sample_of

POLARISED = "polarised"
NOT_POLARISED = "does not polarise"
STATISTICS = ("mean", "sd", "sem", "snr", "snr_se", "deterministic", "deterministic_sd", "sd_se")
CONTROL_STATISTICS = ("control_mean", "control_sd", "control_sd_se")


def _mostly(condition: pd.Series) -> bool:
    return bool(condition.mean() >= 0.5)


def polarisation(rows: pd.DataFrame, twin: pd.DataFrame | None) -> tuple[str, str]:
    """A status and a sentence on whether the angles of these cells mean anything."""
    peaks = rows["peaks_at_contact"]
    single = f"{(peaks == 1).sum()} of {len(rows)} cells have a single peak at contact"
    # Noise lifts a few bins over any threshold, so the kinetics are judged without it where possible.
    peakless = _mostly((rows if twin is None else twin)["peaks_at_contact"] == 0)
    if not _mostly(peaks == 1):
        if peakless:
            return NOT_POLARISED, f"The cell forms no peak by contact_start, so it has no angle to report: {single}."
        return "few single peaks", f"Only {single}. The angle of the others swings widely."
    if _mostly(rows["peaks_after"] == 0):
        return "peak lost", "Most cells have no peak in the averaging window, so the angle is that of a weak remnant."
    if peakless:
        return (
            "polarised by noise",
            "Without molecular noise the cell forms no peak, so there is no deterministic turn.",
        )
    return POLARISED, ""


def summarise_point(
    rows: pd.DataFrame, control: pd.DataFrame | None, twin: pd.DataFrame | None
) -> list[dict[str, Any]]:
    """A record for each cohort."""
    status, note = polarisation(rows, twin)
    nothing = Sample(np.empty(0), 0)
    deterministic = nothing if twin is None or _mostly(twin["peaks_at_contact"] == 0) else sample_of(twin, "all")
    records = []
    for cohort in COHORTS:
        cells, free = sample_of(rows, cohort), nothing if control is None else sample_of(control, cohort)
        snr = UNKNOWN if control is None else signal_to_noise(cells, free)
        numbers = (cells.mean, cells.sd, cells.sem, *snr, deterministic.mean, deterministic.sd, cells.sd_error)
        numbers_of_control = (free.mean, free.sd, free.sd_error)
        statistics = dict(zip(STATISTICS + CONTROL_STATISTICS, numbers + numbers_of_control, strict=True))
        records.append(
            {
                "cohort": cohort,
                "n": cells.n,
                **(dict.fromkeys(statistics, np.nan) if status == NOT_POLARISED else statistics),
                "control_n": free.n,
                "single_peak_share": float((rows["peaks_at_contact"] == 1).mean()),
                "status": status,
                "note": note,
            }
        )
    return records
