"""Random numbers in batches, from loops that vectorise and give the same bits on every CPU.

The generator is SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). It scrambles a counter, so one word
does not wait for the one before.
"""

import numpy as np
from numpy import float32, int16, int32, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.ring import cosine, sine

_INCREMENT = uint64(0x9E3779B97F4A7C15)
_LN2 = float32(0.6931471805599453)
_ROOT_HALF_BITS = int32(0x3F3504F3)

# u (1.320 + 1.347 u⁸) for u on (−1, 1), solved for a Gaussian's variance and kurtosis.
_LINEAR, _NINTH = float32(1.320331646), float32(1.347135371 * 2.0**-120)


def new_counter(stream: int) -> NDArray[uint64]:
    return np.array([stream], dtype=uint64)


@helper
def fill_words(counter: NDArray[uint64], words: NDArray[uint64], count: int) -> None:
    state = counter[0]
    for k in range(count):
        state += _INCREMENT
        word = (state ^ (state >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
        word = (word ^ (word >> uint64(27))) * uint64(0x94D049BB133111EB)
        words[k] = word ^ (word >> uint64(31))
    counter[0] = state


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
