"""How turns scatter about the model's curve: the likelihood of the fit.

The contact lies a little off the bearing that was measured, by an error or by chance. Near head-on that sends the
cell round the other way, so a turn comes from one of two branches. Each has a von Mises scatter, and a few cells
turn anywhere.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from cilnoise.experiments.response import BEARINGS
from cilnoise.model.portable import TAU, Floats

_DEGREES = np.arange(BEARINGS.size)
# Head-on, a contact splits the peak. There the turn changes too abruptly with the contact to be interpolated well,
# and molecules shift its mean. So the curve is trusted less; docs/experiments.md has the measurement.
HEAD_ON_ERROR = np.radians(40) * np.exp(-BEARINGS / np.radians(15))


@dataclass(frozen=True)
class Scatter:
    blur: float  # SD of the contact about the measured bearing, rad
    spread: float  # SD of the turn within a branch, rad
    strays: float  # the share of cells that turn anywhere

    @cached_property
    def _kernels(self) -> list[tuple[Floats, Floats]]:
        """For the measured side and the other: its chance at each bearing, and the weights of its true bearings."""
        offsets = np.radians(np.arange(360))
        density = np.exp(-0.5 * np.minimum((np.minimum(offsets, TAU - offsets) / self.blur) ** 2, 100))
        sides = [density[np.abs(_DEGREES[:, None] - _DEGREES)], density[_DEGREES[:, None] + _DEGREES + 1]]
        return [(side.sum(0) / density.sum(), side / side.sum(0)) for side in sides]

    def _branch(self, side: int, curves: Floats, at: Any) -> tuple[Floats, Floats, Floats]:
        chance, weights = (part[..., at] for part in self._kernels[side])
        mean = curves @ weights
        variance = np.maximum((curves * curves) @ weights - mean * mean, 0) + self.spread**2 + HEAD_ON_ERROR[at] ** 2
        return chance * (1 - self.strays), -mean if side else mean, 1 / variance

    def branches(self, curve: Floats) -> list[tuple[Floats, Floats, Floats]]:
        """The chance, mean turn and concentration of each branch at BEARINGS."""
        return [self._branch(side, curve, _DEGREES) for side in (0, 1)]

    def density(self, curves: Floats, degree: Any, turn: Floats) -> Floats:
        """Of each cell's turn, on the last axis, which in `curves` is that of BEARINGS."""
        density = np.full((*curves.shape[:-1], turn.size), self.strays / TAU)
        for side, (chances, _) in enumerate(self._kernels):
            near = np.flatnonzero(chances[degree] > 1e-6)
            degrees, at = np.unique(degree[near], return_inverse=True)
            chance, mean, concentration = self._branch(side, curves, degrees)
            height = chance / (TAU * special.i0e(concentration))
            density[..., near] += height[..., at] * np.exp(
                concentration[..., at] * (np.cos(turn[near] - mean[..., at]) - 1)
            )
        return density

    def mean_heading(self, curve: Floats) -> Any:
        """The expected exp(i · turn) at BEARINGS."""
        return sum(p * special.i1e(k) / special.i0e(k) * np.exp(1j * mean) for p, mean, k in self.branches(curve))
