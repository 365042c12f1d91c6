"""Every parameter of the model, declared once: name, symbol, unit, default, limits and who reads it.

A point's id lists the values that differ from these defaults. So a default must never change, and a new
parameter's default must give the model as it was without it.
"""

import difflib
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from cilnoise.errors import InputError, unknown_name
from cilnoise.model import values
from cilnoise.model.engines import ENGINES
from cilnoise.model.profiles import PROFILES

Value = int | float | str

DRAWABLE = ("asymmetry", "half_width", "strength", "duration")
DISTRIBUTIONS = ("normal", "uniform", "lognormal")


@dataclass(frozen=True)
class Parameter:
    default: Value
    symbol: str
    unit: str
    meaning: str
    limits: tuple[float, float] = (0, 0)
    choices: tuple[str, ...] = ()
    # "contact", "stochastic", "deterministic", or a profile's name: the only points on which it has an effect
    needs: str = ""

    def parse(self, name: str, raw: object) -> Value:
        if self.choices:
            return values.choice(name, raw, self.choices)
        if isinstance(self.default, int):
            return values.count(name, raw, *self.limits)
        return values.number(name, raw, *self.limits)


def _number(default: float, symbol: str, unit: str, meaning: str, low: float, high: float, needs: str = "") -> Any:
    """An int default makes the parameter a count."""
    declared = Parameter(default, symbol, unit, meaning, (low, high), needs=needs)
    return field(default=default, metadata={"declared": declared})


def _choice(default: str, meaning: str, choices: tuple[str, ...], needs: str = "") -> Any:
    declared = Parameter(default, "", "", meaning, choices=choices, needs=needs)
    return field(default=default, metadata={"declared": declared})


@dataclass(frozen=True)
class Point:
    """One value for every parameter. `Point.parse` builds one from what a user wrote."""

    copy_number: int = _number(15000, "N", "", "copy number", 1, 1e12, "stochastic")

    asymmetry: float = _number(1.5, "δx", "µm", "contact asymmetry", -500, 500, "contact")
    half_width: float = _number(1.5, "σ", "µm", "contact half-width", 0, 500, "contact")
    strength: float = _number(1.0, "c_0", "", "contact strength", 0, 1e4)
    duration: float = _number(60.0, "T_CIL", "s", "contact duration", 0, 1e6)
    profile: str = _choice("local", "contact profile", tuple(PROFILES), "contact")
    edge_width: float = _number(1.0, "ω", "µm", "contact edge width", 1e-3, 500, "local")
    inhibitor_diffusion: float = _number(0.5, "D_I", "µm²/s", "inhibitor diffusion", 1e-6, 1e4, "diffusive")
    inhibitor_decay: float = _number(0.1, "γ", "1/s", "inhibitor decay rate", 1e-6, 1e4, "diffusive")

    basal_rate: float = _number(0.067, "k_0", "1/s", "basal binding rate", 0, 1e4)
    feedback_rate: float = _number(1.0, "k_1", "1/s", "largest feedback rate", 0, 1e4)
    unbinding_rate: float = _number(1.0, "k_off", "1/s", "unbinding rate", 0, 1e4)
    saturation: float = _number(1.0, "K", "1/µm", "feedback saturation", 1e-3, 1e3)
    hill_exponent: int = _number(2, "h", "", "Hill exponent", 1, 7)
    membrane_diffusion: float = _number(0.1, "D_m", "µm²/s", "membrane diffusion", 0, 1e4)
    cytosol_diffusion: float = _number(10.0, "D_c", "µm²/s", "cytosolic diffusion", 0, 1e4)
    total_concentration: float = _number(2.3, "C", "1/µm", "mean total concentration", 1e-3, 1e3)
    initial_membrane: float = _number(0.3, "ρ_m0", "1/µm", "initial membrane concentration", 0, 1e3)
    length: float = _number(20.0, "L", "µm", "membrane length", 0.1, 1e3)

    cue_strength: float = _number(0.1, "c_0i", "", "cue strength", 0, 1e4)
    cue_half_width: float = _number(2.0, "σ_i", "µm", "cue half-width", 0, 500)
    cue_edge_width: float = _number(0.5, "ω_i", "µm", "cue edge width", 1e-3, 500)
    cue_centre: float = _number(10.0, "x_0i", "µm", "cue centre", 0, 1e3)
    cue_start: float = _number(30.0, "t_s", "s", "cue start", 0, 1e6)
    cue_end: float = _number(90.0, "t_f", "s", "cue end", 0, 1e6)

    contact_start: float = _number(100.0, "t_0", "s", "contact start", 1e-3, 1e6)
    reference_window: float = _number(5.0, "", "s", "window for the polarity at contact", 1e-3, 1e6)
    settling_time: float = _number(10.0, "t_eq", "s", "wait after the contact", 0, 1e6)
    averaging_window: float = _number(10.0, "ΔT", "s", "window for the mean turn", 1e-3, 1e6)
    diffusion_window: float = _number(100.0, "", "s", "window for the MSD of free cells", 1e-3, 1e6)
    sample_interval: float = _number(0.1, "", "s", "time between polarity samples", 1e-4, 0.1)
    trace_interval: float = _number(1.0, "", "s", "time between stored angles", 1e-4, 1e6)
    peak_smoothing: float = _number(1.0, "", "µm", "moving mean before counting peaks", 0, 500)

    engine: str = _choice("particles", "simulation engine", ENGINES)
    dt: float = _number(0.01, "Δt", "s", "time step", 1e-6, 10, "stochastic")
    n_bins: int = _number(100, "n_bin", "", "number of bins", 8, 4096)
    deterministic_dt: float = _number(1 / 600, "Δt_det", "s", "FTCS time step", 1e-8, 10, "deterministic")
    initial_noise: float = _number(0.01, "", "1/µm", "SD of the FTCS start's noise", 0, 1e3, "deterministic")

    asymmetry_spread: float = _number(0.0, "s_δx", "µm", "SD of drawn asymmetry", 0, 500, "contact")
    half_width_spread: float = _number(0.0, "s_σ", "µm", "SD of drawn half-width", 0, 500, "contact")
    strength_spread: float = _number(0.0, "s_c", "", "SD of drawn strength", 0, 1e4, "contact")
    duration_spread: float = _number(0.0, "s_T", "s", "SD of drawn duration", 0, 1e6)
    asymmetry_distribution: str = _choice("normal", "shape of drawn asymmetry", DISTRIBUTIONS, "contact")
    half_width_distribution: str = _choice("lognormal", "shape of drawn half-width", DISTRIBUTIONS, "contact")
    strength_distribution: str = _choice("lognormal", "shape of drawn strength", DISTRIBUTIONS, "contact")
    duration_distribution: str = _choice("lognormal", "shape of drawn duration", DISTRIBUTIONS)
    cells_per_contact: int = _number(1, "", "", "cells that share one drawn contact", 1, 1e4)

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> "Point":
        """Check each value against its own limits. `checks.validate` checks them against each other."""
        parsed: dict[str, Any] = {name: parse_value(name, raw) for name, raw in given.items()}
        return cls(**parsed)

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in PARAMETERS}

    def changes(self) -> dict[str, Any]:
        """The values that differ from the paper's."""
        return {name: value for name, value in self.values().items() if value != PARAMETERS[name].default}

    def reset(self, *names: str) -> "Point":
        defaults: dict[str, Any] = {name: PARAMETERS[name].default for name in names}
        return replace(self, **defaults)

    def uses(self, name: str) -> bool:
        """Whether this parameter has any effect on this point."""
        if name == "cells_per_contact":
            return bool(self.drawn)
        if name == "diffusion_window":
            return self.is_free
        if name.endswith("_distribution") and name.removesuffix("_distribution") not in self.drawn:
            return False
        features = ["", "deterministic" if self.engine == "deterministic" else "stochastic"]
        return PARAMETERS[name].needs in features + ([] if self.is_free else ["contact", self.profile])

    @cached_property
    def canonical(self) -> "Point":
        """The same simulation, with every parameter that has no effect back at its default."""
        unused = [name for name in self.changes() if not self.uses(name)]
        return self.reset(*unused) if unused else self

    @cached_property
    def id(self) -> str:
        text = ",".join(f"{name}={value}" for name, value in sorted(self.canonical.changes().items()))
        return "p" + hashlib.sha256(text.encode()).hexdigest()[:12]

    @property
    def is_free(self) -> bool:
        return self.strength == 0

    @property
    def drawn(self) -> list[str]:
        """The contact parameters that are drawn afresh for each collision."""
        spreads = {name: f"{name}_spread" for name in DRAWABLE}
        return [name for name, spread in spreads.items() if getattr(self, spread) > 0 and self.uses(spread)]

    @property
    def bin_width(self) -> float:
        return self.length / self.n_bins

    @property
    def step_name(self) -> str:
        return "deterministic_dt" if self.engine == "deterministic" else "dt"

    @property
    def time_step(self) -> float:
        return getattr(self, self.step_name)

    @property
    def molecules_per_unit(self) -> float:
        """α_N, which turns a concentration of the deterministic model into molecules per µm."""
        return self.copy_number / (self.total_concentration * self.length)


PARAMETERS: dict[str, Parameter] = {entry.name: entry.metadata["declared"] for entry in fields(Point)}


# What people pass among the parameters, though it belongs elsewhere: by each of its usual names, and where it goes.
_MISPLACED = {
    ("masterseed", "seed", "randomseed", "randomstate", "rng"): (
        "The seed is master_seed: an argument of simulate() and trajectory(), a config key, or --master-seed"
    ),
    ("nsim", "nsims", "ncells", "cells", "replicates", "nreplicates", "realizations", "size"): (
        "The number of cells is n_sim: an argument of simulate(), a config key, or --replicates"
    ),
    ("first", "realization", "realisation"): "Cells are picked by `first` in simulate(), `realization` in trajectory()",
    ("progress", "verbose"): "The progress bar of simulate() is turned off by progress=False",
    ("parameters", "params", "point"): "Give each parameter by its name, as in simulate(**parameters)",
    ("cohort",): "It is a config key, and summarise() gives a row for each cohort",
    ("resultsdir", "comparisons"): "It is an argument of load_sweep(), or a key of the config or of a sweep",
    ("cores", "njobs", "threads"): "Several cores are used by simulate(cores=…) and `cilnoise run --cores`",
}


def _spelt_out(name: str) -> str:
    greek = {"δ": "delta", "σ": "sigma", "ω": "omega", "γ": "gamma", "ρ": "rho"}
    return name.lower().translate(str.maketrans(greek | {"_": "", "-": ""}))


def _unknown_parameter(name: str) -> InputError:
    hints = {alias: hint for aliases, hint in _MISPLACED.items() for alias in aliases}
    for key, parameter in PARAMETERS.items():
        if parameter.symbol:
            hints[_spelt_out(parameter.symbol)] = f"That symbol's name here is '{key}'"
    if nearest := difflib.get_close_matches(_spelt_out(name), hints, n=1, cutoff=0.88):
        return InputError(f"unknown parameter {name!r}. {hints[nearest[0]]}.")
    return unknown_name("parameter", name, PARAMETERS)


def parse_value(name: str, raw: object) -> Value:
    if name not in PARAMETERS:
        raise _unknown_parameter(values.show(name))
    return PARAMETERS[name].parse(name, raw)


def describe(point: Point) -> str:
    changes = point.changes()
    return " ".join(f"{name}={values.show(value)}" for name, value in changes.items()) or "the defaults"
