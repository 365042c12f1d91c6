"""The bound molecules of `particles`: their moves, and their count in each bin.

Few of them change bin in a step, so the counts follow the crossings. If a step can pass a bin, all are recounted.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32, int16, int32, uint8, uint16, uint32, uint64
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
    bins: NDArray[uint16]  # the bin of each
    counts: NDArray[int32]  # in each bin, then zeros
    leaving: NDArray[int32]  # a margin, each bin for the next one, then each bin for the one before
    routes: NDArray[uint16]  # for each molecule of a batch, the entry of `leaving` that it raises if it crosses
    crossed: NDArray[uint32]  # masks of those that did
    crossed_bytes: NDArray[uint8]  # the same memory
    words: NDArray[uint64]
    step_bits: NDArray[int16]  # the same memory as `words`
    n_bins: int
    step: float32  # √(2 D_m Δt), in units of L / 2³²
    steps_are_short: bool


def new_membrane(point: Point, bound: NDArray[uint32]) -> Membrane:
    room, padded_bins = point.copy_number + WIDE, round_up(point.n_bins + 1, NARROW)
    positions, bins, counts = (
        aligned_zeros(room, uint32),
        aligned_zeros(room, uint16),
        aligned_zeros(padded_bins, int32),
    )
    positions[: bound.size], bins[: bound.size] = bound, bin_of(bound, point.n_bins)
    counts[:] = np.bincount(bins[: bound.size], minlength=padded_bins)
    step = float32(math.sqrt(2 * point.membrane_diffusion * point.dt) / point.length * RING)
    narrowest_bin = int(RING) // point.n_bins >> BIN_SHIFT << BIN_SHIFT
    words, crossed = aligned_zeros(BATCH // 4, uint64), aligned_zeros(BATCH // WIDE, uint32)
    return Membrane(
        positions=positions,
        bins=bins,
        counts=counts,
        leaving=aligned_zeros(2 * padded_bins + 2 * NARROW, int32),
        routes=aligned_zeros(BATCH + WIDE, uint16),
        crossed=crossed,
        crossed_bytes=crossed.view(uint8),
        words=words,
        step_bits=words.view(int16),
        n_bins=point.n_bins,
        step=step,
        steps_are_short=bool(LONGEST_STEP * step < narrowest_bin),
    )


@helper
def tally(counts: NDArray[int32], entries: NDArray[uint16], size: int, spare: int) -> None:
    """Raise the counts that the first `size` entries name. The count `spare` takes what fills the last round."""
    store(entries, size, full(NARROW, uint16(spare)))
    for start in range(0, size, NARROW):
        for lane in range(NARROW):
            counts[entries[uint64(start + lane)]] += 1


@helper
def move_batch(membrane: Membrane, start: int, count: int) -> None:
    """In two loops, since the CPU overlaps the turns of short ones better."""
    positions, bins, downward = membrane.positions, membrane.bins, uint16(membrane.counts.size)
    for k in range(0, count, WIDE):
        steps = convert(step_length(load(membrane.step_bits, k, WIDE), membrane.step), int32)
        store(positions, start + k, load(positions, start + k, WIDE) + reinterpret(steps, uint32))
    for k in range(0, count, WIDE):
        old = load(bins, start + k, WIDE)
        new = convert(bin_of(load(positions, start + k, WIDE), membrane.n_bins), uint16)
        store(bins, start + k, new)
        went_down = reinterpret(load(membrane.step_bits, k, WIDE), uint16) >> 15
        store(membrane.routes, k, old + went_down * downward)
        membrane.crossed[uint64(k) // uint64(WIDE)] = as_mask(old != new)


@helper
def tally_crossings(membrane: Membrane, count: int) -> None:
    listed = 0
    for k in range(0, count, WIDE):
        for part in range(WIDE // NARROW):
            mask = membrane.crossed_bytes[uint64(k) // uint64(NARROW) + uint64(part)]
            listed = append(membrane.routes, listed, load(membrane.routes, k + part * NARROW, NARROW), mask)
    spare_lanes = -count % WIDE
    tally(membrane.leaving[NARROW:], membrane.routes, listed - spare_lanes, 2 * membrane.counts.size + 1)


@helper
def apply_crossings(membrane: Membrane) -> None:
    counts, leaving, last = membrane.counts, membrane.leaving, uint32(membrane.n_bins - 1)
    up, down = NARROW, NARROW + counts.size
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
    store(membrane.bins, n_bound, full(WIDE, uint16(membrane.n_bins)))  # in no bin, so spare lanes all seem to cross
    for start in range(0, n_bound, BATCH):
        count = min(BATCH, n_bound - start)
        fill_words(generator, membrane.words, (count + 3) // 4)
        move_batch(membrane, start, count)
        if membrane.steps_are_short:
            tally_crossings(membrane, count)
    if membrane.steps_are_short:
        apply_crossings(membrane)
    else:
        membrane.counts[:] = 0
        tally(membrane.counts, membrane.bins, n_bound, membrane.n_bins)
        membrane.counts[membrane.n_bins] = 0
