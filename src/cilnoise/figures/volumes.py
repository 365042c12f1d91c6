"""Cell volumes and concentrations: Fig. 12."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from cilnoise.figures import style
from cilnoise.figures.canvas import Canvas, drawing, letter
from cilnoise.study.products import Task


def _density(canvas: Canvas, axes: Axes, panel: str, densities: pd.DataFrame, mean: Any, colour: str) -> None:
    quantity = mean.name
    rows = densities[densities["quantity"] == quantity]
    shown = f"{mean['value']:.0f}" if quantity == "volume" else f"{mean['value']:.2f}"
    look: dict[str, Any] = {
        "facecolor": (colour, 0.45),
        "edgecolor": colour,
        "label": f"{quantity}, mean {shown} {mean['unit']}",
    }
    axes.fill_between(rows["x"], rows["density"], step="post" if mean["source"] == "measured" else None, **look)
    axes.axvline(mean["value"], color=colour, linestyle="--", linewidth=0.8)
    canvas.record(panel, f"{quantity} ({mean['source']})", x=rows["x"], y=rows["density"], mean=mean["value"])


def fig12(task: Task) -> None:
    with drawing(task, style.PAGE, 2.7) as canvas:
        left, right = canvas.figure.subplots(1, 2)
        numbers = canvas.table("concentrations").set_index("quantity")
        densities = canvas.table("concentration_densities")
        _density(canvas, left, "a", densities, numbers.loc["volume"], style.GREY)
        _density(canvas, right, "b", densities, numbers.loc["Rac1"], style.BLUE)
        _density(canvas, right, "b", densities, numbers.loc["Cdc42"], style.ORANGE)
        lowest, default, highest = (numbers["value"][f"simulated_{name}"] for name in ("lowest", "default", "highest"))
        right.axvspan(lowest, highest, color=style.SKY, alpha=0.18, linewidth=0, zorder=0, label="simulated range")
        right.axvline(default, color=style.RED, label=f"default N, {default:.2f} µM")
        canvas.record("b", "simulated: lowest, default, highest", x=[lowest, default, highest])
        left.set(xlabel="HeLa cell volume (µm³)", ylabel="Probability density (1/µm³)")
        right.set(xlabel="Concentration (µM)", ylabel="Probability density (1/µM)")
        for axes, name in ((left, "a"), (right, "b")):
            axes.set(xlim=0, ylim=0)
            letter(axes, name)
            if numbers["source"]["volume"] == "stand-in":
                axes.set_title("Log-normal stand-in, not measured data", loc="right", color=style.RED)
        canvas.legend(left, right)
