"""From a file's units to frames, seconds and micrometres. What neither it nor the config states is refused."""

import numpy as np
import pandas as pd

from cilnoise.errors import InputError
from cilnoise.experiments.readers.spots import Spots
from cilnoise.experiments.readers.units import FRAME, MICROMETRES, PIXEL, SECONDS
from cilnoise.experiments.settings import Experiment
from cilnoise.model.portable import Floats

SAME_INTERVAL = 0.02
_MAX_FRAMES = 10**8
_GIVE_INTERVAL = "Give frame_interval, the seconds from one frame to the next"
_GIVE_UNIT = f"time_unit: {FRAME}, {', '.join(SECONDS)}"


def _lattice(times: pd.Series, cell: pd.Series) -> tuple[Floats, float]:
    """The number of each time on an even clock, and that clock's step. Times may be rounded, or a little late."""
    ordered = pd.DataFrame({"cell": cell, "time": times}).sort_values(["cell", "time"])
    by_cell = ordered.groupby("cell")["time"]
    gaps = by_cell.diff().fillna(0)
    if not (steps := gaps[gaps > 0].to_numpy()).size:
        raise InputError(
            "no track has points at two times. Each row needs its track's label; if we took the wrong column for "
            "it, name the right one: columns: {track: …}."
        )
    ticks = np.rint(gaps / np.median(steps[steps < 1.5 * np.quantile(steps, 0.1, method="lower")]))
    step = gaps.sum() / ticks.sum()
    if np.mean(np.abs(steps / step - ticks[gaps > 0]) > 0.25) > 0.1:
        raise InputError("the times are not evenly spaced. Make an experiment of each part that has one interval.")
    frames = np.rint((by_cell.transform("first") - times.min()) / step) + ticks.groupby(ordered["cell"]).cumsum()
    if not frames.max() + abs(times.min()) / step / 1e7 < _MAX_FRAMES:
        raise InputError(f"the times span more than {_MAX_FRAMES:,} frames, which is the limit. Is one mistyped?")
    return frames.reindex(times.index).to_numpy() + np.rint(times.min() / step), float(step)


def _stated_clock(spots: Spots, experiment: Experiment, unit: str) -> tuple[Floats, float]:
    """For a file whose times have a unit. It must agree with any frame_interval."""
    table, given = spots.table, experiment.frame_interval
    frames, step = _lattice(table["time"], table["cell"])
    interval = step * SECONDS[unit]
    per_frame = interval / _lattice(table["frame"], table["cell"])[1] if "frame" in table else interval
    if spots.from_imagej and abs(per_frame - 1) < 1e-9 and not experiment.time_unit:
        if not given:
            raise InputError(
                f"its frames are exactly 1 s apart, which is what ImageJ writes when it was told no interval. "
                f"{_GIVE_INTERVAL} (1, if that is right)."
            )
        spots.notes.append("The file has ImageJ's placeholder of 1 s a frame, so frame_interval replaces it.")
        return frames, interval * given
    if given and abs(per_frame / given - 1) > SAME_INTERVAL:
        raise InputError(
            f"its frames are {per_frame:.6g} s apart, but frame_interval = {given:g}. Remove frame_interval; or, if "
            "the file is wrong, make it count frames: time_unit: frame."
        )
    return frames, interval


def clock(spots: Spots, experiment: Experiment) -> tuple[Floats, float]:
    """Each spot's frame, and the seconds between frames."""
    table, given = spots.table, experiment.frame_interval
    unit = FRAME if experiment.time_unit == FRAME else spots.time_unit
    if unit not in (FRAME, *SECONDS):
        unit = experiment.time_unit or ""
    elif unit != (experiment.time_unit or unit) and "time" in table:
        raise InputError(f"it gives its unit of time as {unit}, but time_unit = {experiment.time_unit}. Remove that.")
    if "time" in table and unit in SECONDS:
        return _stated_clock(spots, experiment, unit)

    counts_frames = "frame" in table or unit == FRAME
    frames, step = _lattice(table["frame" if "frame" in table else "time"], table["cell"])
    if not given:
        if counts_frames:
            raise InputError(f"it counts frames, and does not say how long one is. {_GIVE_INTERVAL}.")
        raise InputError(
            f"its times have no unit that we know. {_GIVE_INTERVAL}, if they count frames; or {_GIVE_UNIT}."
        )
    if counts_frames or step == 1:
        return frames, step * given
    if fitting := [name for name, seconds in SECONDS.items() if abs(step * seconds / given - 1) < SAME_INTERVAL]:
        spots.notes.append(f"Its times have no unit. They rise by {step:.6g}, which is frame_interval in {fitting[0]}.")
        return frames, given
    raise InputError(
        f"its times have no unit, and rise by {step:.6g}, so they may not count frames. Give {_GIVE_UNIT}."
    )


def micrometres_per_unit(spots: Spots, experiment: Experiment) -> float | None:
    """Directions need no scale, so a file may go without one until contacts are sought."""
    if spots.length_unit in MICROMETRES:
        if experiment.pixel_size:
            spots.notes.append(f"Its positions are in {spots.length_unit} already, so pixel_size is not applied.")
        return MICROMETRES[spots.length_unit]
    if experiment.pixel_size:
        return experiment.pixel_size
    unit = {PIXEL: "pixels", "": "a unit that it does not state"}.get(spots.length_unit, repr(spots.length_unit[:20]))
    if experiment.contact_distance:
        raise InputError(
            f"its positions are in {unit}, and contact_distance is in µm. "
            "Give pixel_size, the µm in one unit of the file (1, if they are µm)."
        )
    spots.notes.append(f"Its positions are in {unit}. Persistence needs no pixel_size.")
    return None
