"""Positions as 32-bit fractions of the ring, which wrap around by overflowing."""

import math

import numpy as np
from numpy import float32, int32, int64, uint32
from numpy.typing import NDArray

from cilnoise.model.engines import SITE_BITS
from cilnoise.model.engines.compilation import helper

RING = 2.0**32
# Bits dropped so that a position times n_bins fits 32. That moves a bin's edge by under 10⁻⁶ of the ring.
BIN_SHIFT = 12
_QUARTER = 2**30
_S1, _S3, _S5, _S7, _S9, _S11 = (float32((-1) ** k / math.factorial(2 * k + 1)) for k in range(6))
# Cosines are summed as integers, which any vector width adds to the same total.
_UNIT = 2**23
_CHUNK = 128  # so many fit a 32-bit sum, which fills a vector twice as well


@helper
def bin_of(position: uint32, n_bins: int) -> uint32:
    return uint32(uint32(uint32(position >> uint32(BIN_SHIFT)) * uint32(n_bins)) >> uint32(32 - BIN_SHIFT))


@helper
def site_of(position: uint32) -> uint32:
    return uint32(position >> uint32(32 - SITE_BITS))


@helper
def cosine(position: uint32) -> float32:
    """cos(2π x / L), good to 3e-7."""
    angle = (float32(_QUARTER) - abs(float32(int32(position)))) * float32(2 * np.pi / RING)
    square = angle * angle
    return angle * (_S1 + square * (_S3 + square * (_S5 + square * (_S7 + square * (_S9 + square * _S11)))))


@helper
def sine(position: uint32) -> float32:
    return cosine(uint32(position - uint32(_QUARTER)))


@helper
def polarity_vector(positions: NDArray[uint32], count: int) -> tuple[float, float]:
    """Σ (cos φ, sin φ) over the first `count` positions."""
    x = y = int64(0)
    for start in range(0, count, _CHUNK):
        chunk, chunk_x, chunk_y = positions[start:], int32(0), int32(0)
        for k in range(min(_CHUNK, count - start)):
            chunk_x = int32(chunk_x + int32(cosine(chunk[k]) * float32(_UNIT)))
            chunk_y = int32(chunk_y + int32(sine(chunk[k]) * float32(_UNIT)))
        x, y = x + chunk_x, y + chunk_y
    return float(x / _UNIT), float(y / _UNIT)
