"""The Markov chain of `reference`, sampled with about a hundredth of the work.

- Only candidates are tried for a switch; see `candidates`.
- Nothing reads a cytosolic molecule until it is a candidate. It then makes all the moves that it has
  missed as one Gaussian step.
- Membrane molecules lie side by side in memory, and move in vector loops.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, float64, int32, int64, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines import SITES, centres
from cilnoise.model.engines.candidates import POOL_SIZE, Pool, new_pool, next_candidates, thinning
from cilnoise.model.engines.compilation import helper, kernel
from cilnoise.model.engines.feedback import Switching, binding_probability, concentration_per_molecule, switching
from cilnoise.model.engines.membrane import Membrane, move, new_membrane
from cilnoise.model.engines.randomness import new_generator
from cilnoise.model.engines.ring import RING, bin_of, polarity_vector, site_of
from cilnoise.model.engines.vectors import (
    NARROW,
    WIDE,
    aligned_zeros,
    append,
    as_mask,
    convert,
    full,
    largest,
    load,
    maximum,
    reinterpret,
    rint,
    sqrt,
    store,
)
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats

BOUND, STEP = 0, 1  # entries of `totals`


class State(NamedTuple):
    membrane: Membrane
    cytosol: NDArray[uint64]  # the step of a molecule's last move, times 2³², plus its position: one fetch for both
    totals: NDArray[int64]
    p_on: Floats  # in each bin
    unbinding: NDArray[uint32]  # indices of the molecules that switch in this step, ascending
    binding: NDArray[uint32]
    generator: NDArray[uint64]
    pool: Pool
    fetched: NDArray[uint64]  # for each candidate in hand: its entry of `cytosol`,
    positions: NDArray[uint32]
    bins: NDArray[uint32]
    boosts: NDArray[float32]
    chances: Floats  # and its probability to switch
    copy_number: int
    cytosol_step: float32  # √(2 D_c Δt), in units of L
    concentration_per_molecule: float


@helper
def update_binding(cell: State, rates: Switching) -> float:
    """Set p_on in each bin, and return the largest."""
    fullest = full(NARROW, int32(0))
    for j in range(0, cell.p_on.size, NARROW):
        counts = load(cell.membrane.counts, j, NARROW)
        store(cell.p_on, j, binding_probability(convert(counts, float64), rates))
        fullest = maximum(fullest, counts)
    return binding_probability(float(largest(fullest)), rates)


@helper
def gather(values: NDArray[Any], indices: NDArray[uint32], first: int, count: int, into: NDArray[Any]) -> None:
    """Nothing but the fetches, so that their cache misses overlap."""
    for start in range(0, count, NARROW):
        for lane in range(NARROW):
            into[uint64(start + lane)] = values[indices[uint64(first + start + lane)]]


@helper
def accept(cell: State, first: int, count: int, p_max: float, chosen: NDArray[uint32], n_chosen: int) -> int:
    """Add to `chosen` each candidate with the probability of its chance over p_max, and return their new number."""
    for k in range(0, count, NARROW):
        draws = convert(load(cell.pool.uniforms, first + k, NARROW), float64) * p_max
        accepted = as_mask(draws < load(cell.chances, k, NARROW)) & ((1 << min(count - k, NARROW)) - 1)
        n_chosen = append(chosen, n_chosen, load(cell.pool.indices, first + k, NARROW), accepted)
    return n_chosen


@helper
def stimulate(cell: State, count: int, stimulus: NDArray[float32]) -> None:
    """Raise the candidates' chances by the cue or the contact at their positions."""
    for start in range(0, count, NARROW):
        for lane in range(NARROW):
            cell.boosts[uint64(start + lane)] = stimulus[site_of(cell.positions[uint64(start + lane)])]
    for k in range(0, count, NARROW):
        store(cell.chances, k, load(cell.chances, k, NARROW) * (1 + convert(load(cell.boosts, k, NARROW), float64)))


@helper
def choose_unbinding(cell: State, rates: Switching, contact: NDArray[float32], strongest: float) -> int:
    """Fill `cell.unbinding`, and return how many it holds."""
    p_max, gap_scale = thinning(rates.unbinding * (1 + strongest))
    n_bound, reached, chosen = cell.totals[BOUND], -1, 0
    while reached < n_bound:
        first, last, reached = next_candidates(cell.pool, cell.generator, gap_scale, reached, n_bound)
        for k in range(0, last - first, NARROW):
            store(cell.chances, k, full(NARROW, rates.unbinding))
        if strongest:
            gather(cell.membrane.positions, cell.pool.indices, first, last - first, cell.positions)
            stimulate(cell, last - first, contact)
        chosen = accept(cell, first, last - first, p_max, cell.unbinding, chosen)
    return chosen


@helper
def catch_up(cell: State, first: int, count: int) -> None:
    """Make all the missed moves of these cytosolic candidates, and note their positions and bins."""
    now = cell.totals[STEP]
    gather(cell.cytosol, cell.pool.indices, first, count, cell.fetched)
    for k in range(0, count, NARROW):
        fetched = load(cell.fetched, k, NARROW)
        missed = convert(int32(now) - convert(fetched >> 32, int32), float32)
        laps = load(cell.pool.normals, first + k, NARROW) * cell.cytosol_step * sqrt(missed)
        half_move = convert((laps - rint(laps)) * (RING / 2), int32)  # halved, to fit an int32
        positions = convert(fetched, uint32) + reinterpret(half_move + half_move, uint32)
        store(cell.positions, k, positions)
        store(cell.bins, k, bin_of(positions, cell.membrane.n_bins))
        store(cell.fetched, k, convert(positions, uint64) | uint64(now << 32))
    for start in range(0, count, NARROW):
        for lane in range(NARROW):
            cell.cytosol[cell.pool.indices[uint64(first + start + lane)]] = cell.fetched[uint64(start + lane)]


@helper
def choose_binding(cell: State, cue: NDArray[float32], strongest: float, largest_p_on: float) -> int:
    """Fill `cell.binding`, and return how many it holds."""
    p_max, gap_scale = thinning(largest_p_on * (1 + strongest))
    n_free, reached, chosen = cell.copy_number - cell.totals[BOUND], -1, 0
    while reached < n_free:
        first, last, reached = next_candidates(cell.pool, cell.generator, gap_scale, reached, n_free)
        catch_up(cell, first, last - first)
        gather(cell.p_on, cell.bins, 0, last - first, cell.chances)
        if strongest:
            stimulate(cell, last - first, cue)
        chosen = accept(cell, first, last - first, p_max, cell.binding, chosen)
    return chosen


@helper
def exchange(cell: State, n_unbinding: int, n_binding: int) -> None:
    """Switch the chosen molecules. The last of a list fills each gap, so gaps are made from the back."""
    positions, bins, counts, cytosol = cell.membrane.positions, cell.membrane.bins, cell.membrane.counts, cell.cytosol
    n_bound, now = cell.totals[BOUND], uint64(cell.totals[STEP] << 32)
    n_free = cell.copy_number - n_bound
    for k in range(n_unbinding):
        index, last = cell.unbinding[uint64(n_unbinding - 1 - k)], uint64(n_bound - 1 - k)
        cytosol[uint64(n_free + k)] = now | positions[index]
        counts[bins[index]] -= 1
        positions[index], bins[index] = positions[last], bins[last]
    n_bound, n_free = n_bound - n_unbinding, n_free + n_unbinding
    for k in range(n_binding):
        index, end = cell.binding[uint64(n_binding - 1 - k)], uint64(n_bound + k)
        position = uint32(cytosol[index])
        cytosol[index] = cytosol[uint64(n_free - 1 - k)]
        place = uint32(bin_of(position, cell.membrane.n_bins))
        positions[end], bins[end] = position, place
        counts[place] += 1
    cell.totals[BOUND] = n_bound + n_binding


@helper
def record(cell: State, concentration: Floats, polarity: Floats) -> None:
    for j in range(concentration.size):
        concentration[j] = cell.membrane.counts[j] * cell.concentration_per_molecule
    x, y = polarity_vector(cell.membrane.positions, cell.totals[BOUND])
    polarity[0], polarity[1] = x / cell.copy_number, y / cell.copy_number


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
            move(cell.membrane, cell.generator, cell.totals[BOUND])
            n_unbinding = choose_unbinding(cell, rates, contact, strongest_contact)
            n_binding = choose_binding(cell, cue, strongest_cue, largest_p_on)
            exchange(cell, n_unbinding, n_binding)
        record(cell, concentration[sample], polarity[sample])


@kernel
def cytosol_polarity(cell: State, polarity: Floats) -> None:
    n_free, reached = cell.copy_number - cell.totals[BOUND], -1
    while reached < n_free:  # with no gaps, every molecule is a candidate
        first, last, reached = next_candidates(cell.pool, cell.generator, 0.0, reached, n_free)
        catch_up(cell, first, last - first)
        x, y = polarity_vector(cell.positions, last - first)
        polarity[0] += x  # multiples of 2⁻²³, so the sums are exact
        polarity[1] += y


def initial_state(point: Point, stream: int) -> State:
    n, in_hand = point.copy_number, POOL_SIZE + WIDE
    n_bound = round(n * point.initial_membrane / point.total_concentration)
    bits, cytosol = np.random.PCG64(stream), np.zeros(n + 1, uint64)  # spare lanes use the entry after the last
    membrane = new_membrane(point, (bits.random_raw(n_bound) >> 32).astype(uint32))
    np.right_shift(bits.random_raw(n - n_bound), 32, out=cytosol[: n - n_bound])
    return State(
        membrane=membrane,
        cytosol=cytosol,
        totals=np.array([n_bound, 0]),
        p_on=aligned_zeros(membrane.counts.size),
        unbinding=np.zeros(n + NARROW, uint32),
        binding=np.zeros(n + NARROW, uint32),
        generator=new_generator(stream),
        pool=new_pool(),
        fetched=aligned_zeros(in_hand, uint64),
        positions=aligned_zeros(in_hand, uint32),
        bins=aligned_zeros(in_hand, uint32),
        boosts=aligned_zeros(in_hand, float32),
        chances=aligned_zeros(in_hand),
        copy_number=n,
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
        cytosol_polarity(self.state, polarity := np.zeros(2))
        return polarity / self.state.copy_number
