"""The wave-pinning equations, forward in time and centred in space (FTCS)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import streams
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, binding_probability
from cilnoise.model.engines.lattice import Fields, LatticeSimulation, hop_probability, pad, record
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats


class Stencil(NamedTuple):
    old_membrane: Floats  # with one more bin at each end
    old_cytosol: Floats
    membrane_hop: float
    cytosol_hop: float


@helper
def step(fields: Fields, stencil: Stencil, rates: Switching, cue: Floats, contact: Floats) -> None:
    m, c = stencil.old_membrane, stencil.old_cytosol
    pad(fields.membrane, m)
    pad(fields.cytosol, c)
    for j in range(fields.membrane.size):
        binding = binding_probability(max(m[j + 1], 0.0), rates) * (1 + cue[j]) * c[j + 1]
        net = binding - rates.unbinding * (1 + contact[j]) * m[j + 1]
        fields.membrane[j] = m[j + 1] + stencil.membrane_hop * (m[j] - 2 * m[j + 1] + m[j + 2]) + net
        fields.cytosol[j] = c[j + 1] + stencil.cytosol_hop * (c[j] - 2 * c[j + 1] + c[j + 2]) - net


@kernel
def advance(
    fields: Fields,
    stencil: Stencil,
    rates: Switching,
    stops: NDArray[np.int64],
    cue: Floats,
    contact: Floats,
    concentration: Floats,
    polarity: Floats,
) -> None:
    for sample in range(stops.size):
        while fields.clock[0] < stops[sample]:
            step(fields, stencil, rates, cue, contact)
            fields.clock[0] += 1
        record(fields, concentration[sample], polarity[sample])


class Simulation(LatticeSimulation):
    def __init__(self, point: Point, stream: int) -> None:
        noise = point.initial_noise * streams.normals(stream, point.n_bins)
        super().__init__(point, noise, np.zeros(point.n_bins))
        self.stencil = Stencil(
            np.zeros(point.n_bins + 2),
            np.zeros(point.n_bins + 2),
            hop_probability(point.membrane_diffusion, point),
            hop_probability(point.cytosol_diffusion, point),
        )

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        advance(self.fields, self.stencil, self.rates, stops, cue, contact, concentration, polarity)
