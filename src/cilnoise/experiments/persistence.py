"""D_P of free cells: the slow decay of the correlation between headings.

A heading is the direction of the displacement over a stride of m frames. Jitter lowers the correlation of two
headings by a factor, which the ratio of two lags cancels: D_P = ln[C(2m) / C(2m + d)] / d. Strides double until the
answer stops changing, which is when any fast decay has died out. docs/experiments.md has the measured coverage.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from cilnoise.experiments.collisions import frame_interval
from cilnoise.experiments.status import DETERMINED, MISFIT, NOT_DETERMINED
from cilnoise.model.portable import Floats
from cilnoise.statistics.estimates import UNKNOWN, Estimate
from cilnoise.statistics.jackknife import MIN_FOR_ERROR, jackknife

_FALSE_SIGNAL = 1e-4  # the chance that noise passes for a correlation, at one stride
_FALL = 0.6  # d doubles until the correlation has fallen by this factor,
_PAIRS_LEFT = 0.4  # or until the tracks hold only this share of the pairs
_AGREEMENT = 3.0  # standard errors
_CAUTION = 2.0  # the factor of precision that is given up to outlast a fast decay
_SHARED_DIRECTION = 0.1


@dataclass(frozen=True)
class Decay:
    """One stride's estimate, in frames."""

    stride: int
    gap: int
    level: float  # the correlation at a lag of two strides
    rate: Estimate
    left_out: Floats  # the rate without each track

    def agrees_with(self, other: "Decay") -> bool:
        pulls = self.left_out - other.left_out
        error = np.sqrt((pulls.size - 1) * pulls.var())
        return bool(abs(self.rate.value - other.rate.value) <= _AGREEMENT * error)

    def is_nearly_as_precise_as(self, other: "Decay") -> bool:
        """Both in its error and relative to its rate."""
        share = min(1, self.rate.value / other.rate.value) if other.rate.value > 0 else 1
        return bool(self.rate.error <= _CAUTION * share * other.rate.error)


@dataclass(frozen=True)
class Persistence:
    status: str
    note: str
    d_p: Estimate = UNKNOWN  # rad²/s
    curve: pd.DataFrame | None = None  # lag (s), correlation, error, and the fitted decay between the two lags used


class _Headings:
    """The free stretches end to end, with an entry for every frame, so that a lag is a slice. NaN marks a gap."""

    def __init__(self, points: pd.DataFrame, touching: NDArray[np.bool_]) -> None:
        stretch = np.cumsum(points["segment"].diff().ne(0).to_numpy() | touching)[~touching]
        free = points[~touching]
        place = np.cumsum(np.where(np.diff(stretch, prepend=-1) == 0, free["frame"].diff().fillna(1), 1), dtype=int) - 1
        size = place[-1] + 1 if place.size else 0
        self.position, self.stretch, self.track = np.full(size, np.nan, complex), np.full(size, -1), np.zeros(size, int)
        self.position[place], self.stretch[place] = free["x"] + 1j * free["y"], stretch
        self.track[place] = free.groupby(["field", "track"], observed=True).ngroup()

    def directions(self, stride: int) -> NDArray[np.complex128]:
        """Unit vectors; zero where the cell did not move."""
        step = self._ahead(self.position, stride) - self.position
        return step * (1 / np.maximum(np.abs(step), 1e-300))

    def _ahead(self, values: NDArray[np.complex128], lag: int) -> NDArray[np.complex128]:
        shifted = np.full(values.size, np.nan, complex)
        shifted[:-lag] = np.where(self.stretch[lag:] == self.stretch[:-lag], values[lag:], np.nan)
        return shifted

    def cosines(self, directions: NDArray[np.complex128], lag: int) -> Floats:
        return (self._ahead(directions, lag) * directions.conj()).real

    def by_track(self, values: Floats, where: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """Each track's sum, and its count."""
        tracks, size = self.track[where], self.track.max(initial=0) + 1
        return np.bincount(tracks, values[where], size).astype(float), np.bincount(tracks, minlength=size).astype(float)


def _mean(sums: Floats, counts: Floats) -> tuple[float, float, bool]:
    """The mean over all pairs, its error between tracks, and whether it surely differs from zero."""
    tracks = counts.sum() ** 2 / max(counts @ counts, 1)  # few, if some are far longer than the rest
    mean = sums.sum() / max(counts.sum(), 1)
    if tracks < MIN_FOR_ERROR - 0.5:
        return mean, np.nan, False
    error = np.linalg.norm(sums - mean * counts) / counts.sum() * np.sqrt(tracks / (tracks - 1))
    return mean, error, bool(abs(mean) > -special.stdtrit(tracks - 1, _FALSE_SIGNAL) * error + 1e-9)


def _decay(headings: _Headings, stride: int) -> Decay | None:
    directions = headings.directions(stride)
    near, gap, found = headings.cosines(directions, 2 * stride), stride, None
    while True:
        # Both lags start from the same headings, so short tracks cannot weigh on only one of them.
        far = headings.cosines(directions, 2 * stride + gap)
        both = np.isfinite(near + far)
        (early, counts), (late, _) = headings.by_track(near, both), headings.by_track(far, both)
        level, _, significant = _mean(early, counts)
        if level <= 0 or not significant or (found and both.sum() < _PAIRS_LEFT * np.isfinite(near).sum()):
            return found
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.log(early.sum() / late.sum()) / gap
            left_out = np.log((early.sum() - early) / (late.sum() - late)) / gap
        if not np.isfinite(left_out.sum() + rate):
            return found
        found = Decay(stride, gap, level, jackknife(float(rate), [left_out[counts > 0]]), left_out)
        if late.sum() < _FALL * early.sum():
            return found
        gap *= 2


def _decays(headings: _Headings) -> Iterator[Decay]:
    longest, stride = np.bincount(headings.stretch + 1)[1:].max(initial=0), 1
    while 4 * stride < longest:
        if (decay := _decay(headings, stride)) and (stride == 1 or 2 * stride * decay.rate.value < 1.5):
            yield decay
        stride *= 2


def _slow_decay(decays: list[Decay]) -> Decay:
    """Of the strides from which no longer one differs, a long one: a fast decay too weak to detect biases the short.

    The interval also holds those of the shorter strides, down to the most precise.
    """
    settled = next(i for i, decay in enumerate(decays) if all(map(decay.agrees_with, decays[i + 1 :])))
    best = min(decays[settled:], key=lambda decay: decay.rate.error)
    longer = [decay for decay in decays if decay.stride >= best.stride]
    chosen = list(takewhile(lambda decay: decay.is_nearly_as_precise_as(best), longer))
    low, high = min(decay.rate.low for decay in chosen), max(decay.rate.high for decay in chosen)
    return replace(chosen[-1], rate=replace(chosen[-1].rate, low=low, high=high))


def _curve(headings: _Headings, stride: int, last: int) -> pd.DataFrame:
    directions, records = headings.directions(stride), []
    for lag in np.unique(np.linspace(1, last, 40).astype(int)):
        cosines = headings.cosines(directions, lag)
        sums, counts = headings.by_track(cosines, np.isfinite(cosines))
        if lag >= stride and counts.any():
            records.append((lag, *_mean(sums, counts)))
    return pd.DataFrame(records, columns=["lag", "correlation", "error", "significant"])


def _shared_direction(headings: _Headings, decay: Decay) -> str:
    directions = headings.directions(decay.stride)
    known = np.isfinite(directions)
    mean = directions[known].mean()
    if (
        abs(mean) ** 2 > _SHARED_DIRECTION * decay.level
        and _mean(*headings.by_track((directions / mean).real, known))[2]
    ):
        return "The cells share a direction. If that is drift of the stage or a gradient, D_P is too low."
    return ""


def estimate_persistence(points: pd.DataFrame, touching: NDArray[np.bool_]) -> Persistence:
    """From the points that touch no other cell. Errors come from leaving out whole tracks."""
    headings, interval = _Headings(points, touching), frame_interval(points)
    decays = list(_decays(headings))
    best = _slow_decay(decays) if decays else None
    curve = _curve(headings, best.stride, 3 * (2 * best.stride + best.gap)) if best else _curve(headings, 1, 30)
    lags, significant = curve["lag"], curve.pop("significant")
    curve = curve.assign(lag=lags * interval, fitted=np.nan)
    if not best:
        if curve["error"].iloc[3:].isna().all():
            return Persistence(
                NOT_DETERMINED, f"Fewer than {MIN_FOR_ERROR} tracks have long free stretches.", curve=curve
            )
        note = "No heading is seen to last two frames: jitter hides it, frames are too far apart, or tracks too few."
        return Persistence(NOT_DETERMINED, note, curve=curve)

    slow = lags >= 2 * best.stride
    curve["fitted"] = (best.level * np.exp(-best.rate.value * (lags - 2 * best.stride))).where(slow)
    d_p = best.rate.times(1 / interval)
    if (significant & slow & (curve["correlation"] < -0.1 * best.level)).any():
        note = "Headings reverse, as those of cells that circle or are confined do. A heading that diffuses does not."
        return Persistence(MISFIT, note, curve=curve.assign(fitted=np.nan))
    if not best.rate.low > 1e-9:
        note = "The headings hardly change within the tracks, so D_P has only an upper bound."
        return Persistence(NOT_DETERMINED, note, Estimate(np.nan, np.nan, 0.0, max(d_p.high, 0.0)), curve)
    return Persistence(DETERMINED, _shared_direction(headings, best), d_p, curve)
