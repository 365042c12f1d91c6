"""What the engines that keep concentrations on bins have in common."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import portable
from cilnoise.model.engines import centres
from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.feedback import switching
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats


class Fields(NamedTuple):
    """Concentrations in the deterministic model's units."""

    membrane: Floats
    cytosol: Floats
    directions: Floats  # what a unit of concentration in each bin adds to P / N
    clock: NDArray[np.int64]


def hop_probability(diffusion: float, point: Point) -> float:
    """D Δt / Δx²: the share of a bin that passes to each neighbour in a step."""
    return diffusion * point.time_step / (point.bin_width * point.bin_width)


@helper
def pad(values: NDArray[np.floating], padded: NDArray[np.floating]) -> None:
    """Copy the ring with a margin at each end, so that stencils need no wrapping."""
    margin = (padded.size - values.size) // 2
    middle = padded[margin:]
    for j in range(values.size):
        middle[j] = values[j]
    for j in range(margin):
        padded[j] = values[values.size - margin + j]
        middle[values.size + j] = values[j]


@helper
def record(fields: Fields, concentration: Floats, polarity: Floats) -> None:
    x = y = 0.0
    for j in range(fields.membrane.size):
        concentration[j] = fields.membrane[j]
        x += fields.membrane[j] * fields.directions[j, 0]
        y += fields.membrane[j] * fields.directions[j, 1]
    polarity[0], polarity[1] = x, y


class LatticeSimulation:
    def __init__(self, point: Point, membrane_noise: Floats, cytosol_noise: Floats) -> None:
        """The start is uniform plus the noise, less its mean, so that the total mass is exact."""
        self.n_bins = point.n_bins
        self.sites = centres(point.n_bins, point.length)
        self.updates_per_step = point.n_bins / 2
        self.rates = switching(point, 1.0)
        turns = self.sites / point.length
        initial_cytosol = point.total_concentration - point.initial_membrane
        self.fields = Fields(
            point.initial_membrane + (membrane_noise - portable.total(membrane_noise) / point.n_bins),
            initial_cytosol + (cytosol_noise - portable.total(cytosol_noise) / point.n_bins),
            np.column_stack([portable.cos_turns(turns), portable.sin_turns(turns)])
            / (point.n_bins * point.total_concentration),
            np.zeros(1, np.int64),
        )

    @property
    def step(self) -> int:
        return int(self.fields.clock[0])

    def cytosol_polarity(self) -> Floats:
        return portable.total(self.fields.cytosol[:, None] * self.fields.directions)
