"""How many collisions, measured how well, tell molecular noise from contact noise? By simulated experiments.

Two worlds scatter equally about one curve. In one, molecules make the scatter. In the other there are none, and each
contact lies a little off its bearing. That scatters the turn only where the curve is steep, which gives it away.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from cilnoise.drawing import style
from cilnoise.drawing.canvas import Canvas, drawing, letter, plain_ticks
from cilnoise.errors import InputError
from cilnoise.experiments.response import chance_of, curve_through, simulated_cells, turn_at
from cilnoise.model.portable import Floats
from cilnoise.statistics.samples import wrap

ERRORS_DEG = (0.5, 1, 2, 5, 10, 20)
MOST_COLLISIONS = 10_000
MISTAKEN = 0.05  # the share of experiments that may name the wrong world, in either
_DRAWS, _EXPERIMENTS, _RESAMPLES = 20_000, 400, 8
_EDGES = np.radians([10, 20, 35, 55, 80, 110])
World = tuple[Floats, Floats]  # true bearings and turns


def worlds(cells: pd.DataFrame, curve: Floats, random: np.random.Generator) -> tuple[World, World]:
    """With molecules, and with contact noise of the same mean scatter. Cells meet at random."""
    drawn = cells.sample(_DRAWS, replace=True, weights=chance_of(cells["bearing"]), random_state=random)
    bearing, turn, offset = drawn["bearing"].to_numpy(), drawn["turn"].to_numpy(), random.normal(size=_DRAWS)

    def scatter(turns: Floats) -> float:
        return float(np.abs(wrap(turns - turn_at(curve, bearing))).mean())

    def excess(spread: float) -> float:
        return scatter(turn_at(curve, bearing + spread * offset)) - scatter(turn)

    spread = optimize.brentq(excess, 0, np.pi, rtol=1e-3) if excess(np.pi) > 0 else np.pi
    return (bearing, turn), (bearing, turn_at(curve, bearing + spread * offset))


def _measured(world: World, curve: Floats, error: float, random: np.random.Generator) -> tuple[np.ndarray, Floats]:
    """Each cell's bin of bearings, and its distance from the curve."""
    bearing, turn = (angle + random.normal(0, error, _DRAWS) for angle in world)
    residual = np.sign(wrap(bearing)) * wrap(turn - turn_at(curve, bearing))
    return np.searchsorted(_EDGES, np.abs(wrap(bearing))), residual


def _log_density(seen: tuple[np.ndarray, Floats], example: tuple[np.ndarray, Floats]) -> Floats:
    """Student's t with four degrees of freedom, at the quartiles that `example` has in each bin."""
    quartiles = pd.Series(example[1]).groupby(example[0]).quantile([0.25, 0.5, 0.75]).unstack()
    low, centre, high = quartiles.reindex(range(_EDGES.size + 1)).ffill().bfill().to_numpy()[seen[0]].T
    scale = (high - low) / 1.481 + 1e-9
    return -np.log(scale) - 2.5 * np.log1p(((seen[1] - centre) / scale) ** 2 / 4)


def collisions_needed(pair: tuple[World, World], curve: Floats, error: float, random: np.random.Generator) -> float:
    """The fewest for which a threshold on the summed likelihood ratio names the right world, or NaN."""
    examples = [_measured(world, curve, error, random) for world in pair]
    fresh = (_measured(world, curve, error, random) for world in pair)
    scores = [_log_density(seen, examples[0]) - _log_density(seen, examples[1]) for seen in fresh]
    sums, done = np.zeros((2, _EXPERIMENTS)), 0
    for count in np.unique(np.geomspace(1, MOST_COLLISIONS, 81).round().astype(int)):
        sums += [random.choice(score, (_EXPERIMENTS, count - done)).sum(1) for score in scores]
        if np.quantile(sums[0], MISTAKEN) > np.quantile(sums[1], 1 - MISTAKEN):
            return float(count)
        done = count
    return np.nan


def _draw(canvas: Canvas, panels: np.ndarray, cells: pd.DataFrame, curve: Floats) -> None:
    random, errors = np.random.default_rng(0), np.radians(ERRORS_DEG)
    for index, (copy_number, pool) in enumerate(cells.groupby("copy_number")):
        pools = [pool, *(pool.sample(frac=1, replace=True, random_state=random) for _ in range(_RESAMPLES))]
        pairs = [worlds(resampled, curve, random) for resampled in pools]
        needed = pd.DataFrame([[collisions_needed(pair, curve, error, random) for error in errors] for pair in pairs])
        label, look = (
            style.setting("copy_number", copy_number),
            {"color": style.SERIES[index % 7], "marker": style.MARKERS[index % 7]},
        )
        canvas.points(panels[2], "c", label, ERRORS_DEG, needed.iloc[0], needed.iloc[1:].std(), **look)
        if index:
            continue
        for axes, name, (bearing, turn), title in zip(panels, "ab", pairs[0], ("molecular", "contact"), strict=False):
            x, y = np.degrees([bearing[:300], wrap(turn[:300] - turn_at(curve, bearing[:300]))])
            canvas.line(axes, name, f"{title} noise", x, y, marker=".", markersize=2, linestyle="", color=look["color"])
            axes.set(title=f"{title} noise" + (f", {label}" if name == "a" else ""), xlabel="Bearing (°)")
            axes.set(xlim=(0, 180), ylim=(-60, 60), xticks=range(0, 181, 45))
    panels[0].set_ylabel("Turn, less the noise-free one (°)")
    panels[2].set(xscale="log", yscale="log", ylim=(3, 1.5 * MOST_COLLISIONS), xlim=(0.4, 25))
    panels[2].set(xlabel="Error of each angle (°)", ylabel="Collisions needed")
    plain_ticks(panels[2].xaxis)
    if panels[2].get_legend_handles_labels()[0]:
        panels[2].legend(loc="lower right")


def figure(output: list[Path], curve: Path, noise: Path, cohort: str) -> None:
    """Telling molecular noise from contact noise. (a) Molecules scatter the turn at every bearing. (b) Contacts that
    lie off their bearing, by enough to give the same mean scatter, do so only where the response is steep. (c) The
    collisions, of one cell each, with which 95% of simulated experiments tell the two apart, when bearing and turn are
    each measured with this standard error. Bars are SDs over resampled cells; beyond 10,000 no point is drawn. It is a
    best case: the response and the error are known, and any other noise in the heading would pass for molecular.
    """
    with drawing(output, style.PAGE, 2.5, cohort) as canvas:
        panels = canvas.figure.subplots(1, 3, width_ratios=[1, 1, 1.3])
        for axes, name in zip(panels, "abc", strict=True):
            letter(axes, name)
        try:
            response = curve_through(simulated_cells(curve))
        except InputError:
            panels[1].set_title("No values: too few polarised cells")
            return
        _draw(canvas, panels, simulated_cells(noise, cohort), response)
