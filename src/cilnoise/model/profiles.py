"""Contact profiles: by how much a contact raises the unbinding rate around the ring."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cilnoise.model import portable
from cilnoise.model.portable import Floats


def ring_distance(x: Floats, centre: float, length: float) -> Floats:
    """The shortest signed distance from `centre`."""
    offset = x - centre
    return offset - length * np.rint(offset / length)


def smooth_box(distance: Floats, half_width: float, edge_width: float) -> Floats:
    """S(d + σ) S(σ − d), where S(u) = [1 + tanh(u / ω)] / 2 = 1 / [1 + exp(−2u / ω)]."""
    rising = 1 / (1 + portable.exp(-2 * (half_width + distance) / edge_width))
    falling = 1 / (1 + portable.exp(-2 * (half_width - distance) / edge_width))
    return rising * falling


def inhibitor_range(point: Any) -> float:
    """λ of Appendix D."""
    return math.sqrt(point.inhibitor_diffusion / point.inhibitor_decay)


def local(distance: Floats, point: Any) -> Floats:
    """c(x) / c₀."""
    return smooth_box(distance, point.half_width, point.edge_width)


def diffusive(distance: Floats, point: Any) -> Floats:
    """I(x) / c₀, with cosh and sinh multiplied out so that a short range cannot overflow."""
    to_near_edge = np.abs(distance) - point.half_width
    near = portable.exp(-np.abs(to_near_edge) / inhibitor_range(point)) / 2
    far = portable.exp(-(np.abs(distance) + point.half_width) / inhibitor_range(point)) / 2
    return np.where(to_near_edge < 0, 1 - near - far, near - far)


# Each takes the distance from the contact's centre and a Point, and stays between 0 and 1.
PROFILES: dict[str, Callable[[Floats, Any], Floats]] = {"local": local, "diffusive": diffusive}


def contact(x: Floats, centre: float, point: Any) -> Floats:
    return point.strength * PROFILES[point.profile](ring_distance(x, centre, point.length), point)


def cue(x: Floats, point: Any) -> Floats:
    distance = ring_distance(x, point.cue_centre, point.length)
    return point.cue_strength * smooth_box(distance, point.cue_half_width, point.cue_edge_width)
