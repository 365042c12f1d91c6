"""Our measurements of what the paper claims, taken only at the paper's own parameter values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model import profiles
from cilnoise.model.parameters import Point
from cilnoise.paper.tables import fits
from cilnoise.statistics import regression
from cilnoise.statistics.estimates import UNKNOWN, Estimate
from cilnoise.sweeps.cells import in_cohort
from cilnoise.sweeps.entries import Entry


class NotTestable(Exception):
    """The run has nothing to test this claim on."""


def share(successes: np.ndarray) -> Estimate:
    """With Agresti and Coull's error, which does not vanish when all cells or none succeed."""
    if successes.size == 0:
        return UNKNOWN
    shrunk = (successes.sum() + 2) / (successes.size + 4)
    return Estimate(float(successes.mean()), math.sqrt(shrunk * (1 - shrunk) / (successes.size + 4)))


def ratio(above: Estimate, below: Estimate) -> Estimate:
    if not below.value:
        return UNKNOWN
    value = above.value / below.value
    return Estimate(value, math.hypot(above.error, value * below.error) / abs(below.value))


def exact(value: float) -> Estimate:
    return Estimate(value, 0.0)


def area(profile: str, half_width: float) -> float:
    point = Point.parse({"profile": profile, "half_width": half_width})
    x = np.linspace(0, point.length, 4001)
    return float(np.trapezoid(profiles.contact(x, point.length / 2, point), x))


@dataclass(frozen=True)
class Evidence:
    entries: Sequence[Entry]
    concentrations: pd.DataFrame
    cohort: str

    def at(self, **values: Any) -> Entry:
        wanted = Point.parse(values).id
        for entry in self.entries:
            if entry.point.id == wanted:
                return entry
        raise NotTestable("This run lacks the paper's point.")

    def along(self, sweep: str, name: str, low: float, high: float, **fixed: Any) -> list[Entry]:
        """A sweep's points from `low` to `high`. Both ends must be there, and all else as in the paper."""
        base = Point.parse(fixed)
        found = {
            value: entry
            for entry in self.entries
            if entry.sweep == sweep and low <= (value := getattr(entry.point, name)) <= high
            if entry.point.id == replace(base, **{name: value}).id
        }
        if not {low, high} <= found.keys():
            raise NotTestable("This run does not cover the paper's range.")
        return [found[value] for value in sorted(found)]

    def turn(self, **values: Any) -> Estimate:
        return self.at(**values).turns(self.cohort).estimate

    def statistic(self, name: str, **values: Any) -> Estimate:
        return self.at(**values).statistic(self.cohort, name)

    def turns(self, entries: Sequence[Entry]) -> list[Estimate]:
        return [entry.turns(self.cohort).estimate for entry in entries]

    def snrs(self, entries: Sequence[Entry]) -> list[Estimate]:
        return [entry.statistic(self.cohort, "snr") for entry in entries]

    def cell_turns(self, **values: Any) -> np.ndarray:
        return self.at(**values).turns(self.cohort).values

    def diffusion_fit(self, name: str, above: int = 0) -> Estimate:
        entries = self.along("paper_diffusion", "copy_number", 5000, 25000, strength=0)
        fit = fits.fit_diffusion([entry for entry in entries if entry.point.copy_number > above], self.cohort)
        return Estimate(fit[name], fit[f"{name}_se"])

    def diffusion(self, copy_number: float) -> Estimate:
        """As the paper derives it: from the linear fit."""
        return self.diffusion_fit("a").times(1 / copy_number)

    def persistence_hours(self, copy_number: float) -> Estimate:
        return ratio(exact(1 / 3600), self.diffusion(copy_number))

    def intercept(self, lowest: int) -> Estimate:
        fit = fits.fit_turn(self.along("paper_copy_number", "copy_number", lowest, 10**5), self.cohort)
        return Estimate(fit["intercept"], fit["intercept_se"])

    def excess_over_deterministic(self, entries: Sequence[Entry]) -> Estimate:
        """The plain mean over distinct points."""
        distinct = {entry.point.id: entry for entry in entries}.values()
        gaps = [entry.turns(self.cohort).estimate.minus(entry.deterministic_turn()) for entry in distinct]
        return reduce(Estimate.plus, gaps).times(1 / len(gaps))

    def drift_with_time_step(self, of_snr: bool) -> Estimate:
        """The fitted change from Δt = 0.001 to 0.1 s, relative to the value at 0.01 s."""
        entries = self.along("paper_time_step", "dt", 0.001, 0.1)
        if of_snr:
            values, errors = np.array([(snr.value, snr.error) for snr in self.snrs(entries)]).T
            if not (errors > 0).all():
                return UNKNOWN
            decades = np.log10([entry.point.dt for entry in entries]) + 2
            (slope, level), covariance = np.polyfit(decades, values, 1, w=1 / errors, cov="unscaled")
            return Estimate(slope, math.sqrt(covariance[0, 0])).times(2 / level)
        line = regression.fit([(100 * e.point.dt, e.turns(self.cohort)) for e in entries], "logarithm", "cells")
        return line.slope.times(2 / line.intercept.value)

    def lasting_peak_share(self, copy_number: int) -> Estimate:
        """Free cells with one peak both at t₀ and in the averaging window."""
        cells = self.at(strength=0, copy_number=copy_number).cells
        cells = cells[in_cohort(cells, self.cohort)]
        return share(((cells["peaks_at_contact"] == 1) & (cells["peaks_after"] == 1)).to_numpy())

    def concentration(self, quantity: str) -> Estimate:
        row = self.concentrations.set_index("quantity").loc[quantity]
        if row["source"] == "stand-in":
            raise NotTestable("It needs the measured volumes; see volumes_csv.")
        if row["source"] == "model":
            self.at()  # the simulated cell must be the paper's
        return Estimate(row["value"], row["error"])
