"""The experiment on one cell, the same for every engine: cue, contact, settling and measurement."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cilnoise.model import collisions, kinetics, observables, profiles, streams
from cilnoise.model.engines import Engine, start_engine
from cilnoise.model.parameters import Point
from cilnoise.model.portable import Floats
from cilnoise.model.timeline import Steps, Timeline, followed_for, samples_per_trace_point

# Compiled code cannot be interrupted, so it returns to Python after a fraction of a second.
_UPDATES_PER_CALL = 3e7


@dataclass(frozen=True)
class Cell:
    """One simulated cell. The arrays have an entry for each sample, from t₀ on unless the name says else."""

    collision: Point
    dtheta: Floats
    concentration: Floats
    concentration_before: Floats
    measures: dict[str, float]

    @property
    def trace(self) -> Floats:
        return self.dtheta[:: samples_per_trace_point(self.collision)]


def _run_phase(
    engine: Engine, stops: Steps, cue: Floats, contact: Floats, concentration: Floats, polarity: Floats
) -> None:
    """Advance through `stops` under fixed stimuli, and write the concentration and polarity at each."""
    steps_per_call = max(1, int(_UPDATES_PER_CALL / engine.updates_per_step))
    done = 0
    while done < stops.size:
        horizon = engine.step + steps_per_call
        reached = int(np.searchsorted(stops, horizon, side="right"))
        # With no stop in reach, pause at the horizon. That sample is overwritten by the real one.
        batch = stops[done:reached] if reached > done else np.array([horizon])
        engine.advance(batch, cue, contact, concentration[done:], polarity[done:])
        done = reached


def _run_phases(engine: Engine, samples: Steps, phases: list[tuple[int, Floats, Floats]]) -> tuple[Floats, Floats]:
    """Each phase is (last step, cue, contact). Returns the concentration and polarity at the samples."""
    # A phase's end is sampled too, into the row that the next phase overwrites, or into a spare one.
    concentration, polarity = np.empty((samples.size + 1, engine.n_bins)), np.empty((samples.size + 1, 2))
    first = 0
    for end, cue, contact in phases:
        last = int(np.searchsorted(samples, end, side="right"))
        _run_phase(engine, np.append(samples[first:last], end), cue, contact, concentration[first:], polarity[first:])
        first = last
    return concentration[:first], polarity[:first]


@lru_cache(maxsize=1)
def _cue(point: Point, sites: bytes) -> Floats:
    """The same for all the cells of a point."""
    return profiles.cue(np.frombuffer(sites), point)


def _peaks(concentration: Floats, point: Point) -> int:
    smoothing_bins = round(point.peak_smoothing / point.bin_width)
    mean = observables.time_average(concentration)
    return observables.count_peaks(mean, smoothing_bins, kinetics.peak_threshold(point))


def _state_measures(point: Point, concentration: Floats, polarity: Floats) -> dict[str, float]:
    """Time averages of the share of molecules that are bound, and of how concentrated those are."""
    bound = np.cumsum(concentration, axis=1)[:, -1] / (point.n_bins * point.total_concentration)
    size = np.sqrt(polarity[:, 0] * polarity[:, 0] + polarity[:, 1] * polarity[:, 1])
    return {
        "bound_fraction": float(observables.time_average(bound)),
        "membrane_order": float(observables.time_average(size / np.maximum(bound, 1e-300))),
    }


def simulate_cell(point: Point, master_seed: int, realization: int, *, from_start: bool = False) -> Cell:
    """With `from_start`, sample from t = 0, for a kymograph. Sampling never changes the trajectory."""
    point = point.canonical
    collision = collisions.collision(point, master_seed, realization)
    timeline = Timeline(collision)
    engine = start_engine(point, streams.seed(master_seed, point.id, realization))
    nothing = np.zeros(engine.sites.size)

    window = timeline.sample(point.reference_window)
    samples = timeline.sample_steps(-timeline.sample(point.contact_start) if from_start else -window, 0)
    before, polarity_before = _run_phases(
        engine,
        samples,
        [
            (int(timeline.step(point.cue_start)), nothing, nothing),
            (int(timeline.step(point.cue_end)), _cue(point, engine.sites.tobytes()), nothing),
            (int(samples[-1]), nothing, nothing),
        ],
    )
    reference = observables.time_average(polarity_before[-window - 1 :])
    centre = observables.position_of(reference, point.length)

    samples = timeline.sample_steps(0, timeline.sample(followed_for(collision)))
    contact = profiles.contact(engine.sites, centre + collision.asymmetry, collision)
    contact_end = min(int(timeline.step(point.contact_start + collision.duration)), int(samples[-1]))
    after, polarity = _run_phases(
        engine, samples, [(contact_end, nothing, contact), (int(samples[-1]), nothing, nothing)]
    )

    dtheta = observables.turn_angles(reference, polarity)
    release = timeline.sample(collision.duration)
    cytosol = engine.cytosol_polarity()
    measures = {
        "dtheta_bar": float(observables.time_average(dtheta[timeline.averaging])),
        "dtheta_release": float(dtheta[release]),
        "peaks_at_contact": _peaks(before[-window - 1 :], point),
        "peaks_after": _peaks(after[timeline.averaging], point),
        "centre_at_contact": centre,
        **_state_measures(point, after[: release + 1], polarity[: release + 1]),
        "cytosol_order": float(np.sqrt(cytosol[0] * cytosol[0] + cytosol[1] * cytosol[1])),
    }
    return Cell(collision, dtheta, after, before[:-1], measures)
