"""Histograms of Δθ-bar: Figs 6, 7, C1 and D2."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, drawing, letter
from cilnoise.paper.figures.schematics import overlap_sketch
from cilnoise.sweeps.distributions import ANGLE, DENSITY, draw_panel, panels_of


def _column(
    canvas: Canvas, area: Any, name: str, sweep: Path, overlay: str = "", sketches: bool = False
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


def _two_columns(output: list[Path], sweeps: list[Path], cohort: str, height: float, sketches: bool) -> None:
    with drawing(output, style.PAGE, height, cohort) as canvas:
        left, right = canvas.figure.subfigures(1, 2, width_ratios=[1.3 if sketches else 1, 1])
        panels = [*_column(canvas, left, "a", sweeps[0], sketches=sketches)]
        _legend(canvas, [*panels, *_column(canvas, right, "b", sweeps[1])], 3)


def by_position_and_width(output: list[Path], sweeps: list[Path], cohort: str) -> None:
    """Distributions of the time-averaged turn with a contact (blue) and without (pale green), (a) by the contact's
    distance from the peak and (b) by its half-width. The sketches show where the contact lies on an idealised peak.
    Angles are wrapped to (−π, π]. Dashed lines mark the means, taken before wrapping.
    """
    _two_columns(output, sweeps, cohort, 5.0, sketches=True)


def by_strength_and_duration(output: list[Path], sweeps: list[Path], cohort: str) -> None:
    """Distributions of the time-averaged turn with a contact (blue) and without (pale green), (a) by the contact's
    strength and (b) by its duration. A control is read in the same window as its contact. Angles are wrapped to (−π,
    π]. Dashed lines mark the means, taken before wrapping.
    """
    _two_columns(output, sweeps, cohort, 4.2, sketches=False)


def by_copy_number(output: list[Path], sweep: Path, cohort: str) -> None:
    """Distributions of the time-averaged turn with a contact (blue) and without (pale green), by copy number. Angles
    are wrapped to (−π, π]. Dashed lines mark the means, taken before wrapping.
    """
    with drawing(output, style.COLUMN, 3.6, cohort) as canvas:
        _legend(canvas, _column(canvas, canvas.figure, "", sweep), 3)


def by_profile(output: list[Path], sweep: Path, cohort: str) -> None:
    """Distributions of the time-averaged turn for narrow contacts: local (blue), with a diffusing inhibitor (orange),
    and without contact (pale green). Angles are wrapped to (−π, π]. Dashed lines mark the means, taken before wrapping.
    A turn past −π therefore shows at the right edge.
    """
    with drawing(output, style.COLUMN, 4.6, cohort) as canvas:
        _legend(canvas, _column(canvas, canvas.figure, "", sweep, overlay="profile"), 2)
