"""The chemical Langevin equation on the bins. Its cost does not depend on N.

Every random term moves mass from one place to another, so the total is conserved. A bin may go negative.
It is left so, because clipping would add mass to the back of the cell: it counts as empty in the feedback
and in the size of the noise, and the linear terms pull it back.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cilnoise.model import portable, streams
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, binding_probability, concentration_per_molecule
from cilnoise.model.engines.lattice import Fields, LatticeSimulation, hop_probability, pad, record
from cilnoise.model.engines.randomness import BLOCK, fill_normals, fill_words, new_generator
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

Singles = NDArray[np.float32]
_VECTOR = 64  # arrays are rounded up to this, so that no loop ends in slow scalar steps
_SMALLEST_WEIGHT = 1e-7  # of a filter's central weight; beyond that the filter is cut off


class Work(NamedTuple):
    generator: NDArray[np.uint64]
    words: NDArray[np.uint64]
    bits: NDArray[np.uint32]  # the same memory as `words`
    normals: Singles  # for membrane diffusion, cytosolic diffusion and switching, in that order
    p_on: Floats
    flux: Floats  # from each bin to the next
    neighbours: Floats  # a field with one more bin at each end
    # The cytosol's flux is filtered in single precision, at twice the speed. Any flux conserves mass.
    drift: Singles
    shots: Singles
    padded_drift: Singles  # with the filters' reach at each end
    padded_shots: Singles
    filtered: Singles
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
def apply_flux(field: Floats, work: Work) -> None:
    pad(work.flux, work.neighbours)
    for j in range(field.size):
        field[j] += work.neighbours[j] - work.neighbours[j + 1]


@helper
def diffuse_membrane(membrane: Floats, work: Work, normals: Singles) -> None:
    """One Gaussian for each boundary between bins."""
    pad(membrane, work.neighbours)
    for j in range(membrane.size):
        here, ahead = work.neighbours[j + 1], work.neighbours[j + 2]
        variance = work.membrane_hop * (max(here, 0.0) + max(ahead, 0.0)) * work.molecule
        work.flux[j] = work.membrane_hop * (here - ahead) + np.sqrt(np.float32(variance)) * normals[j]
    apply_flux(membrane, work)


@helper
def filter_into_flux(work: Work) -> None:
    reach = work.drift_filter.size - 1
    pad(work.drift, work.padded_drift[: work.drift.size + 2 * reach])
    pad(work.shots, work.padded_shots[: work.shots.size + 2 * reach])
    work.filtered[:] = 0
    for distance in range(reach + 1):
        drift_weight, shot_weight = work.drift_filter[distance], work.shot_filter[distance]
        drift_behind, drift_ahead = work.padded_drift[reach - distance :], work.padded_drift[reach + distance :]
        shots_behind, shots_ahead = work.padded_shots[reach - distance :], work.padded_shots[reach + distance :]
        for j in range(work.filtered.size):
            drift = drift_weight * (drift_behind[j] + drift_ahead[j])
            work.filtered[j] += drift + shot_weight * (shots_behind[j] + shots_ahead[j])
    for j in range(work.flux.size):
        work.flux[j] = work.filtered[j]


@helper
def diffuse_cytosol(cytosol: Floats, work: Work, normals: Singles) -> None:
    pad(cytosol, work.neighbours)
    for j in range(cytosol.size):
        here, ahead = work.neighbours[j + 1], work.neighbours[j + 2]
        work.drift[j] = here - ahead
        work.shots[j] = np.sqrt(np.float32(max(here + ahead, 0.0) / 2 * work.molecule)) * normals[j]
    filter_into_flux(work)
    apply_flux(cytosol, work)


@helper
def switch(fields: Fields, work: Work, rates: Switching, contact: Floats, normals: Singles) -> None:
    """One Gaussian for each bin, with the variance of the two binomial counts that it stands for."""
    for j in range(contact.size):
        p_on, p_off = work.p_on[j], rates.unbinding * (1 + contact[j])
        binding, unbinding = p_on * fields.cytosol[j], p_off * fields.membrane[j]
        variance = (max(binding * (1 - p_on), 0.0) + max(unbinding * (1 - p_off), 0.0)) * work.molecule
        net = binding - unbinding + np.sqrt(np.float32(variance)) * normals[j]
        fields.membrane[j] += net
        fields.cytosol[j] -= net


@kernel
def advance(
    fields: Fields,
    work: Work,
    rates: Switching,
    stops: NDArray[np.int64],
    cue: Floats,
    contact: Floats,
    concentration: Floats,
    polarity: Floats,
) -> None:
    n_bins = fields.membrane.size
    for sample in range(stops.size):
        while fields.clock[0] < stops[sample]:
            fill_words(work.generator, work.words, work.words.size)
            fill_normals(work.bits, work.normals)
            # In the particles' order: k_on from the last step's density, then diffusion, then switching.
            for j in range(n_bins):
                work.p_on[j] = binding_probability(max(fields.membrane[j], 0.0), rates) * (1 + cue[j])
            diffuse_membrane(fields.membrane, work, work.normals)
            diffuse_cytosol(fields.cytosol, work, work.normals[n_bins:])
            switch(fields, work, rates, contact, work.normals[2 * n_bins :])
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
        words = np.zeros(math.ceil(1.5 * n / BLOCK) * BLOCK, np.uint64)
        rounded = math.ceil(n / _VECTOR) * _VECTOR
        self.work = Work(
            generator=new_generator(stream),
            words=words,
            bits=words.view(np.uint32),
            normals=np.zeros(math.ceil(3 * n / _VECTOR) * _VECTOR, np.float32),
            p_on=np.zeros(n),
            flux=np.zeros(n),
            neighbours=np.zeros(n + 2),
            drift=np.zeros(n, np.float32),
            shots=np.zeros(n, np.float32),
            padded_drift=np.zeros(rounded + 2 * drift_filter.size, np.float32),
            padded_shots=np.zeros(rounded + 2 * drift_filter.size, np.float32),
            filtered=np.zeros(rounded, np.float32),
            drift_filter=drift_filter.astype(np.float32),
            shot_filter=shot_filter.astype(np.float32),
            membrane_hop=hop_probability(point.membrane_diffusion, point),
            molecule=molecule,
        )

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        advance(self.fields, self.work, self.rates, stops, cue, contact, concentration, polarity)
