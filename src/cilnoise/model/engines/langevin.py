"""The chemical Langevin equation on the bins. Its cost does not depend on N.

Every random term moves mass from one place to another, so the total is conserved. A bin may go negative.
It is left so, because clipping would add mass to the back of the cell: it counts as empty in the feedback
and in the size of the noise, and the linear terms pull it back.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import float32, float64
from numpy.typing import NDArray

from cilnoise.model import portable, streams
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, concentration_per_molecule
from cilnoise.model.engines.lattice import (
    FIRST,
    Fields,
    LatticeSimulation,
    binding_at,
    hop_probability,
    padded,
    record,
    wrap,
)
from cilnoise.model.engines.randomness import BLOCK, NORMALS_AT_ONCE, fill_normals, fill_words, new_generator
from cilnoise.model.engines.vectors import (
    NARROW,
    WIDE,
    aligned_zeros,
    convert,
    full,
    load,
    maximum,
    round_up,
    sqrt,
    store,
)
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

Singles = NDArray[np.float32]
_SMALLEST_WEIGHT = 1e-7  # of a filter's central weight; beyond that the filter is cut off


class Work(NamedTuple):
    generator: NDArray[np.uint64]
    words: NDArray[np.uint64]
    bits: NDArray[np.uint32]  # the same memory as `words`
    normals: Singles  # for membrane diffusion, cytosolic diffusion and switching, in that order
    membrane_flux: Floats  # from each bin to the next, in padded arrays
    cytosol_flux: Singles  # filtered in single precision, at twice the speed: any flux conserves mass
    drift: Singles  # what the filters take, with a margin at each end
    shots: Singles
    margin: int
    drift_filter: Singles  # weights at distances 0, 1, 2, …
    shot_filter: Singles
    membrane_hop: float
    molecule: float  # one molecule in a bin, as a concentration


@lru_cache(maxsize=4)
def cytosol_filters(n_bins: int, hop: float) -> tuple[Floats, Floats]:
    """Filters that make a flux do the exact diffusion of one step, however long.

    A Fourier mode with Laplacian −q decays by K = exp(−hop · q), and gains noise of variance c (1 − K²).
    Taking a flux's divergence supplies a factor q to the first, and to the variance of the second.
    """
    modes = np.arange(n_bins)
    q = 2 - 2 * portable.cos_turns(modes[1:] / n_bins)
    decay = portable.exp(-hop * q)
    drift = np.append(hop, (1 - decay) / q)
    shots = np.sqrt(np.append(2 * hop, (1 - decay * decay) / q))
    waves = portable.cos_turns(np.outer(modes, modes[: n_bins // 2 + 1]) % n_bins / n_bins)
    weights = np.array([portable.total(gain[:, None] * waves) / n_bins for gain in (drift, shots)])
    # Each weight is applied on both sides, which reaches the bin itself, and the opposite one, twice.
    weights[:, [0] if n_bins % 2 else [0, -1]] /= 2
    reach = np.flatnonzero((np.abs(weights) >= _SMALLEST_WEIGHT * weights[:, :1]).any(axis=0))[-1]
    return weights[0, : reach + 1], weights[1, : reach + 1]


@helper
def start_fluxes(fields: Fields, work: Work) -> None:
    """Each diffusion takes a Gaussian for each boundary between bins."""
    for k in range(0, fields.n_bins, NARROW):
        j = FIRST + k
        here, ahead = load(fields.membrane, j, NARROW), load(fields.membrane, j + 1, NARROW)
        variance = work.membrane_hop * (maximum(here, 0) + maximum(ahead, 0)) * work.molecule
        noise = sqrt(convert(variance, float32)) * load(work.normals, k, NARROW)
        store(work.membrane_flux, j, work.membrane_hop * (here - ahead) + convert(noise, float64))
    for k in range(0, fields.n_bins, NARROW):
        j = FIRST + k
        here, ahead = load(fields.cytosol, j, NARROW), load(fields.cytosol, j + 1, NARROW)
        variance = maximum(here + ahead, 0) / 2 * work.molecule
        store(work.drift, work.margin + k, convert(here - ahead, float32))
        store(
            work.shots,
            work.margin + k,
            sqrt(convert(variance, float32)) * load(work.normals, fields.n_bins + k, NARROW),
        )
    wrap(work.membrane_flux, fields.n_bins)


@helper
def fill_margins(values: Singles, margin: int, n_bins: int) -> None:
    for k in range(0, margin, NARROW):
        store(values, margin + n_bins + k, load(values, margin + k, NARROW))
        store(values, k, load(values, n_bins + k, NARROW))


def _filter_of(lanes: int) -> Callable[[Work, int], None]:
    @helper
    def filter_bins(work: Work, first: int) -> None:
        j, flux = work.margin + first, full(lanes, float32(0))
        for distance in range(work.drift_filter.size):
            drift = load(work.drift, j - distance, lanes) + load(work.drift, j + distance, lanes)
            shots = load(work.shots, j - distance, lanes) + load(work.shots, j + distance, lanes)
            flux = flux + (work.drift_filter[distance] * drift + work.shot_filter[distance] * shots)
        store(work.cytosol_flux, FIRST + first, flux)

    return filter_bins


filter_wide, filter_narrow = _filter_of(WIDE), _filter_of(NARROW)


@helper
def filter_cytosol_flux(work: Work, n_bins: int) -> None:
    fill_margins(work.drift, work.margin, n_bins)
    fill_margins(work.shots, work.margin, n_bins)
    whole = n_bins - n_bins % WIDE
    for first in range(0, whole, WIDE):
        filter_wide(work, first)
    for first in range(whole, n_bins, NARROW):
        filter_narrow(work, first)
    wrap(work.cytosol_flux, n_bins)


@helper
def diffuse_and_switch(fields: Fields, work: Work, rates: Switching, gain: Floats, p_offs: Floats) -> None:
    """Switching takes one Gaussian for each bin, with the variance of the two binomial counts that it stands for."""
    # As for the particles, k_on comes from the density before diffusion. A turn ahead, its division overlaps the rest.
    p_next = binding_at(fields.membrane, FIRST, rates)
    for k in range(0, fields.n_bins, NARROW):
        j = FIRST + k
        entering, leaving = load(work.membrane_flux, j - 1, NARROW), load(work.membrane_flux, j, NARROW)
        membrane = load(fields.membrane, j, NARROW) + (entering - leaving)
        entering = convert(load(work.cytosol_flux, j - 1, NARROW), float64)
        leaving = convert(load(work.cytosol_flux, j, NARROW), float64)
        cytosol = load(fields.cytosol, j, NARROW) + (entering - leaving)

        p_on, p_off = p_next * load(gain, j, NARROW), load(p_offs, j, NARROW)
        p_next = binding_at(fields.membrane, j + NARROW, rates)
        binding, unbinding = p_on * cytosol, p_off * membrane
        variance = (maximum(binding * (1 - p_on), 0) + maximum(unbinding * (1 - p_off), 0)) * work.molecule
        noise = sqrt(convert(variance, float32)) * load(work.normals, 2 * fields.n_bins + k, NARROW)
        net = binding - unbinding + convert(noise, float64)
        store(fields.membrane, j, membrane + net)
        store(fields.cytosol, j, cytosol - net)
    wrap(fields.membrane, fields.n_bins)
    wrap(fields.cytosol, fields.n_bins)


@kernel
def advance(
    fields: Fields,
    work: Work,
    rates: Switching,
    stops: NDArray[np.int64],
    gain: Floats,
    p_off: Floats,
    concentration: Floats,
    polarity: Floats,
) -> None:
    for sample in range(stops.size):
        while fields.clock[0] < stops[sample]:
            fill_words(work.generator, work.words, work.words.size)
            fill_normals(work.bits, work.normals[:-NARROW])
            start_fluxes(fields, work)
            filter_cytosol_flux(work, fields.n_bins)
            diffuse_and_switch(fields, work, rates, gain, p_off)
            fields.clock[0] += 1
        record(fields, concentration[sample], polarity[sample])


class Simulation(LatticeSimulation):
    def __init__(self, point: Point, stream: int) -> None:
        n, molecule = point.n_bins, concentration_per_molecule(point)
        # Molecules placed at random leave each bin with a variance equal to its mean count.
        noise = streams.normals(stream, 2 * n).reshape(2, n)
        super().__init__(
            point,
            math.sqrt(point.initial_membrane * molecule) * noise[0],
            math.sqrt((point.total_concentration - point.initial_membrane) * molecule) * noise[1],
        )
        drift_filter, shot_filter = cytosol_filters(n, hop_probability(point.cytosol_diffusion, point))
        self.updates_per_step *= 1 + drift_filter.size / 10
        words = aligned_zeros(round_up(math.ceil(1.5 * n), BLOCK), np.uint64)
        margin, filtered = round_up(drift_filter.size - 1, NARROW), round_up(n, NARROW)
        self.work = Work(
            generator=new_generator(stream),
            words=words,
            bits=words.view(np.uint32),
            normals=aligned_zeros(round_up(3 * n, NORMALS_AT_ONCE) + NARROW, float32),
            membrane_flux=padded(np.zeros(n)),
            cytosol_flux=aligned_zeros(FIRST + filtered + 1, float32),
            drift=aligned_zeros(filtered + 2 * margin, float32),
            shots=aligned_zeros(filtered + 2 * margin, float32),
            margin=margin,
            drift_filter=drift_filter.astype(np.float32),
            shot_filter=shot_filter.astype(np.float32),
            membrane_hop=hop_probability(point.membrane_diffusion, point),
            molecule=molecule,
        )

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        advance(self.fields, self.work, self.rates, stops, *self.stimuli(cue, contact), concentration, polarity)
