"""The paper's loop, to be read beside its section II: every molecule moves and may switch at every step."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import portable
from cilnoise.model.engines import SITES, centres
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, binding_probability, concentration_per_molecule, switching
from cilnoise.model.engines.ring import RING, polarity_vector
from cilnoise.model.engines.vectors import WIDE
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats


class State(NamedTuple):
    x: Floats  # each molecule's position, as a fraction of L
    bound: NDArray[np.bool_]
    counts: NDArray[np.int64]  # n_j: bound molecules in each bin
    p_on: Floats  # in each bin
    scratch: NDArray[np.uint32]
    clock: NDArray[np.int64]
    membrane_step: float  # √(2 D_m Δt) / L
    cytosol_step: float
    concentration_per_molecule: float


@helper
def count_bound(cell: State) -> None:
    cell.counts[:] = 0
    for k in range(cell.x.size):
        cell.counts[int(cell.x[k] * cell.counts.size)] += cell.bound[k]


@helper
def step(cell: State, rates: Switching, cue: Floats, contact: Floats, random: np.random.Generator) -> None:
    # The density at the end of the last step sets k_on for this one.
    for j in range(cell.counts.size):
        cell.p_on[j] = binding_probability(cell.counts[j], rates)

    for k in range(cell.x.size):
        # (i) Brownian motion on the ring
        x = cell.x[k] + (cell.membrane_step if cell.bound[k] else cell.cytosol_step) * random.standard_normal()
        x = min(x - np.floor(x), 1 - 2.0**-53)  # a tiny negative x would round up to 1
        cell.x[k] = x

        # (ii) exchange between membrane and cytosol
        if cell.bound[k]:
            probability = rates.unbinding * (1 + contact[int(x * SITES)])
        else:
            probability = cell.p_on[int(x * cell.counts.size)] * (1 + cue[int(x * SITES)])
        if random.random() < probability:
            cell.bound[k] = not cell.bound[k]

    count_bound(cell)


@helper
def record(cell: State, concentration: Floats, polarity: Floats) -> None:
    for j in range(cell.counts.size):
        concentration[j] = cell.counts[j] * cell.concentration_per_molecule
    n_bound = 0
    for k in range(cell.x.size):
        cell.scratch[n_bound] = np.uint32(cell.x[k] * RING)
        n_bound += cell.bound[k]
    x, y = polarity_vector(cell.scratch, n_bound)
    polarity[0], polarity[1] = x / cell.x.size, y / cell.x.size


@kernel
def advance(
    cell: State,
    rates: Switching,
    random: np.random.Generator,
    stops: NDArray[np.int64],
    cue: Floats,
    contact: Floats,
    concentration: Floats,
    polarity: Floats,
) -> None:
    count_bound(cell)
    for sample in range(stops.size):
        while cell.clock[0] < stops[sample]:
            step(cell, rates, cue, contact, random)
            cell.clock[0] += 1
        record(cell, concentration[sample], polarity[sample])


class Simulation:
    def __init__(self, point: Point, stream: int) -> None:
        n = point.copy_number
        self.n_bins = point.n_bins
        self.sites = centres(SITES, point.length)
        self.updates_per_step = float(n + point.n_bins)
        self.random = np.random.Generator(np.random.PCG64(stream))
        self.rates = switching(point, concentration_per_molecule(point))
        self.state = State(
            x=self.random.random(n),
            bound=np.arange(n) < round(n * point.initial_membrane / point.total_concentration),
            counts=np.zeros(point.n_bins, np.int64),
            p_on=np.zeros(point.n_bins),
            scratch=np.zeros(n + WIDE, np.uint32),
            clock=np.zeros(1, np.int64),
            membrane_step=math.sqrt(2 * point.membrane_diffusion * point.dt) / point.length,
            cytosol_step=math.sqrt(2 * point.cytosol_diffusion * point.dt) / point.length,
            concentration_per_molecule=concentration_per_molecule(point),
        )

    @property
    def step(self) -> int:
        return int(self.state.clock[0])

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        advance(self.state, self.rates, self.random, stops, cue, contact, concentration, polarity)

    def cytosol_polarity(self) -> Floats:
        # Rounded as in `record`, which hides the last bit of the C library's log in Gaussian tails.
        x = np.floor(self.state.x[~self.state.bound] * RING) / RING
        return np.array([math.fsum(portable.cos_turns(x)), math.fsum(portable.sin_turns(x))]) / self.state.x.size
