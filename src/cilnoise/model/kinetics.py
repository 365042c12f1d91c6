"""The reaction terms on their own: the binding rate, and the two plateaus of a pinned wave."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats, total


class Plateaus(NamedTuple):
    """Concentrations at which a front stands still, in the deterministic model's units."""

    low: float
    high: float
    cytosol: float


def binding_rate(membrane: Floats, point: Point) -> Floats:
    """k_on for a membrane concentration ρ_m / α_N."""
    power = np.ones_like(membrane)
    for _ in range(point.hill_exponent):
        power = power * (membrane / point.saturation)
    return point.basal_rate + point.feedback_rate * power / (1 + power)


@lru_cache(maxsize=16)
def plateaus(point: Point) -> Plateaus | None:
    """Maxwell's construction: the cytosol level at which the net binding between the plateaus sums to zero.

    None if no cytosol level has two stable membrane states.
    """
    if point.unbinding_rate == 0 or point.feedback_rate == 0:
        return None
    grid = np.arange(1, 8001) / 8000
    membrane = 40 * point.saturation * grid * grid  # denser toward zero, where the low plateau lies
    binding, unbinding = binding_rate(membrane, point), point.unbinding_rate * membrane
    balancing_cytosol = unbinding / binding
    unstable = np.flatnonzero(np.diff(balancing_cytosol) < 0)
    if unstable.size == 0:
        return None
    first, last = unstable[0], unstable[-1] + 1
    least, most = balancing_cytosol[last], balancing_cytosol[first]
    for _ in range(30):
        cytosol = (least + most) / 2
        low = np.searchsorted(balancing_cytosol[:first], cytosol)
        high = min(last + np.searchsorted(balancing_cytosol[last:], cytosol), grid.size - 1)
        net_binding = total(((binding * cytosol - unbinding) * grid)[low : high + 1])
        least, most = (least, cytosol) if net_binding > 0 else (cytosol, most)
    return Plateaus(float(membrane[low]), float(membrane[high]), float(cytosol))


def peak_threshold(point: Point) -> float:
    """Midway between the plateaus, to two digits. Infinite where the kinetics allow no peak."""
    found = plateaus(point)
    return float(f"{(found.low + found.high) / 2:.2g}") if found else np.inf
