"""The user's measurements for Figs 11a and 12, read from CSV as spreadsheets save it."""

import math
from pathlib import Path

from cilnoise.study.delimited import named_columns
from cilnoise.study.text_input import open_text

_ALIASES = {
    "ax": ("ax", "accelerationx"),
    "ay": ("ay", "accelerationy"),
    "angle_deg": ("angledeg", "angledegrees"),
    "magnitude": ("magnitude",),
    "volume_um3": ("volumeum3", "volume", "volumefl"),  # a femtolitre is a cubic micrometre
}


def _read(path: Path, *layouts: list[str]) -> dict[str, list[float]]:
    with open_text(path) as handle:
        columns = named_columns(handle, _ALIASES, list(layouts))
    if "volume_um3" in columns.texts:
        # Read as a decimal, 3.432 would be a volume a thousand times too small for a cell.
        columns.refuse_if_ambiguous("volume_um3", ".")
    values = {name: columns.numbers(name) for name in columns.texts}
    for name in ("volume_um3", "magnitude"):
        if name in values and (refused := values[name] <= 0).any():
            raise columns.fault(name, int(refused.argmax()), "must be positive.")
    return {name: column.tolist() for name, column in values.items()}


def read_volumes(path: Path) -> list[float]:
    return _read(path, ["volume_um3"])["volume_um3"]


def read_collisions(path: Path) -> dict[str, list[float]]:
    """Each acceleration's angle from the direction of motion before contact, and its size."""
    columns = _read(path, ["ax", "ay"], ["angle_deg", "magnitude"], ["angle_deg"])
    if "ax" in columns:
        vectors = list(zip(columns["ax"], columns["ay"], strict=True))
        return {
            "angle_deg": [math.degrees(math.atan2(y, x)) for x, y in vectors],
            "magnitude": [math.hypot(x, y) for x, y in vectors],
        }
    return {"magnitude": [1.0] * len(columns["angle_deg"]), **columns}
