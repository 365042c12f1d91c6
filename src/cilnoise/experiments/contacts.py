"""Which cells touch, from a spatial index of all points."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import spatial

NOBODY = -1


@dataclass(frozen=True)
class Contacts:
    """For each point: the row of the nearest cell within reach, and whether there is a second."""

    partner: NDArray[np.int64]
    crowded: NDArray[np.bool_]

    @property
    def touching(self) -> NDArray[np.bool_]:
        return self.partner != NOBODY


class Neighbourhood:
    """One k-d tree for all frames and fields, which lie too far apart on its other two axes ever to touch."""

    def __init__(self, points: pd.DataFrame, distance: float) -> None:
        self.distance = distance
        self._field, self._frame = pd.factorize(points["field"])[0], points["frame"].to_numpy()
        self._position, self._segment = points[["x", "y"]].to_numpy(), points["segment"].to_numpy()
        self._cell = points.groupby(["field", "track"], observed=True).ngroup().to_numpy()
        self._tree = spatial.KDTree(self._places(self._frame), balanced_tree=False)

    def _places(self, frame: NDArray[np.int64]) -> NDArray[np.float64]:
        # Far enough apart that the tree splits by frame before it splits a frame.
        apart = 2 * (self.distance + np.ptp(self._position))
        return np.column_stack([self._position, (frame - self._frame.min()) * apart, self._field * apart])

    def _around(self, frame: NDArray[np.int64], identity: NDArray[np.int64]) -> Contacts:
        # The margin keeps a distance of exactly the limit in contact, however the image is turned or scaled.
        found = self._tree.query(self._places(frame), 3, distance_upper_bound=self.distance * (1 + 1e-9))[1]
        other = (found < identity.size) & (identity[np.minimum(found, identity.size - 1)] != identity[:, None])
        nearest = found[np.arange(identity.size), other.argmax(1)]
        return Contacts(np.where(other.any(1), nearest, NOBODY), other.sum(1) > 1)

    def contacts(self) -> Contacts:
        return self._around(self._frame, self._segment)

    def sham_contacts(self, real: Contacts) -> Contacts:
        """With the other cells as they were half the movie earlier or later, which the cell cannot have felt."""
        frames = pd.Series(self._frame).groupby(self._field)
        first = frames.transform("min").to_numpy()
        length = frames.transform("max").to_numpy() - first + 1
        sham = self._around(first + (self._frame - first + length // 2) % length, self._cell)
        return Contacts(np.where(real.touching, real.partner, sham.partner), sham.crowded | real.touching)
