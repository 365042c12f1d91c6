"""Random numbers in batches, from loops that vectorise and give the same bits on every CPU.

The generator is SFC64, from Doty-Humphrey's PractRand, which NumPy ships too. It needs no 64-bit multiplication,
which most vector units lack. Several run side by side, so that one word does not wait for the one before.
"""

import numpy as np
from numpy import float32, int16, int32, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.ring import cosine, sine

LANES, ROUNDS = 16, 4
BLOCK = LANES * ROUNDS  # words are made this many at a time
_A, _B, _C, _COUNTER = 0, LANES, 2 * LANES, 3 * LANES  # where a generator keeps each part of its state
_LN2 = float32(0.6931471805599453)
_ROOT_HALF_BITS = int32(0x3F3504F3)

# u (1.320 + 1.347 u⁸) for u on (−1, 1), solved for a Gaussian's variance and kurtosis.
_LINEAR, _NINTH = float32(1.320331646), float32(1.347135371 * 2.0**-120)


def new_generator(stream: int) -> NDArray[uint64]:
    return np.append(np.random.SeedSequence(stream, spawn_key=[0]).generate_state(_COUNTER, uint64), uint64(1))


@helper
def fill_words(generator: NDArray[uint64], words: NDArray[uint64], count: int) -> None:
    """`count` is rounded up to whole blocks."""
    for start in range(0, count, BLOCK):
        block, counter = words[start:], generator[_COUNTER]
        for lane in range(LANES):
            a, b, c = generator[_A + lane], generator[_B + lane], generator[_C + lane]
            for turn in range(ROUNDS):
                word = a + b + (counter + uint64(turn))
                a, b, c = b ^ (b >> uint64(11)), c + (c << uint64(3)), ((c << uint64(24)) | (c >> uint64(40))) + word
                block[turn * LANES + lane] = word
            generator[_A + lane], generator[_B + lane], generator[_C + lane] = a, b, c
        generator[_COUNTER] = counter + uint64(ROUNDS)


@helper
def uniform(bits: uint32) -> float32:
    """On [0, 1), in steps of 2⁻²⁴."""
    return float32(int32(bits >> uint32(8))) * float32(2.0**-24)


@helper
def exponential(bits: uint32) -> float32:
    """−ln U, good to 2e-7 of max(1, itself), out to 22."""
    pattern = float32((float32(int32(bits >> uint32(1))) + float32(0.5)) * float32(2.0**-31)).view(int32)
    doublings = int32(int32(pattern - _ROOT_HALF_BITS) >> int32(23))
    mantissa = int32(pattern - (doublings << int32(23))).view(float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    square = ratio * ratio
    series = float32(2) + square * (float32(2 / 3) + square * (float32(2 / 5) + square * float32(2 / 7)))
    return abs(ratio * series + float32(doublings) * _LN2)


@helper
def fill_normals(bits: NDArray[uint32], normals: NDArray[float32]) -> None:
    """Box–Muller: true Gaussians out to 6.6 SD. Takes 32 bits for each of an even number."""
    pairs = normals.size // 2
    angles, second = bits[pairs:], normals[pairs:]
    for k in range(pairs):
        radius = np.sqrt(float32(2) * exponential(bits[k]))
        normals[k] = radius * cosine(angles[k])
        second[k] = radius * sine(angles[k])


@helper
def step_length(bits: int16, sd: float32) -> float32:
    """A symmetric stand-in for a Gaussian, for steps that are short beside a bin. It ends at 2.7 SD."""
    odd = float32(int32(bits | 1))  # 2¹⁵ u
    square = odd * odd
    fourth = square * square
    return (odd * (sd * float32(2.0**-15))) * (_LINEAR + (_NINTH * fourth) * fourth)
