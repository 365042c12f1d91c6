"""The Markov chain of `reference`, sampled with about a hundredth of the work.

- Only candidates are tried for a switch; see `candidates`.
- Nothing reads a cytosolic molecule until it is a candidate. It then makes all the moves that it has
  missed as one Gaussian step.
- Membrane molecules lie side by side in memory, and move in vector loops.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32, int16, int32, int64, uint16, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines import SITES, centres
from cilnoise.model.engines.candidates import POOL_SIZE, Pool, new_pool, next_candidates, thinning
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, binding_probability, concentration_per_molecule, switching
from cilnoise.model.engines.randomness import fill_words, new_generator, step_length
from cilnoise.model.engines.ring import BIN_SHIFT, RING, bin_of, polarity_vector, site_of
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

BATCH = 1024  # molecules moved at a time, so that their random bits and bins stay in the first-level cache
VECTOR = 64  # batches are rounded up to this, so that no loop ends in slow scalar steps
TALLIES = 4  # separate histograms, so that successive increments do not wait for each other
POSITION, MOVED_AT = 0, 1  # columns of `cytosol`
BOUND, STEP = 0, 1  # entries of `totals`


class State(NamedTuple):
    membrane: NDArray[uint32]  # positions of the bound molecules, then unused room
    cytosol: NDArray[uint32]  # position and the step of the last move, in one cache line
    totals: NDArray[int64]
    counts: NDArray[int32]  # bound molecules in each bin
    tallies: NDArray[int32]
    p_on: Floats  # in each bin
    unbinding: NDArray[uint32]  # indices of the molecules that switch in this step, ascending
    binding: NDArray[uint32]
    generator: NDArray[uint64]
    words: NDArray[uint64]
    step_bits: NDArray[int16]  # the same memory as `words`
    bins: NDArray[uint16]
    pool: Pool
    positions: NDArray[uint32]  # of the cytosolic candidates in hand
    missed: NDArray[int32]  # the steps that each has sat out
    membrane_step: float32  # √(2 D_m Δt), in units of L / 2³²
    cytosol_step: float32  # √(2 D_c Δt), in units of L
    concentration_per_molecule: float


@helper
def move_batch(cell: State, positions: NDArray[uint32], count: int) -> None:
    """Move `count` membrane molecules, and note the bins in which they land."""
    padded = (count + VECTOR - 1) // VECTOR * VECTOR
    fill_words(cell.generator, cell.words, padded // 4)
    for k in range(padded):
        positions[k] += int32(step_length(cell.step_bits[k], cell.membrane_step))
    for k in range(padded):  # two short loops run faster than one long one
        cell.bins[k] = bin_of(positions[k], cell.counts.size)


@helper
def tally_batch(cell: State, count: int) -> None:
    first, second, third, fourth = cell.tallies[0], cell.tallies[1], cell.tallies[2], cell.tallies[3]
    for k in range(count // TALLIES):
        first[cell.bins[TALLIES * k]] += 1
        second[cell.bins[TALLIES * k + 1]] += 1
        third[cell.bins[TALLIES * k + 2]] += 1
        fourth[cell.bins[TALLIES * k + 3]] += 1
    for k in range(count - count % TALLIES, count):
        first[cell.bins[uint32(k)]] += 1


@helper
def move_membrane(cell: State) -> None:
    """Move every bound molecule, and count them in their new bins."""
    for start in range(0, cell.totals[BOUND], BATCH):
        count = min(BATCH, cell.totals[BOUND] - start)
        move_batch(cell, cell.membrane[start:], count)
        tally_batch(cell, count)
    tallies = cell.tallies
    for j in range(cell.counts.size):
        cell.counts[j] = tallies[0, j] + tallies[1, j] + tallies[2, j] + tallies[3, j]
        tallies[0, j] = tallies[1, j] = tallies[2, j] = tallies[3, j] = 0


@helper
def update_binding(cell: State, rates: Switching) -> float:
    """Set p_on in each bin, and return the largest."""
    fullest = int32(0)
    for j in range(cell.counts.size):
        cell.p_on[j] = binding_probability(cell.counts[j], rates)
        fullest = max(fullest, cell.counts[j])
    return binding_probability(float(fullest), rates)


@helper
def choose_unbinding(cell: State, rates: Switching, contact: NDArray[float32], strongest: float) -> int:
    """Fill `cell.unbinding`, and return how many it holds."""
    p_max, gap_scale = thinning(rates.unbinding * (1 + strongest))
    pool, n_bound = cell.pool, cell.totals[BOUND]
    reached, chosen = -1, 0
    while reached < n_bound:
        first, last, reached = next_candidates(pool, cell.generator, gap_scale, reached, n_bound)
        indices, uniforms = pool.indices[first:last], pool.uniforms[first:last]
        for k in range(indices.size):
            boost = contact[site_of(cell.membrane[indices[k]])] if strongest else 0.0
            # Written either way and kept only if accepted, which spares an unpredictable branch.
            cell.unbinding[uint32(chosen)] = indices[k]
            chosen += uniforms[k] * p_max < rates.unbinding * (1 + boost)
    return chosen


@helper
def catch_up(cell: State, indices: NDArray[uint32], normals: NDArray[float32]) -> None:
    """Make all the missed moves of these cytosolic molecules, and leave them in `cell.positions`."""
    now = uint32(cell.totals[STEP])
    for k in range(indices.size):  # nothing but the fetches, so that their cache misses overlap
        cell.positions[k] = cell.cytosol[indices[k], POSITION]
        cell.missed[k] = now - cell.cytosol[indices[k], MOVED_AT]
    for k in range(indices.size):
        laps = normals[k] * cell.cytosol_step * np.sqrt(float32(cell.missed[k]))
        cell.positions[k] += 2 * int32((laps - np.rint(laps)) * float32(RING / 2))  # halved, to fit an int32
    for k in range(indices.size):
        cell.cytosol[indices[k], POSITION] = cell.positions[k]
        cell.cytosol[indices[k], MOVED_AT] = now


@helper
def choose_binding(cell: State, cue: NDArray[float32], strongest: float, largest_p_on: float) -> int:
    """Fill `cell.binding`, and return how many it holds."""
    p_max, gap_scale = thinning(largest_p_on * (1 + strongest))
    pool, n_free = cell.pool, len(cell.cytosol) - cell.totals[BOUND]
    reached, chosen = -1, 0
    while reached < n_free:
        first, last, reached = next_candidates(pool, cell.generator, gap_scale, reached, n_free)
        indices, uniforms = pool.indices[first:last], pool.uniforms[first:last]
        catch_up(cell, indices, pool.normals[first:last])
        for k in range(indices.size):
            position = cell.positions[k]
            boost = cue[site_of(position)] if strongest else 0.0
            cell.binding[uint32(chosen)] = indices[k]
            chosen += uniforms[k] * p_max < cell.p_on[bin_of(position, cell.counts.size)] * (1 + boost)
    return chosen


@helper
def exchange(cell: State, n_unbinding: int, n_binding: int) -> None:
    """Switch the chosen molecules. The last of a list fills each gap, so gaps are made from the back."""
    n_bound = cell.totals[BOUND]
    n_free = len(cell.cytosol) - n_bound
    for k in range(n_unbinding):
        index = cell.unbinding[uint32(n_unbinding - 1 - k)]
        position = cell.membrane[index]
        n_bound -= 1
        cell.membrane[index] = cell.membrane[uint32(n_bound)]
        cell.cytosol[uint32(n_free), POSITION] = position
        cell.cytosol[uint32(n_free), MOVED_AT] = cell.totals[STEP]
        n_free += 1
        cell.counts[bin_of(position, cell.counts.size)] -= 1
    for k in range(n_binding):
        index = cell.binding[uint32(n_binding - 1 - k)]
        position = cell.cytosol[index, POSITION]
        n_free -= 1
        cell.cytosol[index, POSITION] = cell.cytosol[uint32(n_free), POSITION]
        cell.cytosol[index, MOVED_AT] = cell.cytosol[uint32(n_free), MOVED_AT]
        cell.membrane[uint32(n_bound)] = position
        n_bound += 1
        cell.counts[bin_of(position, cell.counts.size)] += 1
    cell.totals[BOUND] = n_bound


@helper
def record(cell: State, concentration: Floats, polarity: Floats) -> None:
    for j in range(cell.counts.size):
        concentration[j] = cell.counts[j] * cell.concentration_per_molecule
    x, y = polarity_vector(cell.membrane, cell.totals[BOUND])
    polarity[0], polarity[1] = x / len(cell.cytosol), y / len(cell.cytosol)


@kernel
def advance(
    cell: State,
    rates: Switching,
    stops: NDArray[int64],
    cue: NDArray[float32],
    contact: NDArray[float32],
    strongest_cue: float,
    strongest_contact: float,
    concentration: Floats,
    polarity: Floats,
) -> None:
    for sample in range(stops.size):
        while cell.totals[STEP] < stops[sample]:
            cell.totals[STEP] += 1
            largest_p_on = update_binding(cell, rates)
            move_membrane(cell)
            n_unbinding = choose_unbinding(cell, rates, contact, strongest_contact)
            n_binding = choose_binding(cell, cue, strongest_cue, largest_p_on)
            exchange(cell, n_unbinding, n_binding)
        record(cell, concentration[sample], polarity[sample])


@kernel
def cytosol_polarity(cell: State) -> tuple[float, float]:
    n_free = len(cell.cytosol) - cell.totals[BOUND]
    reached = -1
    while reached < n_free:  # with no gaps, every molecule is a candidate
        first, last, reached = next_candidates(cell.pool, cell.generator, 0.0, reached, n_free)
        indices = cell.pool.indices[first:last]
        catch_up(cell, indices, cell.pool.normals[first:last])
        for k in range(indices.size):
            cell.binding[indices[k]] = cell.positions[k]
    return polarity_vector(cell.binding, n_free)


def initial_state(point: Point, stream: int) -> State:
    n = point.copy_number
    n_bound = round(n * point.initial_membrane / point.total_concentration)
    positions = (np.random.PCG64(stream).random_raw(n) >> uint64(32)).astype(uint32)
    membrane, cytosol = np.zeros(n + VECTOR, uint32), np.zeros((n, 2), uint32)
    membrane[:n_bound] = positions[:n_bound]
    cytosol[: n - n_bound, POSITION] = positions[n_bound:]
    bins = (positions[:n_bound] >> BIN_SHIFT) * uint32(point.n_bins) >> (32 - BIN_SHIFT)
    words = np.zeros(BATCH // 4, uint64)
    return State(
        membrane=membrane,
        cytosol=cytosol,
        totals=np.array([n_bound, 0]),
        counts=np.bincount(bins, minlength=point.n_bins).astype(int32),
        tallies=np.zeros((TALLIES, point.n_bins), int32),
        p_on=np.zeros(point.n_bins),
        unbinding=np.zeros(n, uint32),
        binding=np.zeros(n, uint32),
        generator=new_generator(stream),
        words=words,
        step_bits=words.view(int16),
        bins=np.zeros(BATCH, uint16),
        pool=new_pool(),
        positions=np.zeros(POOL_SIZE, uint32),
        missed=np.zeros(POOL_SIZE, int32),
        membrane_step=float32(math.sqrt(2 * point.membrane_diffusion * point.dt) / point.length * RING),
        cytosol_step=float32(math.sqrt(2 * point.cytosol_diffusion * point.dt) / point.length),
        concentration_per_molecule=concentration_per_molecule(point),
    )


class Simulation:
    def __init__(self, point: Point, stream: int) -> None:
        self.n_bins = point.n_bins
        self.sites = centres(SITES, point.length)
        self.updates_per_step = (point.copy_number + 10 * point.n_bins) / 50
        self.rates = switching(point, concentration_per_molecule(point))
        self.state = initial_state(point, stream)

    @property
    def step(self) -> int:
        return int(self.state.totals[STEP])

    def advance(
        self, stops: NDArray[int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        tables = cue.astype(float32), contact.astype(float32)  # half the room in the first-level cache
        strongest = [float(table.max()) for table in tables]
        advance(self.state, self.rates, stops, *tables, *strongest, concentration, polarity)

    def cytosol_polarity(self) -> Floats:
        return np.array(cytosol_polarity(self.state)) / len(self.state.cytosol)
