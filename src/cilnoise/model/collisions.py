"""Contacts whose position, width, strength or duration is drawn afresh for each collision."""

import math
from dataclasses import replace
from typing import Any

from cilnoise.model import portable, streams
from cilnoise.model.parameters import Point

# Gaussian draws stop here, so that every possible contact can be validated before the run.
# That takes 0.05% off the SD.
NORMAL_LIMIT = 4.0


def _limit(point: Point, name: str) -> float:
    return math.sqrt(3) if getattr(point, f"{name}_distribution") == "uniform" else NORMAL_LIMIT


def _from_score(point: Point, name: str, score: float) -> float:
    """Turn a draw of mean 0 and SD 1 into one with the parameter's mean and spread."""
    mean, spread = getattr(point, name), getattr(point, f"{name}_spread")
    if getattr(point, f"{name}_distribution") != "lognormal":
        return mean + spread * score
    log_variance = abs(float(portable.log(1 + (spread / mean) * (spread / mean))))
    return mean * float(portable.exp(math.sqrt(log_variance) * score - log_variance / 2))


def extremes(point: Point, name: str) -> tuple[float, float]:
    """The least and the greatest value that a collision can have."""
    if name not in point.drawn:
        return getattr(point, name), getattr(point, name)
    return _from_score(point, name, -_limit(point, name)), _from_score(point, name, _limit(point, name))


def usual_range(point: Point, name: str) -> tuple[float, float]:
    """The 1st and the 99th percentile of a drawn parameter."""
    score = 0.98 * math.sqrt(3) if getattr(point, f"{name}_distribution") == "uniform" else 2.326
    return _from_score(point, name, -score), _from_score(point, name, score)


def contact_index(point: Point, realization: int) -> int:
    return realization // point.canonical.cells_per_contact


def collision(point: Point, master_seed: int, realization: int) -> Point:
    """The point with the contact that this realization meets."""
    drawn: dict[str, Any] = {}
    for name in point.drawn:
        stream = streams.seed(master_seed, point.id, "contact", contact_index(point, realization), name)
        if getattr(point, f"{name}_distribution") == "uniform":
            score = (2 * streams.uniforms(stream, 1)[0] - 1) * _limit(point, name)
        else:
            score = next(z for z in streams.normals(stream, 16) if abs(z) <= NORMAL_LIMIT)
        drawn[name] = float(_from_score(point, name, score))
    return replace(point, **drawn) if drawn else point
