"""Seeds. Each follows from its labels alone, never from what ran before it."""

import hashlib

import numpy as np

from cilnoise.model import portable
from cilnoise.model.portable import Floats


def seed(*labels: object) -> int:
    """A 64-bit seed for, say, (master seed, point id, realization)."""
    digest = hashlib.sha256("/".join(map(str, labels)).encode()).digest()
    return int.from_bytes(digest[:8], "little")


def uniforms(stream: int, count: int) -> Floats:
    """On (0, 1). NumPy promises that a bit generator's raw output never changes; its samplers may."""
    return ((np.random.PCG64(stream).random_raw(count) >> np.uint64(12)) + 0.5) / 2**52


def normals(stream: int, count: int) -> Floats:
    """Box–Muller, in portable arithmetic."""
    size, angle = uniforms(stream, 2 * count).reshape(2, count)
    return np.sqrt(np.abs(2 * portable.log(size))) * portable.cos_turns(angle)
