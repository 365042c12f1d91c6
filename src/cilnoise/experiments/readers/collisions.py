"""A table of collisions that the user has measured."""

from pathlib import Path

import numpy as np
import pandas as pd

from cilnoise.errors import InputError
from cilnoise.experiments.tables import LABELS
from cilnoise.study.delimited import named_columns
from cilnoise.study.text_input import open_text

MAX_COLLISIONS = 500_000
_ALIASES = {
    **{name: (name, f"{name}id") for name in LABELS},
    **{name: (name, f"{name}s", f"{name}sec") for name in ("start", "duration", "span")},
    **{f"{name}_deg": (f"{name}deg", f"{name}degrees") for name in ("bearing", "turn")},
    "speed_before": ("speedbefore",),
    "speed_after": ("speedafter",),
    "bearing": ("bearing", "bearingrad", "bearingradians"),
}


def read_collisions(path: Path) -> tuple[pd.DataFrame, list[str]]:
    """A row for each cell that has a turn, and notes on what was left out."""
    with open_text(path) as handle:
        optional = [name for name in _ALIASES if name != "turn_deg"]
        columns = named_columns(handle, _ALIASES, [["turn_deg"]], optional, LABELS, MAX_COLLISIONS)
    if "bearing" in columns.texts and "bearing_deg" not in columns.texts:
        raise InputError(f"{path}: the bearings must be in degrees, in a column named bearing_deg.")
    table = pd.DataFrame(
        {
            name: columns.names(name) if name in LABELS else columns.numbers(name, blanks=True)
            for name in columns.texts
            if name != "bearing"
        }
    )
    for name in table.columns.intersection(["bearing_deg", "turn_deg"]):
        if (beyond := table[name].abs() > 3600).any():
            raise columns.fault(name, int(beyond.argmax()), "is more than ten laps. Is its decimal mark right?")
        table[name] -= 360 * np.where(table[name].abs() > 180, np.rint(table[name] / 360), 0)
    for name in table.columns.intersection(["duration", "span"]):
        if (negative := table[name] < 0).any():
            raise columns.fault(name, int(negative.argmax()), "is negative. Give seconds, or leave it empty.")
    turned = table.dropna(subset="turn_deg").reset_index(drop=True)
    if turned.empty:
        raise InputError(f"{path}: its column turn_deg is empty.")
    note = f"{path}: the turns of {len(turned):,} cells."
    if len(turned) < len(table):
        note += f" Rows without a turn are left out: {len(table) - len(turned)}."
    return turned, [note]
