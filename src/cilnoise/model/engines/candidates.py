"""Find the few molecules that may switch in a step without visiting the rest.

If each molecule is a candidate with probability p_max, the gaps between candidates are geometric. A
candidate that is then accepted with probability p(x) / p_max switches with probability p(x).
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int64, uint32, uint64
from numpy.typing import NDArray

from cilnoise.model.engines.compilation import helper
from cilnoise.model.engines.randomness import exponential, fill_normals, fill_words, uniform

POOL_SIZE = 512


class Pool(NamedTuple):
    """Random numbers made ahead, since vector loops make them far faster. A candidate takes one of each."""

    exponentials: NDArray[float32]
    uniforms: NDArray[float32]
    normals: NDArray[float32]
    words: NDArray[uint64]
    bits: NDArray[uint32]  # the same memory as `words`
    indices: NDArray[uint32]  # the molecule that each draw fell on
    used: NDArray[int64]


def new_pool() -> Pool:
    exponentials, uniforms, normals = np.zeros((3, POOL_SIZE), float32)
    words = np.zeros(3 * POOL_SIZE // 2, uint64)
    indices = np.zeros(POOL_SIZE, uint32)
    return Pool(exponentials, uniforms, normals, words, words.view(uint32), indices, np.array([POOL_SIZE]))


@helper
def refill(pool: Pool, generator: NDArray[uint64]) -> None:
    fill_words(generator, pool.words, pool.words.size)
    for k in range(POOL_SIZE):
        pool.exponentials[k] = exponential(pool.bits[k])
        pool.uniforms[k] = uniform(pool.bits[POOL_SIZE + k])
    fill_normals(pool.bits[2 * POOL_SIZE :], pool.normals)
    pool.used[0] = 0


@helper
def thinning(largest: float) -> tuple[float, float]:
    """p_max, and the factor −1 / ln(1 − p_max) that turns an exponential into a gap."""
    if largest > 0.5:  # every molecule is a candidate
        return 1.0, 0.0
    largest = max(largest, 1e-15)
    ratio = largest / (2 - largest)
    series, power, order = 0.0, ratio, 1
    while power > 1e-14 * ratio:
        series += power / order
        power *= ratio * ratio
        order += 2
    return largest, 0.5 / series


@helper
def next_candidates(
    pool: Pool, generator: NDArray[uint64], gap_scale: float, index: int, population: int
) -> tuple[int, int, int]:
    """Jump on from molecule `index` until the population or the pool runs out.

    Returns the range of draws that fell on a molecule, and the index reached.
    """
    if pool.used[0] == POOL_SIZE:
        refill(pool, generator)
    first = pool.used[0]
    for draw in range(first, POOL_SIZE):
        index += 1 + int(pool.exponentials[uint32(draw)] * float32(gap_scale))
        if index >= population:
            pool.used[0] = draw + 1
            return first, draw, index
        pool.indices[uint32(draw)] = index
    pool.used[0] = POOL_SIZE
    return first, POOL_SIZE, index
