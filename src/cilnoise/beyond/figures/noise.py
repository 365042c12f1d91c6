"""Intrinsic noise against contact noise: Fig. X5."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, drawing, letter
from cilnoise.sweeps.noise import RESPONSE_NAMES, finish_variance, variance_parts

_SPREAD = style.symbol("asymmetry_spread")


def _crossovers(canvas: Canvas, axes: Axes, panel: str, table: pd.DataFrame) -> None:
    """Triangles at the edge stand for an N* beyond the simulated range."""
    for index, ((centre, drawn), rows) in enumerate(table.groupby(["asymmetry", "drawn"], sort=False)):
        label = f"δx ≈ {centre:g} µm" + ("" if drawn == "asymmetry" else ", all drawn")
        colour, marker = (style.BLUE, style.RED, style.INK)[index % 3], "osD"[index % 3]
        x, n_star = rows["asymmetry_spread"] * 1.05**index, rows["n_star"]
        canvas.record(
            panel,
            label,
            x=rows["asymmetry_spread"],
            y=n_star,
            low=rows["n_star_low"],
            high=rows["n_star_high"],
            outside=rows["outside"],
        )
        low, high = (rows[f"n_star_{end}"].clip(rows["n_min"], rows["n_max"]) for end in ("low", "high"))
        axes.vlines(x, low, high, color=colour, linewidth=0.7)
        axes.plot(x, n_star, color=colour, marker=marker, label=label)
        for side, edge, arrow in (("below", "n_min", "v"), ("above", "n_max", "^")):
            beyond = rows["outside"] == side
            axes.plot(x[beyond], rows[edge][beyond], arrow, color=colour, markerfacecolor="white", markersize=5)
    if len(table):
        axes.set_ylim(table["n_min"].min() / 2, table["n_max"].max() * 3)
        axes.set_yscale("log")
        if (spreads := table["asymmetry_spread"].unique()).min() > 0:
            axes.set_xlim(spreads.min() / 1.3, spreads.max() * 1.3)
            axes.set_xscale("log")
            axes.set_xticks(spreads, [f"{spread:g}" for spread in spreads])
            axes.set_xticks([], minor=True)
        axes.legend(loc="upper right", fontsize=6, labelspacing=0.2, borderaxespad=0)
    axes.set(xlabel=f"Spread of contacts {_SPREAD} (µm)", ylabel="Crossover $N^*$")


def noise_split(output: list[Path], part_table: Path, crossover: Path, cohort: str) -> None:
    """The variance of the response, split into an intrinsic part (solid) and a part due to where the contact falls
    (dashed), for Gaussian contact positions of several spreads. The top row takes the size of the turn, from 0 to π.
    The bottom row takes the signed turn, whose intrinsic part includes the toss between left and right near a head-on
    contact. (c, f) The copy number above which the contact part is the larger, with its 68% bootstrap interval;
    triangles mean that it lies beyond the simulated range. A contact part that is estimated below zero is left out. The
    spreads are assumptions, not measurements.
    """
    with drawing(output, style.PAGE, 5.2, cohort) as canvas:
        grid = canvas.figure.subplots(2, 3)
        parts, crossovers = (canvas.lead(pd.read_csv(path)) for path in (part_table, crossover))
        parts = parts[parts["drawn"] == "asymmetry"]
        centres, spreads = sorted(set(parts["asymmetry"]), reverse=True), sorted(set(parts["asymmetry_spread"]))
        colours = colormaps["viridis"](np.linspace(0, 0.85, len(spreads)))
        for panels, names, response in zip(grid, ("abc", "def"), ("size", "signed"), strict=True):
            for axes, name, centre in zip(panels[:2], names, centres, strict=False):
                rows = parts[(parts["response"] == response) & (parts["asymmetry"] == centre)]
                for spread, colour in zip(spreads, colours, strict=True):
                    own = rows[rows["asymmetry_spread"] == spread]
                    variance_parts(canvas, axes, name, f"{_SPREAD} = {spread:g} µm", own, "copy_number", colour)
                finish_variance(axes, rows, log_x=True)
                axes.set_title(f"δx ≈ {centre:g} µm", loc="right")
                axes.set_ylabel(f"Variance of the {RESPONSE_NAMES[response].replace(' of the turn', '')} (rad²)")
            _crossovers(canvas, panels[2], names[2], crossovers[crossovers["response"] == response])
            panels[2].set_title(RESPONSE_NAMES[response], loc="right")
            for axes, name in zip(panels, names, strict=True):
                letter(axes, name)
        canvas.legend(grid[0, 0], columns=4)
