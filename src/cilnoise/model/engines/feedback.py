"""The binding rate, for compiled code."""

from typing import NamedTuple

from cilnoise.model.engines.compilation import helper
from cilnoise.model.parameters import Point


class Switching(NamedTuple):
    """Probabilities per step, and what turns a bin's content into ρ_m / K_N."""

    basal: float
    feedback: float
    unbinding: float
    hill_exponent: int
    saturation_per_content: float


def switching(point: Point, concentration_per_content: float) -> Switching:
    return Switching(
        point.basal_rate * point.time_step,
        point.feedback_rate * point.time_step,
        point.unbinding_rate * point.time_step,
        point.hill_exponent,
        concentration_per_content / point.saturation,
    )


def concentration_per_molecule(point: Point) -> float:
    """What one molecule in a bin adds to ρ_m / α_N."""
    return 1 / (point.bin_width * point.molecules_per_unit)


@helper
def binding_probability(content: float, rates: Switching) -> float:
    """k_on Δt, before the cue, in a bin with this content."""
    ratio = content * rates.saturation_per_content
    square = ratio * ratio
    # By the exponent's binary digits: pow() would neither vectorise nor be portable.
    power = ratio if rates.hill_exponent & 1 else 1.0
    power *= square if rates.hill_exponent & 2 else 1.0
    power *= square * square if rates.hill_exponent & 4 else 1.0
    return rates.basal + rates.feedback * power / (1.0 + power)
