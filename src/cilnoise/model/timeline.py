"""When things happen to a cell, as step numbers and as indices of its polarity samples."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cilnoise.model.parameters import Point

Steps = NDArray[np.int64]


def followed_for(point: Point) -> float:
    """Seconds simulated after t₀. Free cells also cover the window of the MSD."""
    response = point.duration + point.settling_time + point.averaging_window
    return max(response, point.diffusion_window) if point.is_free else response


def samples_per_trace_point(point: Point) -> int:
    return max(1, round(point.trace_interval / point.sample_interval))


@dataclass(frozen=True)
class Timeline:
    """Sample k is taken at t₀ + k · sample_interval, rounded to the nearest step."""

    point: Point

    def step(self, seconds: ArrayLike) -> Steps:
        return np.maximum(0, np.rint(np.divide(seconds, self.point.time_step))).astype(np.int64)

    def sample(self, since_contact: float) -> int:
        return round(since_contact / self.point.sample_interval)

    def sample_steps(self, first: int, last: int) -> Steps:
        return self.step(self.point.contact_start + np.arange(first, last + 1) * self.point.sample_interval)

    @property
    def averaging(self) -> slice:
        """The samples that make Δθ-bar."""
        start = self.point.duration + self.point.settling_time
        return slice(self.sample(start), self.sample(start + self.point.averaging_window) + 1)
