"""Histograms of Δθ-bar: Figs 6, 7, C1 and D2."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from cilnoise.figures import style
from cilnoise.figures.canvas import Canvas, drawing, letter
from cilnoise.figures.responses import PROFILE_NAMES
from cilnoise.figures.schematics import overlap_sketch
from cilnoise.study.products import Task

DENSITY = f"$P$({style.TURN}) (1/rad)"
ANGLE = f"{style.TURN} (rad)"
_LOOKS = {
    "control": ("control, no contact", style.GREEN),
    "free": ("no contact", style.GREEN),
    "contact": ("contact", style.BLUE),
    "local": (PROFILE_NAMES["local"], style.BLUE),
    "diffusive": (PROFILE_NAMES["diffusive"], style.ORANGE),
}


def _histogram(canvas: Canvas, axes: Axes, panel: str, kind: str, bins: pd.DataFrame) -> None:
    label, colour = _LOOKS.get(kind, (kind, style.PURPLE))
    mean, width = bins["mean_wrapped"].iloc[0], (bins["bin_right"] - bins["bin_left"]).iloc[0]
    heights = np.zeros(round(2 * np.pi / width))
    heights[np.rint((bins["bin_left"] + np.pi) / width).astype(int)] = bins["density"]
    edges = np.linspace(-np.pi, np.pi, heights.size + 1)
    # The control is paler, so that the two differ in more than hue.
    opacity = 0.3 if kind == "control" else 0.7
    axes.stairs(heights, edges, fill=True, facecolor=(colour, opacity), edgecolor=colour, linewidth=0.5, label=label)
    axes.axvline(mean, color=colour, linestyle="--", linewidth=0.8)
    canvas.record(panel, label, x=bins["bin_left"] + width / 2, y=bins["density"], mean=mean, n=bins["n"])


def panels_of(canvas: Canvas, sweep: str, overlay: str = "") -> list[tuple[str, pd.DataFrame, dict[str, pd.DataFrame]]]:
    """A title, summary rows and histograms for each panel. Points that differ only in `overlay` share one."""
    summary, histograms = (canvas.lead(canvas.sweep_table(sweep, name)) for name in ("summary", "distributions"))
    names = [name for name in canvas.varied(sweep) if name != overlay] or ["copy_number"]
    by_entry = dict(iter(histograms.groupby("entry")))
    panels = []
    for _, rows in summary.groupby(names, sort=False):
        kinds = {}
        for row in rows.to_dict("records"):
            for kind, bins in by_entry[row["entry"]].groupby("kind") if row["entry"] in by_entry else ():
                kinds[row[overlay] if overlay and kind == "contact" else kind] = bins
        panels.append((style.settings(names, rows.iloc[0]), rows, kinds))
    return panels


def draw_panel(canvas: Canvas, axes: Axes, name: str, title: str, rows: pd.DataFrame, kinds: dict[str, Any]) -> None:
    for kind in sorted(kinds, key=lambda kind: kind != "control"):
        _histogram(
            canvas, axes, f"{name} {title}".strip().replace("$_\\mathrm{", "_").replace("}$", ""), kind, kinds[kind]
        )
    if not kinds:
        reason = rows["status"].iloc[0] if rows["n"].iloc[0] or rows["status"].iloc[0] != "polarised" else "no cells"
        axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", va="center")
    axes.set_title(title, loc="right")
    axes.tick_params(left=bool(kinds), labelleft=bool(kinds))
    axes.set_xlim(-np.pi, np.pi)
    axes.set_xticks(np.linspace(-np.pi, np.pi, 5), ["−π", "−π/2", "0", "π/2", "π"])
    axes.locator_params(axis="y", nbins=3)


def _column(
    canvas: Canvas, area: Any, name: str, sweep: str, overlay: str = "", sketches: bool = False
) -> Sequence[Axes]:
    panels = panels_of(canvas, sweep, overlay)
    grid = area.subplots(len(panels), 1 + sketches, squeeze=False, width_ratios=[3, 1] if sketches else [1])
    for row, panel in zip(grid, panels, strict=True):
        draw_panel(canvas, row[0], name, *panel)
        row[0].tick_params(labelbottom=row[0] is grid[-1, 0])
        if sketches:
            overlap_sketch(row[1], panel[1].iloc[0], labelled=row[0] is grid[0, 0])
    grid[-1, 0].set_xlabel(ANGLE)
    area.supylabel(DENSITY)
    if name:
        letter(grid[0, 0], name)
    return list(grid[:, 0])


def _legend(canvas: Canvas, panels: Sequence[Axes], columns: int) -> None:
    panels[-1].plot([], [], color=style.GREY, linestyle="--", linewidth=0.8, label="mean")
    canvas.legend(*panels, columns=columns)


def _two_columns(task: Task, height: float, sketches: bool) -> None:
    with drawing(task, style.PAGE, height) as canvas:
        left, right = canvas.figure.subfigures(1, 2, width_ratios=[1.3 if sketches else 1, 1])
        panels = [*_column(canvas, left, "a", canvas.sweeps[0], sketches=sketches)]
        _legend(canvas, [*panels, *_column(canvas, right, "b", canvas.sweeps[1])], 3)


def fig06(task: Task) -> None:
    _two_columns(task, 5.0, sketches=True)


def figC1(task: Task) -> None:
    _two_columns(task, 4.2, sketches=False)


def fig07(task: Task) -> None:
    with drawing(task, style.COLUMN, 3.6) as canvas:
        _legend(canvas, _column(canvas, canvas.figure, "", canvas.sweeps[0]), 3)


def figD2(task: Task) -> None:
    with drawing(task, style.COLUMN, 4.6) as canvas:
        _legend(canvas, _column(canvas, canvas.figure, "", canvas.sweeps[0], overlay="profile"), 2)
