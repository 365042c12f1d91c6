"""Copy numbers as concentrations: in HeLa cells, and in the simulated cell."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import constants

from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats
from cilnoise.sweeps.entries import write_table

# As the paper quotes them, from Kulak et al. 2014 and Kang et al. 2019.
HELA_COPY_NUMBERS = {"Rac1": 1.7e6, "Cdc42": 1.0e6}
HELA_MEAN_VOLUME = 3432.0
STAND_IN_CV = 0.3
SIMULATED_RANGE = {"simulated_lowest": 1e3, "simulated_highest": 1e5}


def micromolar(molecules: float, volume_um3: Floats | float) -> Floats:
    return molecules / constants.Avogadro / (np.asarray(volume_um3) * 1e-15) * 1e6


def _stand_in(mean: float) -> tuple[Floats, Floats]:
    """A log-normal density with this mean."""
    variance = np.log1p(STAND_IN_CV**2)
    x = np.linspace(0.01, 3, 300) * mean
    return x, np.exp(-((np.log(x / mean) + variance / 2) ** 2) / (2 * variance)) / (x * np.sqrt(2 * np.pi * variance))


def _histogram(values: Floats) -> tuple[Floats, Floats]:
    """Left edges and densities, closed by the last edge with density zero."""
    density, edges = np.histogram(values, int(np.clip(np.sqrt(values.size), 5, 40)), density=True)
    return edges, np.append(density, 0)


def concentrations(table: Path, curves: Path, measured: list[float] | None, parameters: dict[str, Any]) -> None:
    point = Point.parse(parameters)
    source = "measured" if measured else "stand-in"
    volumes = np.array(measured or [], dtype=float)
    numbers, densities = [], []
    for name, molecules in {"volume": None, **HELA_COPY_NUMBERS}.items():
        if measured:
            values = micromolar(molecules, volumes) if molecules else volumes
            mean, error = values.mean(), values.std() / np.sqrt(values.size) if values.size > 1 else np.nan
            x, density = _histogram(values)
        else:
            # 1/V of a log-normal V is log-normal with the same CV, and has mean (1 + CV²) / E[V].
            mean = micromolar(molecules, HELA_MEAN_VOLUME) * (1 + STAND_IN_CV**2) if molecules else HELA_MEAN_VOLUME
            error, (x, density) = np.nan, _stand_in(float(mean))
        numbers.append((name, float(mean), error, "µM" if molecules else "µm³", source))
        densities += [
            {"quantity": name, "x": a, "density": b, "source": source} for a, b in zip(x, density, strict=True)
        ]

    sphere = 4 / 3 * np.pi * (point.length / (2 * np.pi)) ** 3
    numbers.append(("simulated_volume", sphere, 0.0, "µm³", "model"))
    for name, copies in {**SIMULATED_RANGE, "simulated_default": point.copy_number}.items():
        numbers.append((name, float(micromolar(copies, sphere)), 0.0, "µM", "model"))
    columns = ["quantity", "value", "error", "unit", "source"]
    write_table(table, [dict(zip(columns, row, strict=True)) for row in numbers], columns)
    write_table(curves, densities, ["quantity", "x", "density", "source"])
