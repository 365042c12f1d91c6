"""Polar plots of the acceleration over a collision: Figs 11 and X6."""

from typing import Any

import numpy as np
import pandas as pd

from cilnoise.figures import style
from cilnoise.figures.canvas import Canvas, drawing
from cilnoise.study.products import Task

_WIDEST_POINTS = 10.0  # the width of an arrow that holds every cell
_POLAR = {"projection": "polar"}


def _room_for_dials(canvas: Canvas) -> None:
    """The layout underestimates the labels around a polar plot."""
    canvas.figure.get_layout_engine().set(h_pad=0.12, w_pad=0.1)


def _dial(axes: Any, name: str, title: str) -> None:
    axes.set(ylim=(0, 1.1), yticks=[])
    axes.set_thetagrids(range(0, 360, 45))
    axes.tick_params(pad=0)
    axes.set_axisbelow(True)
    axes.grid(color="#e3e3e3", linewidth=0.5)
    axes.spines["polar"].set_color(style.GREY)
    axes.set_title(title, pad=6)
    axes.text(-0.16, 1.1, f"({name})", transform=axes.transAxes, fontweight="bold", fontsize=9)


def _arrows(axes: Any, degrees: Any, lengths: Any, widths: Any, colour: str) -> None:
    for angle, length, width in zip(np.radians(degrees), lengths, widths, strict=True):
        look = {"arrowstyle": "-|>", "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
        look |= {"mutation_scale": 5 + width, "capstyle": "butt", "joinstyle": "miter"}
        axes.annotate("", (angle, length), (angle, 0), arrowprops=look, annotation_clip=False)


def _measured(canvas: Canvas, axes: Any, panel: str, table: pd.DataFrame) -> None:
    lengths = table["magnitude"] / (table["magnitude"].max() or 1)
    _arrows(axes, table["angle_deg"], lengths, np.full(len(table), 0.6), style.INK)
    canvas.record(panel, "measured", angle_deg=table["angle_deg"], magnitude=table["magnitude"])


def _simulated(canvas: Canvas, axes: Any, panel: str, table: pd.DataFrame, sweep: str, row: Any, colour: str) -> str:
    bins = table[(table["sweep"] == sweep) & (table["entry"] == row["entry"])]
    _arrows(axes, bins["angle_deg"], np.ones(len(bins)), _WIDEST_POINTS * bins["share"], colour)
    axes.plot(2 * np.pi * row["asymmetry"] / row["length"], 1.1, "D", color=colour, clip_on=False, zorder=5)
    label = style.settings(canvas.varied(sweep), row)
    canvas.record(panel, label, angle_deg=bins["angle_deg"], count=bins["count"], share=bins["share"])
    return label


def fig11(task: Task) -> None:
    with drawing(task, style.PAGE, 5.2) as canvas:
        _room_for_dials(canvas)
        by_asymmetry, by_size = (canvas.lead(canvas.sweep_table(sweep)) for sweep in canvas.sweeps)
        table = canvas.lead(canvas.table("accelerations"))
        top, bottom = canvas.figure.subfigures(2)
        experiment, mixed, key = top.subplots(1, 3, subplot_kw=_POLAR)
        key.set_axis_off()
        measured = canvas.table("measured_collisions")
        _dial(experiment, "a", f"experiment, {len(measured)} collisions" if len(measured) else "experiment")
        if len(measured):
            _measured(canvas, experiment, "a", measured)
        else:
            text = "The measured collisions\nare not included.\nName a file of them as\ncollisions_csv in the config."
            experiment.text(0, 0, text, ha="center", va="center", fontsize=7)
            experiment.grid(False)

        _dial(mixed, "b", "simulation, by contact position")
        for index, (_, row) in enumerate(by_asymmetry.iterrows()):
            colour = (style.PURPLE, style.BLUE, style.ORANGE, style.GREEN, style.RED)[index % 5]
            label = _simulated(canvas, mixed, "b", table, canvas.sweeps[0], row, colour)
            key.plot([], [], color=colour, linewidth=2, label=label)
        key.plot([], [], "D", color=style.GREY, label="direction of the contact")
        for share in (0.05, 0.25):
            key.plot([], [], color=style.GREY, linewidth=_WIDEST_POINTS * share, label=f"{share:.0%} of cells")
        key.legend(loc="center", title="0° is the heading\nbefore contact", alignment="left")

        panels = bottom.subplots(1, len(by_size), subplot_kw=_POLAR, squeeze=False)[0]
        for index, (axes, (_, row)) in enumerate(zip(panels, by_size.iterrows(), strict=True)):
            name = chr(ord("c") + index)
            _dial(axes, name, _simulated(canvas, axes, name, table, canvas.sweeps[1], row, style.BLUE))


def figX6(task: Task) -> None:
    with drawing(task, style.PAGE, 2.9) as canvas:
        _room_for_dials(canvas)
        sweep, measured = canvas.sweeps[0], canvas.table("measured_collisions")
        summary, table = canvas.lead(canvas.sweep_table(sweep)), canvas.lead(canvas.table("pooled_accelerations"))
        panels = canvas.figure.subplots(1, len(summary), subplot_kw=_POLAR, squeeze=False)[0]
        longest = table["share"].max() if len(table) else 1
        for index, (axes, (_, row)) in enumerate(zip(panels, summary.iterrows(), strict=True)):
            name, bins = chr(ord("a") + index), table[table["entry"] == row["entry"]]
            _dial(axes, name, style.settings(canvas.varied(sweep), row))
            look = {"color": style.BLUE, "alpha": 0.7, "label": f"simulated; the longest bar is {longest:.0%} of cells"}
            axes.bar(np.radians(bins["angle_deg"]), bins["share"] / longest, 2 * np.pi / bins["bins"], **look)
            canvas.record(name, "simulated", angle_deg=bins["angle_deg"], count=bins["count"], share=bins["share"])
            if len(measured):
                _measured(canvas, axes, name, measured)
                axes.plot([], [], color=style.INK, linewidth=0.6, label=f"measured, {len(measured)} collisions")
        canvas.legend(panels[0])
