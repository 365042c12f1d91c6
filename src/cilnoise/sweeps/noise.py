"""The variance split, as panels."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, log_axes

RESPONSE_NAMES = {"signed": f"signed turn {style.TURN}", "size": f"size of the turn |{style.TURN}|"}


def variance_parts(canvas: Canvas, axes: Axes, panel: str, label: str, rows: pd.DataFrame, x: str, colour: Any) -> None:
    """A contact part that is estimated at or below zero cannot be drawn on a logarithmic axis."""
    looks: dict[str, Any] = {
        "intrinsic": {"marker": "o"},
        "contact": {"marker": "s", "linestyle": "--", "mfc": "white"},
    }
    for part, look in looks.items():
        values = rows[part].where(rows[part] > 0)
        look |= {"color": colour, "label": label if part == "intrinsic" else None, "capsize": 0, "markersize": 3}
        canvas.points(axes, panel, f"{part}, {label}", rows[x], values, rows[f"{part}_se"], **look)
    axes.set(xlabel=style.axis_label(x), ylabel="Variance (rad²)")


def finish_variance(axes: Axes, rows: pd.DataFrame, log_x: bool) -> None:
    log_axes(axes, x=log_x, y=True)
    values = rows[["intrinsic", "contact"]].to_numpy(dtype=float)
    if (values > 0).any():
        axes.set_ylim(values[values > 0].min() / 3, np.nanmax(values) * 3)
    axes.plot([], [], "o-", color=style.GREY, label="intrinsic part")
    axes.plot([], [], "s--", color=style.GREY, markerfacecolor="white", label="contact part")
