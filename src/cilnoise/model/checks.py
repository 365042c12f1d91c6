"""Checks of a point's values against each other: what cannot run, and what lies outside the model's range."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cilnoise.errors import InputError
from cilnoise.model import collisions, ranges
from cilnoise.model.parameters import PARAMETERS, Point
from cilnoise.model.ranges import fastest_binding, fastest_unbinding
from cilnoise.model.timeline import followed_for
from cilnoise.model.values import show

MAX_PARTICLES = 10**8
MAX_STEPS = 10**9
MAX_SAMPLED_BINS = 10**8


def _at_most(point: Point, name: str, limit: float, reason: str) -> None:
    value = getattr(point, name)
    if value > limit * (1 + 1e-12):
        raise InputError(f"{name} = {show(value)} is not allowed: {reason}. Use at most {limit:.6g}.")


def longest_ftcs_step(point: Point) -> float:
    """No bin may lose more than it holds in a step."""
    hopping = 2 / point.bin_width**2
    cytosol = hopping * point.cytosol_diffusion + fastest_binding(point)
    membrane = hopping * point.membrane_diffusion + fastest_unbinding(point)
    return 1 / max(cytosol, membrane, 1e-9)


def simulated_seconds(point: Point) -> float:
    """For the longest collision that can be drawn."""
    return point.contact_start + followed_for(point) + collisions.extremes(point, "duration")[1] - point.duration


def _check_draws(point: Point) -> None:
    for name in point.drawn:
        mean, shape = getattr(point, name), getattr(point, f"{name}_distribution")
        setting = f"{name}_spread = {show(getattr(point, name + '_spread'))} is not allowed"
        if shape == "lognormal" and mean <= 0:
            raise InputError(f"{setting}: a lognormal needs a positive mean, and {name} = {show(mean)}.")
        least, most = collisions.extremes(point, name)
        low, high = PARAMETERS[name].limits
        if least < low or most > high:
            raise InputError(
                f"{setting}: a {shape} {name} would range from {least:.3g} to {most:.3g}, and it must stay "
                f"within {low:g} to {high:g}. Use a smaller spread, or {name}_distribution: lognormal."
            )


def _check_geometry(point: Point) -> None:
    ring = f"the ring has length = {show(point.length)}"
    _at_most(point, "initial_membrane", point.total_concentration, "it is a part of total_concentration")
    _at_most(point, "cue_centre", point.length, ring)
    _at_most(point, "cue_half_width", point.length / 2, ring)
    _at_most(point, "peak_smoothing", point.length / 2, ring)
    if not point.is_free:
        _at_most(point, "half_width", point.length / 2, ring)
        if abs(point.asymmetry) > point.length:
            raise InputError(
                f"asymmetry = {show(point.asymmetry)} is not allowed: {ring}. "
                f"Use {-point.length:g} to {point.length:g}."
            )


def _check_timeline(point: Point) -> None:
    _at_most(point, "cue_start", point.cue_end, "the cue must start before cue_end")
    _at_most(point, "cue_end", point.contact_start, "the cue must end before contact_start")
    _at_most(point, "reference_window", point.contact_start, "it must fit before contact_start")
    _at_most(point, "trace_interval", followed_for(point), "it must fit into the time after contact_start")
    windows = ["reference_window", "averaging_window"]
    windows += ["diffusion_window"] if point.is_free else ["duration"] if point.duration else []
    for window in windows:
        for name in (point.step_name, "sample_interval"):
            _at_most(point, name, getattr(point, window), f"it must fit into {window}")
    if point.is_free:
        _at_most(point, "trace_interval", point.diffusion_window, "it must fit into diffusion_window")


def _check_time_step(point: Point) -> None:
    if point.engine == "deterministic":
        _at_most(point, "deterministic_dt", longest_ftcs_step(point), "FTCS would be unstable")
        return
    binding = "with this basal_rate, feedback_rate and cue_strength the binding probability would pass 1"
    unbinding = (
        f"with unbinding_rate = {show(point.unbinding_rate)} and strength up to "
        f"{collisions.extremes(point, 'strength')[1]:.4g} the unbinding probability would pass 1"
    )
    rate, reason = max((fastest_binding(point), binding), (fastest_unbinding(point), unbinding))
    _at_most(point, "dt", 1 / max(rate, 1e-9), reason)
    spreading = 2 * max(point.membrane_diffusion, 1e-30)
    _at_most(point, "dt", (point.length / 10) ** 2 / spreading, "a membrane step would pass a tenth of the ring")
    if point.engine == "langevin":
        _at_most(point, "dt", point.bin_width**2 / (2 * spreading), "membrane diffusion would be unstable")


def _check_size(point: Point) -> None:
    if point.engine in ("particles", "reference"):
        _at_most(point, "copy_number", MAX_PARTICLES, "only engine=langevin takes so many molecules")
    seconds = simulated_seconds(point)
    if seconds / point.time_step > MAX_STEPS:
        raise InputError(
            f"{point.step_name} = {show(point.time_step)} over {seconds:g} s (contact_start, duration and the "
            f"windows) makes {seconds / point.time_step:.3g} steps. At most {MAX_STEPS:.0e} are allowed."
        )
    if seconds / point.sample_interval * point.n_bins > MAX_SAMPLED_BINS:
        raise InputError(
            f"sample_interval = {show(point.sample_interval)} over {seconds:g} s (contact_start, duration and "
            f"the windows) with n_bins = {point.n_bins} is too much to hold. "
            f"At most {MAX_SAMPLED_BINS:.0e} samples × bins are allowed."
        )


def validate(point: Point) -> Point:
    for check in (_check_draws, _check_geometry, _check_timeline, _check_time_step, _check_size):
        check(point.canonical)
    return point


def _refusal(point: Point) -> str:
    try:
        validate(point)
    except InputError as error:
        return str(error)
    return ""


def _outer_contacts(point: Point, name: str) -> Iterator[Point]:
    for value in collisions.usual_range(point, name):
        fixed: dict[str, Any] = {name: value, f"{name}_spread": 0.0}
        yield replace(point, **fixed)


def cautions(point: Point) -> list[str]:
    """Reasons to doubt the accuracy of a point that can run, each with its remedy."""
    ignored = point.engine == "deterministic" and "dt" in point.changes()
    found = ["engine=deterministic ignores dt. Its time step is deterministic_dt."] if ignored else []
    point = point.canonical
    outcomes = {check: check(point) for check, engines in ranges.LIMITS if point.engine in engines}
    found += filter(None, outcomes.values())
    # A drawn contact must pass whatever a fixed one must.
    remaining = [_refusal, *(check for check, caution in outcomes.items() if not caution)]
    for name in point.drawn:
        on_draws = (check(contact) for contact in _outer_contacts(point, name) for check in remaining)
        if caution := next(filter(None, on_draws), ""):
            spread = f"{name}_spread = {show(getattr(point, name + '_spread'))}"
            found.append(f"{spread} draws over 1% of contacts out of range. Use a smaller spread. For those, {caution}")
    return found


def cautions_for_theory(point: Point) -> list[str]:
    """The theory of D_P has no contact, time step or molecules. It has bins."""
    caution = ranges.front_against_bin(replace(point, strength=0.0, engine="langevin"))
    return [caution] if caution else []
