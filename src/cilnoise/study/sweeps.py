"""A sweep: the product of some parameters' values, with each point's control and deterministic twin."""

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from cilnoise.errors import InputError, unknown_name
from cilnoise.model import checks, values
from cilnoise.model.parameters import PARAMETERS, Point, Value, describe, parse_value

MAX_POINTS = 20_000
_KEYS = ("vary", "fixed", "n_sim_factor", "comparisons")
_YES, _NO = ("true", "yes", "on"), ("false", "no", "off")
_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


@dataclass(frozen=True)
class Sweep:
    name: str
    vary: dict[str, list[Value]]  # the horizontal axis first
    fixed: dict[str, Value]
    points: list[Point]
    n_sim_factor: float
    comparisons: bool  # whether controls and deterministic twins are added

    def cells(self, n_sim: int) -> int:
        return max(1, round(n_sim * self.n_sim_factor))

    def roles(self, point: Point) -> dict[str, Point]:
        """What is simulated for one of its points."""
        roles = {"rows": point.canonical}
        if self.comparisons and not point.is_free:
            roles["control"] = control_of(point)
        if self.comparisons:
            roles["deterministic"] = deterministic_twin(point)
        return roles

    def plots(self) -> list[str]:
        """The first varied parameter is the horizontal axis. A line for each setting of the rest, or a map, or both."""
        lines = math.prod(len(values) for values in list(self.vary.values())[1:])
        suitable = {
            "response": lines <= 7,
            "map": lines >= 3,
            "distributions": True,
            "diffusion": any(point.is_free for point in self.points),
            "variance": any(point.canonical.cells_per_contact > 1 for point in self.points),
        }
        return [kind for kind, suits in suitable.items() if suits]

    def validate(self) -> None:
        for point in self.points:
            role = "rows"
            try:
                for role, simulated in self.roles(point).items():  # noqa: B007
                    checks.validate(simulated)
            except InputError as error:
                added = "" if role == "rows" else f", in the {role} run that `comparisons: false` would leave out"
                raise InputError(f"sweep '{self.name}' at {describe(point)}{added}: {error}") from None

    def definition(self) -> dict[str, Any]:
        """As a config file would give it."""
        written: dict[str, Any] = {"vary": self.vary, "fixed": self.fixed}
        written = {key: value for key, value in written.items() if value}
        if self.n_sim_factor != 1:
            written["n_sim_factor"] = self.n_sim_factor
        if not self.comparisons:
            written["comparisons"] = False
        return written


def control_of(point: Point) -> Point:
    return replace(point, strength=0.0).canonical


def deterministic_twin(point: Point) -> Point:
    """The same point without molecular noise. The paper's FTCS step is subdivided if it would be unstable."""
    twin = replace(point, engine="deterministic", cells_per_contact=1).canonical
    if point.engine != "deterministic" and "deterministic_dt" not in point.changes():
        parts = math.ceil(twin.deterministic_dt / checks.longest_ftcs_step(twin))
        twin = replace(twin, deterministic_dt=twin.deterministic_dt / parts)
    return twin


def mapping(name: str, raw: object) -> dict[Any, Any]:
    if raw is not None and not isinstance(raw, Mapping):
        raise InputError(f"{name} = {raw!r} is not allowed: write it as {{name: value, …}}.")
    return dict(raw or {})


def parse_fixed(name: str, raw: object) -> dict[str, Value]:
    given = mapping(name, raw)
    for key, value in given.items():
        if key in PARAMETERS and isinstance(value, list):
            if len(value) != 1:
                raise InputError(f"{key} = {value} is not allowed in `{name}`: lists go under a sweep's `vary`.")
            given[key] = value[0]
    parsed = {key: parse_value(key, value) for key, value in given.items()}
    return {key: parsed[key] for key in PARAMETERS if key in parsed}


def _parse_vary(raw: object) -> dict[str, list[Value]]:
    """Sorted, so that the order in which a user lists keys or values has no effect."""
    vary: dict[str, list[Any]] = {}
    for name, listed in mapping("vary", raw).items():
        if listed == []:
            raise InputError(f"vary: {name} = [] is empty. List at least one value.")
        distinct: set[Any] = {parse_value(name, value) for value in (listed if isinstance(listed, list) else [listed])}
        choices = PARAMETERS[name].choices
        vary[name] = [choice for choice in choices if choice in distinct] or sorted(distinct)
    order = sorted(
        vary, key=lambda name: (bool(PARAMETERS[name].choices), -len(vary[name]), list(PARAMETERS).index(name))
    )
    return {name: vary[name] for name in order}


def _parse(name: str, raw: object, base: Mapping[str, Value]) -> Sweep:
    entry = mapping("the sweep", raw)
    for key in entry:
        if key in PARAMETERS:
            raise InputError(f"the parameter {key!r} belongs under `vary` or `fixed`.")
        if key not in _KEYS:
            raise unknown_name("key", key, _KEYS)
    vary, fixed = _parse_vary(entry.get("vary")), parse_fixed("fixed", entry.get("fixed"))
    if not vary and ("vary" in entry or not fixed):
        raise InputError("it is empty. Give it, for example, vary: {strength: [0.5, 1]}.")
    if both := [key for key in vary if key in fixed]:
        raise InputError(f"{both[0]} is under both `vary` and `fixed`. Keep one of them.")
    if (size := math.prod(map(len, vary.values()))) > MAX_POINTS:
        raise InputError(f"vary makes {size} points. At most {MAX_POINTS} are allowed.")
    comparisons = values.choice("comparisons", entry.get("comparisons", "true"), _YES + _NO) in _YES
    points = []
    for combination in itertools.product(*vary.values()):
        settings: dict[str, Any] = {**base, **fixed, **dict(zip(vary, combination, strict=True))}
        points.append(Point(**settings))
    factor = values.number("n_sim_factor", entry.get("n_sim_factor", 1), 1e-3, 1e3)
    return Sweep(name, vary, fixed, points, factor, comparisons)


def parse_sweep(name: object, raw: object, base: Mapping[str, Value]) -> Sweep:
    if not isinstance(name, str) or not _SAFE_NAME.fullmatch(name):
        raise InputError(
            f"the sweep name {name!r} is not allowed, because it becomes a folder name. "
            "Use up to 64 letters, digits, _ and -, starting with a letter or digit."
        )
    try:
        return _parse(name, raw, base)
    except InputError as error:
        raise InputError(f"sweep '{name}': {error}") from None
