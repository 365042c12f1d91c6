"""The wave-pinning equations, forward in time and centred in space (FTCS)."""

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import streams
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching
from cilnoise.model.engines.lattice import (
    FIRST,
    Fields,
    LatticeSimulation,
    binding_at,
    hop_probability,
    record,
    wrap,
)
from cilnoise.model.engines.vectors import NARROW, load, store
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats


@helper
def step(fields: Fields, hops: tuple[float, float], rates: Switching, gain: Floats, p_off: Floats) -> None:
    membrane, cytosol, (membrane_hop, cytosol_hop) = fields.membrane, fields.cytosol, hops
    m_behind, c_behind = load(membrane, FIRST - 1, NARROW), load(cytosol, FIRST - 1, NARROW)
    # Two turns ahead, so that the slow division overlaps the rest.
    p_on, p_next = binding_at(membrane, FIRST, rates), binding_at(membrane, FIRST + NARROW, rates)
    for j in range(FIRST, FIRST + fields.n_bins, NARROW):
        m, c = load(membrane, j, NARROW), load(cytosol, j, NARROW)
        net = p_on * load(gain, j, NARROW) * c - load(p_off, j, NARROW) * m
        p_on = p_next
        if j + 2 * NARROW < FIRST + fields.n_bins:
            p_next = binding_at(membrane, j + 2 * NARROW, rates)
        m = m + membrane_hop * (m_behind - 2 * m + load(membrane, j + 1, NARROW)) + net
        c = c + cytosol_hop * (c_behind - 2 * c + load(cytosol, j + 1, NARROW)) - net
        # Read for the next turn, before this one overwrites their first lane.
        m_behind, c_behind = load(membrane, j + NARROW - 1, NARROW), load(cytosol, j + NARROW - 1, NARROW)
        store(membrane, j, m)
        store(cytosol, j, c)
    wrap(membrane, fields.n_bins)
    wrap(cytosol, fields.n_bins)


@kernel
def advance(
    fields: Fields,
    hops: tuple[float, float],
    rates: Switching,
    stops: NDArray[np.int64],
    gain: Floats,
    p_off: Floats,
    concentration: Floats,
    polarity: Floats,
) -> None:
    for sample in range(stops.size):
        while fields.clock[0] < stops[sample]:
            step(fields, hops, rates, gain, p_off)
            fields.clock[0] += 1
        record(fields, concentration[sample], polarity[sample])


class Simulation(LatticeSimulation):
    def __init__(self, point: Point, stream: int) -> None:
        noise = point.initial_noise * streams.normals(stream, point.n_bins)
        super().__init__(point, noise, np.zeros(point.n_bins))
        self.hops = hop_probability(point.membrane_diffusion, point), hop_probability(point.cytosol_diffusion, point)

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        advance(self.fields, self.hops, self.rates, stops, *self.stimuli(cue, contact), concentration, polarity)
