"""The quantities that test the paper's statements in words."""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from cilnoise.model import profiles
from cilnoise.model.parameters import Point
from cilnoise.paper.evidence import Evidence, NotTestable
from cilnoise.paper.procedures import mean_of
from cilnoise.paper.tables.accelerations import directions
from cilnoise.statistics.estimates import UNKNOWN, Estimate
from cilnoise.statistics.jackknife import MIN_FOR_TRUST
from cilnoise.statistics.samples import Sample, share, wrap
from cilnoise.statistics.verdicts import Measured, average, weighted_sum
from cilnoise.sweeps.entries import Entry

Statistic = Callable[[Entry], Estimate]
# The ranges of Figs 8 and 9.
RANGES = {"asymmetry": (1, 9), "strength": (0.05, 3), "half_width": (0.25, 5), "duration": (5, 240)}


def exact(value: float) -> Estimate:
    return Estimate(value, 0.0)


def series(run: Evidence, statistic: Statistic, name: str, *ends: float, **fixed: Any) -> dict[float, Estimate]:
    return {x: statistic(entry) for x, entry in run.along(name, *(ends or RANGES[name]), **fixed).items()}


def change(statistic: Statistic, start: Entry, end: Entry) -> Estimate:
    """As a share of where it starts."""
    return statistic(end).over(statistic(start)).minus(exact(1))


def between_quartiles(turns: Sample) -> Estimate:
    if turns.n < MIN_FOR_TRUST:
        return UNKNOWN
    low, high = turns.quantiles(0.25, 0.75)
    redrawn = np.ptp(np.quantile(turns.draws(turns.n, 400), (0.25, 0.75), axis=1), axis=0)
    return Estimate(high - low, float(redrawn.std()))


def changes_in_width(run: Evidence, name: str, low: float, high: float) -> list[Estimate]:
    def width(entry: Entry) -> Estimate:
        return run.sd(entry) if run.width == "SD" else between_quartiles(run.turns(entry))

    return [change(width, run.at(), entry) for entry in run.along(name, low, high).values() if entry is not run.at()]


def steps_between(values: Mapping[float, Estimate]) -> list[Estimate]:
    return [later.minus(earlier) for earlier, later in combinations(values.values(), 2)]


def late_slope(run: Evidence) -> Estimate:
    """Of the mean turn against c₀, as a share of the early slope."""
    turns = {strength: run.turn(run.at(strength=strength)) for strength in (0.05, 0.5, 1, 3)}
    early, late = (turns[high].minus(turns[low]).times(1 / (high - low)) for low, high in ((0.05, 0.5), (1, 3)))
    return late.over(early)


def excess_by_panel(run: Evidence) -> list[Estimate]:
    return [average(list(series(run, run.excess, name).values())) for name in RANGES]


def lead_of_widest_gap(run: Evidence) -> list[Estimate]:
    """The largest gap to the deterministic turn at σ = 3 to 4, less the gap at each other σ."""
    gaps = {x: gap.times(np.sign(gap.value)) for x, gap in series(run, run.excess, "half_width").items()}
    inside = [gaps.pop(x) for x in list(gaps) if 3 <= x <= 4]
    widest = max(inside, key=lambda gap: gap.value, default=UNKNOWN)
    return [widest.minus(gap) for gap in gaps.values()]


def peaks_over_gap(turns: Sample) -> list[Estimate]:
    """For a band on each side of zero, its share of the cells less that of an equal band around zero."""
    angles = wrap(turns.values)
    band = np.rint(angles / np.median(np.abs(angles))) if turns.n else angles
    return [Sample(1.0 * (band == side) - (band == 0)).estimate for side in (-1, 1)]


def share_turning_away(run: Evidence, entry: Entry) -> Measured:
    away = run.turns(entry).mapped(lambda turns: (turns > 0).astype(np.float64))
    return Measured(share(away.values), mean_of(run, away, entry).repeats)


def overlap(run: Evidence, entry: Entry) -> Estimate:
    """The shares of both kinds of cell that end nearer the other kind's median heading than their own."""

    def mistaken(own: Sample, other: Sample) -> Estimate:
        return share(np.cos(own.values - other.quantiles(0.5)[0]) > np.cos(own.values - own.quantiles(0.5)[0]))

    contact, control = run.turns(entry), run.control(entry)
    return mistaken(contact, control).plus(mistaken(control, contact))


def lasting_peak_share(run: Evidence, copy_number: int) -> Estimate:
    """Free cells with one peak both at t₀ and in the averaging window."""
    cells = run.cells(run.at(strength=0, copy_number=copy_number))
    return share(((cells["peaks_at_contact"] == 1) & (cells["peaks_after"] == 1)).to_numpy())


def backward_share(run: Evidence, entry: Entry) -> Estimate:
    """At constant speed no acceleration can point forward, so the test is the nearer half of those that remain."""
    return share(np.abs(directions(run.cells(entry)) - 180) < 45)


def acceleration_sd(run: Evidence, entry: Entry) -> Estimate:
    return run.tamed(Sample(directions(run.cells(entry)))).spread


def drift_with_time_step(run: Evidence, statistic: Statistic) -> Estimate:
    """From Δt = 0.001 to 0.1 s, by a line in Δt that weighs points by their cells, as a share of the usual value."""
    entries = run.along("dt", 0.001, 0.1)
    dt, cells = np.array([(step, len(entry.cells)) for step, entry in entries.items()]).T
    levers = cells * (dt - np.average(dt, weights=cells))
    drift = weighted_sum(list(map(statistic, entries.values())), np.ptp(dt) * levers / (levers @ dt))
    return drift.over(statistic(run.at()))


def area(profile: str, half_width: float) -> float:
    point = Point.parse({"profile": profile, "half_width": half_width})
    x = np.linspace(0, point.length, 4001)
    return float(np.trapezoid(profiles.contact(x, point.length / 2, point), x))


def concentration(run: Evidence, quantity: str) -> Measured:
    row = run.concentrations.set_index("quantity").loc[quantity]
    if row["source"] == "stand-in":
        raise NotTestable("It needs the measured volumes; see volumes_csv.")
    if row["source"] == "model":
        run.at()  # the simulated cell must be the paper's
    return Measured(Estimate(row["value"], row["error"]))
