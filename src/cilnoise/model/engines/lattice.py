"""What the engines that keep concentrations on bins have in common."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import portable
from cilnoise.model.engines import centres
from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.feedback import Switching, binding_probability, switching
from cilnoise.model.engines.vectors import NARROW, Vector, aligned_zeros, load, maximum
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

FIRST = NARROW  # where a padded array keeps the first bin


class Fields(NamedTuple):
    """Concentrations in the deterministic model's units, in padded arrays."""

    membrane: Floats
    cytosol: Floats
    directions: Floats  # what a unit of concentration in each bin adds to P / N
    clock: NDArray[np.int64]
    n_bins: int


def hop_probability(diffusion: float, point: Point) -> float:
    """D Δt / Δx²: the share of a bin that passes to each neighbour in a step."""
    return diffusion * point.time_step / (point.bin_width * point.bin_width)


def padded(values: Floats) -> Floats:
    """With room at each end, so that stencils need no wrapping and loops no scalar remainder."""
    room = aligned_zeros(FIRST + values.size + 2 * NARROW)
    room[FIRST:][: values.size] = values
    wrap(room, values.size)
    return room


@helper
def wrap(values: NDArray[np.floating], n_bins: int) -> None:
    """Give each end of a padded array its neighbour on the ring."""
    end = np.uint64(FIRST + n_bins)
    values[FIRST - 1], values[end] = values[end - np.uint64(1)], values[FIRST]


@helper
def binding_at(membrane: Floats, j: int, rates: Switching) -> Vector:
    """k_on Δt, before the cue, from entry j on."""
    return binding_probability(maximum(load(membrane, j, NARROW), 0), rates)


@helper
def record(fields: Fields, concentration: Floats, polarity: Floats) -> None:
    membrane, x, y = fields.membrane[FIRST:], 0.0, 0.0
    for j in range(fields.n_bins):
        concentration[j] = membrane[j]
        x += membrane[j] * fields.directions[j, 0]
        y += membrane[j] * fields.directions[j, 1]
    polarity[0], polarity[1] = x, y


class LatticeSimulation:
    def __init__(self, point: Point, membrane_noise: Floats, cytosol_noise: Floats) -> None:
        """The start is uniform plus the noise, less its mean, so that the total mass is exact."""
        self.n_bins = point.n_bins
        self.sites = centres(point.n_bins, point.length)
        self.updates_per_step = point.n_bins / 5
        self.rates = switching(point, 1.0)
        turns = self.sites / point.length
        initial_cytosol = point.total_concentration - point.initial_membrane
        self.fields = Fields(
            padded(point.initial_membrane + (membrane_noise - portable.total(membrane_noise) / point.n_bins)),
            padded(initial_cytosol + (cytosol_noise - portable.total(cytosol_noise) / point.n_bins)),
            np.column_stack([portable.cos_turns(turns), portable.sin_turns(turns)])
            / (point.n_bins * point.total_concentration),
            np.zeros(1, np.int64),
            point.n_bins,
        )
        self.membrane, self.cytosol = (field[FIRST:][: point.n_bins] for field in self.fields[:2])

    @property
    def step(self) -> int:
        return int(self.fields.clock[0])

    def stimuli(self, cue: Floats, contact: Floats) -> tuple[Floats, Floats]:
        """In padded arrays: the cue's factor on k_on, and k_off Δt under the contact."""
        return padded(1 + cue), padded(self.rates.unbinding * (1 + contact))

    def cytosol_polarity(self) -> Floats:
        return portable.total(self.cytosol[:, None] * self.fields.directions)
