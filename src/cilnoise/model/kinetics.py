"""The reaction terms on their own: the binding rate, and the two plateaus of a pinned wave."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cilnoise.errors import InputError
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats, total

_ROUNDS = 8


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


def _kinetics_of(point: Point) -> Point:
    """Only what the plateaus depend on, so that points share one search."""
    names = ("basal_rate", "feedback_rate", "unbinding_rate", "saturation", "hill_exponent")
    return Point(**{name: getattr(point, name) for name in names})


@lru_cache(maxsize=256)
@np.errstate(all="ignore")  # an overflow shows as a search that does not converge
def _search(point: Point, rounds: int) -> tuple[Plateaus | None, bool]:
    """Bisect for the cytosol level in rounds of 30 halvings. Also says whether that converged."""
    if point.unbinding_rate == 0 or point.feedback_rate == 0:
        return None, True
    grid = np.arange(1, 8001) / 8000
    membrane = 40 * point.saturation * grid * grid  # denser toward zero, where the low plateau lies
    binding, unbinding = binding_rate(membrane, point), point.unbinding_rate * membrane
    balancing_cytosol = unbinding / binding
    unstable = np.flatnonzero(np.diff(balancing_cytosol) < 0)
    if unstable.size == 0:
        return None, True
    first, last = unstable[0], unstable[-1] + 1
    least, most = balancing_cytosol[last], balancing_cytosol[first]  # up to 10³⁷ apart without basal binding
    for halvings in range(1, 30 * rounds + 1):
        cytosol = (least + most) / 2
        low = np.searchsorted(balancing_cytosol[:first], cytosol)
        high = min(last + np.searchsorted(balancing_cytosol[last:], cytosol), grid.size - 1)
        net_binding = total(((binding * cytosol - unbinding) * grid)[low : high + 1])
        least, most = (least, cytosol) if net_binding > 0 else (cytosol, most)
        converged = bool(most - least < 1e-3 * least)  # as fine as the grid is at the high plateau
        if converged and halvings % 30 == 0:
            break
    return Plateaus(float(membrane[low]), float(membrane[high]), float(cytosol)), converged


def plateaus(point: Point) -> Plateaus | None:
    """Maxwell's construction: the cytosol level at which the net binding between the plateaus sums to zero.

    None if no cytosol level has two stable membrane states.
    """
    found, converged = _search(_kinetics_of(point), _ROUNDS)
    if not converged:
        raise InputError(
            f"the search for the plateaus of a peak does not converge with feedback_rate = {point.feedback_rate:g} "
            f"and unbinding_rate = {point.unbinding_rate:g}. Use rates that are closer together."
        )
    return found


def _midway(found: Plateaus | None) -> float:
    return float(f"{(found.low + found.high) / 2:.2g}") if found else np.inf


def peak_threshold(point: Point) -> float:
    """Midway between the plateaus, to two digits. Infinite where the kinetics allow no peak."""
    return _midway(plateaus(point))


def first_release_miscounted_peaks(point: Point) -> bool:
    """Whether its rows of this point are wrong: it took the first round of the search, converged or not."""
    if point.basal_rate >= 1e-5 * point.feedback_rate:  # then one round is always enough
        return False
    first, last = (_search(_kinetics_of(point), rounds)[0] for rounds in (1, _ROUNDS))
    return _midway(first) != _midway(last)
