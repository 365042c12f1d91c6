"""The engines' common interface. Each engine is a module of this package with a class `Simulation`."""

from importlib import import_module
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from cilnoise.model.portable import Floats

ENGINES = ("particles", "reference", "langevin", "deterministic")

# The particle engines read the cue and the contact from a table of this many points on the ring.
SITE_BITS = 12
SITES = 2**SITE_BITS


class Engine(Protocol):
    """One cell's state, and the rule that advances it."""

    n_bins: int
    sites: Floats  # where on the ring it needs the cue and the contact, in µm
    updates_per_step: float  # the cost of a step, in steps of one molecule of the paper's loop

    @property
    def step(self) -> int:
        """The number of steps made so far."""

    def advance(
        self, stops: NDArray[np.int64], cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
    ) -> None:
        """Run to each step in `stops`. Write ρ_m / α_N and P / N there into a row of the last two."""

    def cytosol_polarity(self) -> Floats:
        """The polarity vector of the cytosolic molecules, over N. Called once, after the last step."""


def engine_module(name: str) -> str:
    return f"{__name__}.{name}"


def start_engine(point: Any, stream: int) -> Engine:
    # Imported by name, so that a job loads, and its rows depend on, one engine alone.
    return import_module(engine_module(point.engine)).Simulation(point, stream)


def centres(count: int, length: float) -> Floats:
    """The middles of `count` equal parts of the ring."""
    return (np.arange(count) + 0.5) * (length / count)
