"""The binding rate, for compiled code."""

from typing import Any, NamedTuple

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
def binding_probability(content: Any, rates: Switching) -> Any:
    """k_on Δt, before the cue, in a bin with this content, or in a vector of bins."""
    ratio = content * rates.saturation_per_content
    power = square = ratio * ratio
    exponent = rates.hill_exponent
    if exponent != 2:  # by its binary digits, since pow() is not portable
        power = ratio if exponent & 1 else 0 * ratio + 1
        power = power * square if exponent & 2 else power
        power = power * (square * square) if exponent & 4 else power
    return rates.basal + rates.feedback * power / (1 + power)
