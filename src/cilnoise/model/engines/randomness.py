"""Random numbers in batches, from loops that vectorise and give the same bits on every CPU.

The generator is SFC64, from Doty-Humphrey's PractRand, which NumPy ships too. It needs no 64-bit multiplication,
which most vector units lack. Several run side by side, so that one word does not wait for the one before.
"""

import numpy as np
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.ring import cosine, sine
from cilnoise.model.engines.vectors import (
    WIDE,
    Vector,
    aligned_zeros,
    convert,
    full,
    load,
    reinterpret,
    sqrt,
    store,
)

LANES, ROUNDS = 16, 4
BLOCK = LANES * ROUNDS  # words are made this many at a time
NORMALS_AT_ONCE = 2 * WIDE
_A, _B, _C, _COUNTER = 0, LANES, 2 * LANES, 3 * LANES  # where a generator keeps each part of its state
_LN2 = float32(0.6931471805599453)
_ROOT_HALF_BITS = int32(0x3F3504F3)

# u (1.320 + 1.347 u⁸) for u on (−1, 1), solved for a Gaussian's variance and kurtosis.
_LINEAR, _NINTH = float32(1.320331646), float32(1.347135371 * 2.0**-120)
LONGEST_STEP = 2.67  # in SD, rounded up


def new_generator(stream: int) -> NDArray[uint64]:
    generator = aligned_zeros(_COUNTER + 1, uint64)
    generator[:] = np.append(np.random.SeedSequence(stream, spawn_key=[0]).generate_state(_COUNTER, uint64), uint64(1))
    return generator


@helper
def fill_words(generator: NDArray[uint64], words: NDArray[uint64], count: int) -> None:
    """`count` is rounded up to whole blocks."""
    rounds = (count + BLOCK - 1) // BLOCK * ROUNDS
    a, b, c = load(generator, _A, LANES), load(generator, _B, LANES), load(generator, _C, LANES)
    counter = full(LANES, generator[_COUNTER])
    for turn in range(rounds):
        word = a + b + counter
        a, b, c, counter = b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + word, counter + 1
        store(words, turn * LANES, word)
    store(generator, _A, a)
    store(generator, _B, b)
    store(generator, _C, c)
    generator[_COUNTER] += uint64(rounds)


@helper
def uniform(bits: Vector) -> Vector:
    """On [0, 1), in steps of 2⁻²⁴."""
    return convert(reinterpret(bits >> 8, int32), float32) * 2.0**-24


@helper
def exponential(bits: Vector) -> Vector:
    """−ln U, good to 2e-7 of max(1, itself), out to 22."""
    pattern = reinterpret((convert(reinterpret(bits >> 1, int32), float32) + 0.5) * 2.0**-31, int32)
    doublings = (pattern - _ROOT_HALF_BITS) >> 23
    mantissa = reinterpret(pattern - (doublings << 23), float32)
    ratio = (mantissa - 1) / (mantissa + 1)
    square = ratio * ratio
    series = 2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7)))
    return abs(ratio * series + convert(doublings, float32) * _LN2)


@helper
def fill_normals(bits: NDArray[uint32], normals: NDArray[float32]) -> None:
    """Box–Muller: true Gaussians out to 6.6 SD. Takes 32 bits for each, and makes a multiple of NORMALS_AT_ONCE."""
    pairs = normals.size // 2
    for k in range(0, pairs, WIDE):
        store(normals, k, sqrt(2 * exponential(load(bits, k, WIDE))))
    for k in range(0, pairs, WIDE):
        store(normals, pairs + k, load(normals, k, WIDE) * sine(load(bits, pairs + k, WIDE)))
    for k in range(0, pairs, WIDE):
        store(normals, k, load(normals, k, WIDE) * cosine(load(bits, pairs + k, WIDE)))


@helper
def step_length(bits: Vector, sd: float32) -> Vector:
    """From 16 bits, a symmetric stand-in for a Gaussian, for steps that are short beside a bin. It ends at 2.7 SD."""
    odd = convert(convert(bits, int32) | 1, float32)  # 2¹⁵ u
    square = odd * odd
    fourth = square * square
    return (odd * (sd * float32(2.0**-15))) * (_LINEAR + (_NINTH * fourth) * fourth)
