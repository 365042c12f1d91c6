"""The bound molecules of `particles`: their moves, and their count in each bin.

Few of them change bin in a step, so the counts follow the crossings. If a step can pass a bin, all are recounted.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32, int16, int32, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.randomness import LONGEST_STEP, fill_words, step_length
from cilnoise.model.engines.ring import BIN_SHIFT, RING, bin_of
from cilnoise.model.engines.vectors import (
    NARROW,
    WIDE,
    aligned_zeros,
    append,
    as_mask,
    convert,
    full,
    load,
    reinterpret,
    round_up,
    store,
)
from cilnoise.model.parameters import Point

BATCH = 1024  # molecules moved at a time, so that their random bits and bins stay in the first-level cache


class Membrane(NamedTuple):
    positions: NDArray[uint32]  # of the bound molecules, then unused room
    bins: NDArray[uint32]  # the bin of each
    counts: NDArray[int32]  # in each bin, then zeros
    leaving: NDArray[int32]  # a margin, each bin for the next one, and `downward` later each bin for the one before
    downward: int  # a power of two
    steps: NDArray[int32]  # of a batch
    routes: NDArray[uint32]  # for each molecule of a batch that crosses, the entry of `leaving` that it raises
    words: NDArray[uint64]
    step_bits: NDArray[int16]  # the same memory as `words`
    n_bins: int
    step: float32  # √(2 D_m Δt), in units of L / 2³²
    steps_are_short: bool


def new_membrane(point: Point, bound: NDArray[uint32]) -> Membrane:
    room, padded_bins = point.copy_number + WIDE, round_up(point.n_bins + 1, NARROW)
    positions, bins = aligned_zeros(room, uint32), aligned_zeros(room, uint32)
    counts, downward = aligned_zeros(padded_bins, int32), 1 << padded_bins.bit_length()
    positions[: bound.size], bins[: bound.size] = bound, bin_of(bound, point.n_bins)
    counts[:] = np.bincount(bins[: bound.size], minlength=padded_bins)
    step = float32(math.sqrt(2 * point.membrane_diffusion * point.dt) / point.length * RING)
    narrowest_bin = int(RING) // point.n_bins >> BIN_SHIFT << BIN_SHIFT
    words = aligned_zeros(BATCH // 4, uint64)
    return Membrane(
        positions=positions,
        bins=bins,
        counts=counts,
        leaving=aligned_zeros(downward + padded_bins + 2 * NARROW, int32),
        downward=downward,
        steps=aligned_zeros(BATCH, int32),
        routes=aligned_zeros(BATCH + WIDE, uint32),
        words=words,
        step_bits=words.view(int16),
        n_bins=point.n_bins,
        step=step,
        steps_are_short=bool(LONGEST_STEP * step < narrowest_bin),
    )


@helper
def tally(counts: NDArray[int32], entries: NDArray[uint32], size: int, spare: int) -> None:
    """Raise the counts that the first `size` entries name. The count `spare` takes what fills the last round."""
    store(entries, size, full(NARROW, uint32(spare)))
    for start in range(0, size, NARROW):
        for lane in range(NARROW):
            counts[entries[uint64(start + lane)]] += 1


@helper
def draw_steps(membrane: Membrane, generator: NDArray[uint64], count: int) -> None:
    fill_words(generator, membrane.words, (count + 3) // 4)
    for k in range(0, count, WIDE):
        store(membrane.steps, k, convert(step_length(load(membrane.step_bits, k, WIDE), membrane.step), int32))


@helper
def take_steps(membrane: Membrane, start: int, count: int) -> int:
    """Move a batch, list the routes of those that cross into another bin, and return their number."""
    listed = 0
    for k in range(0, count, WIDE):
        steps, old = load(membrane.steps, k, WIDE), load(membrane.bins, start + k, WIDE)
        positions = load(membrane.positions, start + k, WIDE) + reinterpret(steps, uint32)
        new = bin_of(positions, membrane.n_bins)
        store(membrane.positions, start + k, positions)
        store(membrane.bins, start + k, new)
        routes = old | (reinterpret(steps >> 31, uint32) & uint32(membrane.downward))
        listed = append(membrane.routes, listed, routes, as_mask(old != new))
    spare_lanes = -count % WIDE
    return listed - spare_lanes


@helper
def apply_crossings(membrane: Membrane) -> None:
    counts, leaving, last = membrane.counts, membrane.leaving, uint32(membrane.n_bins - 1)
    up, down = NARROW, NARROW + membrane.downward
    over_the_end, over_the_start = leaving[up + last], leaving[down]
    for j in range(0, counts.size, NARROW):
        arrived = load(leaving, up + j - 1, NARROW) + load(leaving, down + j + 1, NARROW)
        left = load(leaving, up + j, NARROW) + load(leaving, down + j, NARROW)
        store(counts, j, load(counts, j, NARROW) + arrived - left)
    counts[0] += over_the_end
    counts[last] += over_the_start
    counts[last + 1] = 0
    leaving[:] = 0


@helper
def move(membrane: Membrane, generator: NDArray[uint64], n_bound: int) -> None:
    """Move every bound molecule, and count them in their new bins."""
    store(membrane.bins, n_bound, full(WIDE, uint32(membrane.n_bins)))  # in no bin, so spare lanes all seem to cross
    for start in range(0, n_bound, BATCH):
        count = min(BATCH, n_bound - start)
        draw_steps(membrane, generator, count)
        crossings = take_steps(membrane, start, count)
        if membrane.steps_are_short:
            tally(membrane.leaving[NARROW:], membrane.routes, crossings, membrane.downward + membrane.counts.size + 1)
    if membrane.steps_are_short:
        apply_crossings(membrane)
    else:
        membrane.counts[:] = 0
        tally(membrane.counts, membrane.bins, n_bound, membrane.n_bins)
        membrane.counts[membrane.n_bins] = 0
