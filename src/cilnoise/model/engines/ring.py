"""Positions as 32-bit fractions of the ring, which wrap around by overflowing."""

import math
from typing import Any

import numpy as np
from numpy import float32, int32, int64, uint32
from numpy.typing import NDArray

from cilnoise.model.engines import SITE_BITS
from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.vectors import Vector, convert, full, load, reinterpret, total

RING = 2.0**32
# Bits dropped so that a position times n_bins fits 32. That moves a bin's edge by under 10⁻⁶ of the ring.
BIN_SHIFT = 12
_QUARTER = 2**30
_S1, _S3, _S5, _S7, _S9, _S11 = (float32((-1) ** k / math.factorial(2 * k + 1)) for k in range(6))
# Cosines are summed as integers, which any vector width adds to the same total.
_UNIT = 2**23
_LANES = 16
_UNITS = np.repeat(np.array([_UNIT, 0], float32), _LANES)  # a window on this leaves out the lanes past the end
_CHUNK = 128 * _LANES  # so many fit 32-bit sums, which fill a vector twice as well


@helper
def bin_of(position: Any, n_bins: int) -> Any:
    """Of one position, or of a vector."""
    return (position >> BIN_SHIFT) * uint32(n_bins) >> (32 - BIN_SHIFT)


@helper
def site_of(position: uint32) -> uint32:
    return uint32(position >> uint32(32 - SITE_BITS))


@helper
def cosine(positions: Vector) -> Vector:
    """cos(2π x / L), good to 3e-7."""
    angle = (_QUARTER - abs(convert(reinterpret(positions, int32), float32))) * (2 * np.pi / RING)
    square = angle * angle
    return angle * (_S1 + square * (_S3 + square * (_S5 + square * (_S7 + square * (_S9 + square * _S11)))))


@helper
def sine(positions: Vector) -> Vector:
    return cosine(positions - _QUARTER)


@helper
def polarity_vector(positions: NDArray[uint32], count: int) -> tuple[float, float]:
    """Σ (cos φ, sin φ) over the first `count` positions."""
    x = y = 0
    for start in range(0, count, _CHUNK):
        chunk_x = chunk_y = full(_LANES, int32(0))
        for k in range(start, min(start + _CHUNK, count), _LANES):
            some, unit = load(positions, k, _LANES), load(_UNITS, max(0, _LANES - (count - k)), _LANES)
            chunk_x = chunk_x + convert(cosine(some) * unit, int32)
            chunk_y = chunk_y + convert(sine(some) * unit, int32)
        x, y = x + total(convert(chunk_x, int64)), y + total(convert(chunk_y, int64))
    return x / _UNIT, y / _UNIT
