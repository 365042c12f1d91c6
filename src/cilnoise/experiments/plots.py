"""The plots of an experiment. No text of the user's goes into them."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, drawing, letter, plain_ticks
from cilnoise.experiments.tables import read_table

_PER_ROW = 6
_MOST_ARROWS, _MOST_POINTS = 150, 5000
_PARTS: dict[str, tuple[str, dict[str, Any]]] = {  # of a close-up
    "partner": ("the other cell", {"color": "#b0b0b0", "marker": ".", "markersize": 2}),
    "bearing": ("bearing at the first touch", {"color": style.INK, "linestyle": ":", "marker": "o", "markersize": 2.5}),
    "contact": ("in contact", {"color": style.ORANGE}),
    "before": ("before", {"color": style.BLUE, "marker": ".", "markersize": 2}),
    "after": ("after", {"color": style.GREEN, "marker": ".", "markersize": 2}),
}


def _say(axes: Any, text: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=style.GREY)


def _thinned(table: pd.DataFrame, most: int) -> pd.DataFrame:
    return table.iloc[:: max(1, math.ceil(len(table) / most))]


def tracks(output: list[Path], paths: Path, correlation: Path) -> None:
    """(a) The tracks of the first field of view, up to 30,000 points. (b) The correlation between a free cell's
    headings at two times, with standard errors between tracks. Jitter lowers the whole curve and adds a fast decay;
    D_P is the rate of the slow one, which the line shows.
    """
    points, curve = read_table(paths).query("panel == 0"), read_table(correlation)
    with drawing(output, style.PAGE, 3.0) as canvas:
        field, decay = canvas.figure.subplots(1, 2)
        lines = [line.to_numpy() for _, line in points.groupby("line")[["x", "y"]]]
        field.add_collection(LineCollection(lines, colors=style.SERIES[:6], linewidths=0.5))
        field.set(xlabel="x", ylabel="y", aspect="equal", adjustable="datalim")
        field.autoscale()
        field.invert_yaxis()  # as in the image
        unit, seconds = ("min", 60) if curve["lag"].max() > 300 else ("s", 1)
        lag = curve["lag"] / seconds
        canvas.points(decay, "b", "free cells", lag, curve["correlation"], curve["error"], linestyle="", markersize=2.5)
        canvas.line(decay, "b", "slow decay", lag, curve["fitted"], color=style.RED, zorder=5)
        decay.axhline(0, color=style.GREY, linewidth=0.5)
        decay.set(
            xlabel=f"Time between the headings ({unit})", ylabel=r"$\langle\cos\Delta\theta\rangle$", xlim=(0, None)
        )
        if decay.get_legend_handles_labels()[0]:
            decay.legend(loc="upper right")
        letter(field, "a")
        letter(decay, "b")


def close_ups(output: list[Path], paths: Path, collisions: Path) -> None:
    """Up to 24 cells, evenly spaced through collisions.csv. Above each are its collision's number, its bearing and its
    turn. The arrows are the headings before and after. As in the image, y runs down, so positive angles are clockwise.
    """
    panels, cells = read_table(paths).query("panel > 0").groupby("panel"), read_table(collisions)
    rows = max(1, math.ceil(panels.ngroups / _PER_ROW))
    with drawing(output, style.PAGE, 0.3 + 1.25 * rows) as canvas:
        grid = canvas.figure.subplots(rows, _PER_ROW, squeeze=False).ravel()
        for axes in grid:
            axes.set_axis_off()
        for axes, (row, drawn) in zip(grid, panels, strict=False):
            for part, (label, look) in _PARTS.items():
                x, y = drawn.loc[drawn["part"] == part, ["x", "y"]].to_numpy().T
                canvas.line(axes, f"row {row}", label, x, y, linewidth=0.8, **look)
                if part in ("before", "after"):
                    arrow = {"arrowstyle": "->", "color": look["color"], "shrinkA": 0, "shrinkB": 0}
                    axes.annotate("", (x[-1], y[-1]), (x[0], y[0]), arrowprops=arrow)
            title = "{collision}: {bearing_deg:.0f}°, {turn_deg:.0f}°".format_map(cells.iloc[row - 1])
            axes.set_title(title.replace("-", "−"), fontsize=7)
            axes.set(aspect="equal", adjustable="datalim")
            axes.invert_yaxis()
        canvas.legend(grid[0], columns=len(_PARTS))
        if not panels.ngroups:
            _say(grid[2], "No collisions were found.")


def _against_bearing(canvas: Canvas, axes: Any, cells: pd.DataFrame, curves: dict[str, pd.DataFrame]) -> None:
    for name in (name for name in curves if name.endswith("branch")):
        for side in (1, -1):
            bearing, (turn, low, high) = (
                side * curves[name]["x"],
                -side * curves[name][["y", "low", "high"]].to_numpy().T,
            )
            for lap in (-360, 0, 360):
                axes.fill_between(bearing, low + lap, high + lap, color="#fbe3cc", linewidth=0, label="90% band")
            if name == "near branch":
                canvas.line(axes, "a", "closest curve of the model", bearing, turn, color=style.RED, zorder=4)
    shown = _thinned(cells, _MOST_POINTS)
    look = {"marker": "o", "markersize": 3 if len(shown) < 300 else 1.5, "markeredgewidth": 0, "linestyle": ""}
    canvas.line(axes, "a", "cells", shown["bearing_deg"], shown["turn_deg"], color=style.BLUE, **look)
    ticks = range(-180, 181, 90)
    axes.set(xlabel="Bearing (°)", ylabel="Turn (°)", xlim=(-185, 185), ylim=(-185, 185), xticks=ticks, yticks=ticks)


def _sizes(canvas: Canvas, axes: Any, curves: dict[str, pd.DataFrame]) -> None:
    for name, label, colour in (("observed", "cells", style.BLUE), ("model", "closest of the model", style.RED)):
        canvas.line(axes, "a", label, curves[f"{name} sizes"]["x"], curves[f"{name} sizes"]["y"], color=colour)
    axes.set(xlabel="Size of the turn (°)", ylabel="Share of cells that turn less", xticks=range(0, 181, 45))


def _accelerations(canvas: Canvas, axes: Any, cells: pd.DataFrame) -> None:
    cells = _thinned(cells, _MOST_ARROWS)
    speeds = cells[["speed_before", "speed_after"]]
    before, after = speeds.to_numpy().T if speeds.notna().all(axis=None) else (1, 1)
    change = after * np.exp(1j * np.radians(cells["turn_deg"].to_numpy())) - before
    angle, length = np.angle(change), np.abs(change) / (np.abs(change).max() or 1)
    arrow = {"arrowstyle": "-|>", "color": style.INK, "linewidth": 0.4, "mutation_scale": 4, "shrinkA": 0, "shrinkB": 0}
    for tip in zip(angle, length, strict=True):
        axes.annotate("", tip, (tip[0], 0), arrowprops=arrow)
    canvas.record("b", "accelerations", x=np.degrees(angle), y=length)
    axes.set(ylim=(0, 1.05), yticks=[])
    axes.set_thetagrids(range(0, 360, 90))
    axes.tick_params(pad=0)
    axes.grid(color="#e3e3e3", linewidth=0.5)


def _region(canvas: Canvas, axes: Any, region: pd.DataFrame, best: pd.DataFrame) -> None:
    axes.fill_between(region["x"], region["low"], region["high"], color=style.SKY, label="95% region")
    canvas.record("c", "95% region", x=region["x"], low=region["low"], high=region["high"])
    canvas.line(axes, "c", "estimate", best["x"], best["y"], marker="+", markersize=6, linestyle="", color=style.INK)
    axes.set(xlabel=style.axis_label("half_width"), ylabel=style.axis_label("strength"), yscale="log")
    plain_ticks(axes.yaxis)


def turns(output: list[Path], collisions: Path, curves: Path) -> None:
    """(a) Each cell's turn against the bearing of the other cell, over the model's closest curve and the band of the
    fitted scatter. Without bearings, the sizes of the turns. (b) The change in velocity of up to 150 cells that first
    head to the right, as in the paper's Fig. 11a; at constant speed, if speeds are unknown. (c) The contacts that fit.
    """
    cells, series = read_table(collisions), dict(iter(read_table(curves).groupby("series")))
    with drawing(output, style.PAGE, 2.7 if len(cells) else 0.6) as canvas:
        if cells.empty:
            _say(canvas.figure.subplots(), "No collisions were found.")
            return
        grid = canvas.figure.add_gridspec(1, 3, width_ratios=[1.35, 1, 1])
        panels = [canvas.figure.add_subplot(grid[i], polar=i == 1) for i in range(3)]
        if "observed sizes" in series:
            _sizes(canvas, panels[0], series)
        else:
            _against_bearing(canvas, panels[0], cells, series)
        _accelerations(canvas, panels[1], cells)
        if "region" in series:
            _region(canvas, panels[2], series["region"], series["estimate"])
        else:
            _say(panels[2], "No contact is determined.")
        for axes, name in zip(panels, "abc", strict=True):
            letter(axes, name)
        canvas.legend(*panels, columns=5)
