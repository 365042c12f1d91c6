"""Every claim that has a number or a range, on one page."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, drawing
from cilnoise.paper.claims import CLAIMS, Claim
from cilnoise.statistics.estimates import RULED
from cilnoise.statistics.verdicts import AGREES, DEPENDS, DIFFERS, INCONCLUSIVE, SMALL_GAP, Number, Within

_COLUMNS = 3
_VERDICT_COLOURS = {DIFFERS: style.RED, DEPENDS: "#9a6a00", INCONCLUSIVE: style.GREY, AGREES: "#00795a"}
_COHORT_LOOKS: dict[str, dict[str, Any]] = {
    "single_peak": {"color": style.BLUE, "marker": "o"},
    "all": {"color": style.PURPLE, "marker": "s"},
}
_CLAIMED: dict[str, Any] = {"color": "#e2e2e2", "linewidth": 0, "zorder": 0}
_SPREAD: dict[str, Any] = {"alpha": 0.3, "linewidth": 4, "solid_capstyle": "butt"}


def _typeset(words: str) -> str:
    powers = re.sub(r"N\^\(−([\d.]+)\)", r"$N^{-\1}$", words)
    return powers.replace("D_P", style.D_P)


def _claimed(axes: Axes, claim: Claim, shown: list[float]) -> None:
    """The paper's value or range. The axis spans that and the values `shown`."""
    rules = list(claim.readings.values())
    if isinstance(first := rules[0], Number):
        value, slack = first.near.value, first.error or first.near.rounding
        axes.axvline(value, color=style.INK, linewidth=0.9)
        ranges = [(value - slack, value + slack)]
        if not claim.is_arithmetic and np.nanmax(np.abs(np.divide(shown, value) - 1)) < 2 * SMALL_GAP:
            ranges.append(((1 - SMALL_GAP) * value, (1 + SMALL_GAP) * value))
    else:
        ranges = [(rule.low, rule.high) for rule in rules if isinstance(rule, Within)]
    ends = [end for end in (*shown, *np.ravel(ranges)) if math.isfinite(end)]
    if isinstance(first, Number) and min(ends) > 0 and max(ends) > 30 * min(ends):
        axes.set(xscale="log", xlim=(min(ends) / 2, max(ends) * 2))
        axes.xaxis.set(major_locator=ticker.LogLocator(numticks=4), minor_locator=ticker.NullLocator())
    else:
        margin = 0.12 * (max(ends) - min(ends)) or 1
        axes.set_xlim(min(ends) - margin, max(ends) + margin)
        axes.xaxis.set(major_locator=ticker.MaxNLocator(4), major_formatter=ticker.FormatStrFormatter("%g"))
    for index, ends_claimed in enumerate(ranges):
        axes.axvspan(*np.clip(ends_claimed, *axes.get_xlim()), alpha=0.45 if index else 1, **_CLAIMED)


def _panel(canvas: Canvas, axes: Axes, claim: Claim, row: Any, trials: pd.DataFrame) -> None:
    """A line for each cohort, and for each of its weights, widths or ways with strays."""
    labels = "weights" if trials["weights"].notna().any() else "width"
    if claim.restates:
        trials = trials[trials["weights"].isna() | (trials["weights"] == row.weights)]
    trials = trials.drop_duplicates(["cohort", "ours"]).drop_duplicates(["cohort", "weights", "width", "strays"])
    for place, trial in enumerate(trials.itertuples()):
        look = _COHORT_LOOKS.get(str(trial.cohort), {"color": style.INK, "marker": "D"})
        face = "white" if trial.strays != "kept" else look["color"]
        axes.plot([trial.procedure_low, trial.procedure_high], [place] * 2, color=look["color"], **_SPREAD)
        axes.plot([trial.ours_low, trial.ours_high], [place] * 2, color=look["color"], linewidth=0.7)
        axes.plot(trial.ours, place, markersize=2.6, markerfacecolor=face, **look)
    numbers = trials[["ours", "ours_low", "ours_high", "procedure_low", "procedure_high"]]
    canvas.record(claim.id, row.verdict, paper=row.paper, **trials[["cohort", labels, "strays"]], **numbers)
    # An interval that single cells rule can be without end, and may leave the panel.
    sure = trials["doubt"].isna() | ((trials["cohort"] != "all") & (trials["doubt"] != RULED))
    _claimed(axes, claim, [*trials["ours"], *numbers[sure].to_numpy().ravel(), *trials["procedure_low"]])
    axes.set(ylim=(len(trials) - 0.3, -0.7), yticks=[])
    if trials[labels].notna().any() and not claim.restates:
        axes.set_yticks(range(len(trials)), trials[labels])
    axes.tick_params(labelsize=5.5, length=1.5, pad=1)
    axes.tick_params(axis="y", labelsize=4.5, length=0)
    axes.spines["left"].set_visible(False)

    verdict = row.verdict + ", borderline" * (row.borderline and row.verdict != INCONCLUSIVE)
    anchored: Any = {"xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(_typeset(claim.statement), (0, 1), (0, 9), fontsize=6, **anchored).set_in_layout(False)
    quantity = _typeset(claim.quantity)
    axes.annotate(quantity, (0, 1), (0, 2), fontsize=5, color="#555555", **anchored).set_in_layout(False)
    axes.annotate(verdict, (1, 1), (0, 2), fontsize=5.5, ha="right", color=_VERDICT_COLOURS[row.verdict], **anchored)


def claims_at_a_glance(output: list[Path], table: Path, choices: Path) -> None:
    """Every claim that has a number or a range, each on an axis of its own. The black line is the paper's number, and
    grey is its stated error or the range that its words allow. Lighter grey is the looser reading, or a gap of under
    2%. A marker is the model's value with its 95% interval. A pale bar holds 99% of the results of the paper's
    procedure, repeated with 100 cells a point. The fits of D_P have a line for each choice of weights, on the finer
    grid of N. Trends are in the table.
    """
    rows, trials = pd.read_csv(table), pd.read_csv(choices)
    rows = rows[(rows["rule"] != "trend") & rows["ours"].notna()]
    order = {verdict: place for place, verdict in enumerate(_VERDICT_COLOURS)}
    rows = rows.sort_values("verdict", key=lambda verdicts: verdicts.map(order), kind="stable")
    independent = rows["role"] == "independent"
    groups = {
        "The paper's printed numbers": rows[independent & (rows["rule"] == "number")],
        "Its statements in words": rows[independent & (rows["rule"] == "range")],
        "Restatements and arithmetic, which are not counted": rows[~independent],
    }
    claims = {claim.id: claim for claim in CLAIMS}
    # In inches from the top: each group's heading, and each panel's row.
    top, headings, panels = 0.4, [], []
    for (title, group), height in zip(groups.items(), (0.5, 0.34, 0.14), strict=True):
        if len(group):
            headings.append((title, top + 0.15))
            for index, row in enumerate(group.itertuples()):
                panels.append((row, index % _COLUMNS, top + 0.45 + index // _COLUMNS * (height + 0.42), height))
            top = panels[-1][2] + height + 0.22
    with drawing(output, style.PAGE + 1, top) as canvas:
        figure = canvas.figure
        figure.set_layout_engine("none")
        for title, depth in headings:
            figure.text(0.005, 1 - depth / top, title, fontweight="bold")
        for row, column, depth, height in panels:
            axes = figure.add_axes((0.04 + column * 0.328, 1 - (depth + height) / top, 0.28, height / top))
            _panel(canvas, axes, claims[str(row.id)], row, trials[trials["id"] == row.id])
        keys = {
            "the paper's number": Line2D([], [], color=style.INK, marker="|", markersize=7, linestyle="none"),
            "its error, or what its words allow": Patch(**_CLAIMED),
            **{f"ours, {style.COHORT_NAMES[name]}": Line2D([], [], **look) for name, look in _COHORT_LOOKS.items()},
            "ours, with strays pulled in": Line2D([], [], color=style.GREY, marker="o", markerfacecolor="white"),
            "the paper's procedure, 99%": Line2D([], [], color=style.BLUE, **_SPREAD),
        }
        figure.legend(keys.values(), keys.keys(), loc="upper center", ncols=3)
