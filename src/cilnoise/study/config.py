"""From config files to a validated study. Later files override earlier ones, and a sweep is replaced whole."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cilnoise.errors import InputError, unknown_name
from cilnoise.installation import PIPELINE, WORKFLOW
from cilnoise.model import checks, values
from cilnoise.model.parameters import PARAMETERS, Point, Value
from cilnoise.study import yaml_input
from cilnoise.study.sweeps import MAX_POINTS, Sweep, mapping, parse_fixed, parse_sweep

DEFAULT_FILES = (PIPELINE / "config.yaml", WORKFLOW / "beyond.yaml", WORKFLOW / "verification.yaml")
COHORTS = ("single_peak", "all")
MAX_CELLS = 10**6
MAX_SWEEPS = 500
MAX_SEED = 2**53 - 1
_OUR_PREFIXES = ("paper_", "beyond_", "verify_")
_KEYS = (
    "n_sim",
    "deterministic_starts",
    "replicates_per_seed",
    "master_seed",
    "cohort",
    "results_dir",
    "collisions_csv",
    "volumes_csv",
    "parameters",
    "sweeps",
)


@dataclass(frozen=True)
class Config:
    n_sim: int
    deterministic_starts: int
    replicates_per_seed: int | None  # None: by each point's cost
    master_seed: int
    cohort: str
    results_dir: Path
    collisions_csv: Path | None
    volumes_csv: Path | None
    parameters: dict[str, Value]
    sweeps: dict[str, Sweep]
    own_sweeps: list[str]  # those that the user added or redefined
    name: str  # of the user's report page

    @property
    def base_point(self) -> Point:
        return Point.parse(self.parameters)

    def resolved(self, sweeps: Iterable[str]) -> dict[str, Any]:
        """A config that gives these sweeps' results again."""
        settings = {key: getattr(self, key) for key in ("n_sim", "deterministic_starts", "master_seed", "cohort")}
        data = {key: str(path) for key in ("collisions_csv", "volumes_csv") if (path := getattr(self, key))}
        definitions = {name: self.sweeps[name].definition() for name in sorted(sweeps)}
        return {**settings, **data, "parameters": self.base_point.values(), "sweeps": definitions}


def _merge(layers: Sequence[Mapping[Any, Any]]) -> dict[str, Any]:
    merged: dict[str, Any] = {"parameters": {}, "sweeps": {}}
    for layer in layers:
        for key, value in layer.items():
            if key in PARAMETERS:
                raise InputError(f"the parameter {key!r} belongs under `parameters`: parameters: {{{key}: …}}.")
            if key not in _KEYS:
                raise unknown_name("config key", key, _KEYS)
            merged[key] = merged[key] | mapping(key, value) if key in ("parameters", "sweeps") else value
    return merged


def _path(key: str, raw: object) -> Path:
    # Snakemake would take braces for wildcards.
    if not isinstance(raw, str | int | Path) or not str(raw).strip() or re.search(r"[{}\0\n]", str(raw)):
        raise InputError(f"{key} = {raw!r} is not allowed: use a path without braces.")
    return Path(str(raw).strip()).expanduser()


def _data_file(key: str, raw: object) -> Path | None:
    if raw in (None, ""):
        return None
    if not (path := _path(key, raw)).is_file():
        raise InputError(f"{key} = {raw} is not a file. Give a path from the working folder, or leave it empty.")
    return path


def _results_dir(raw: object) -> Path:
    path = _path("results_dir", raw)
    if blocker := next((part for part in (path, *path.parents) if part.is_file()), None):
        raise InputError(f"results_dir = {raw} is not allowed: {blocker} is a file. Name a folder.")
    return path


def _sweeps(entries: Mapping[Any, Any], base: Mapping[str, Value]) -> dict[str, Sweep]:
    if len(entries) > MAX_SWEEPS:
        raise InputError(f"sweeps has {len(entries)} entries. At most {MAX_SWEEPS} are allowed.")
    sweeps: dict[str, Sweep] = {}
    for name in sorted(entries, key=str):
        if twin := next((other for other in sweeps if other.lower() == str(name).lower()), None):
            raise InputError(f"the sweep names {twin!r} and {name!r} are one folder on some systems. Rename one.")
        sweeps[name] = parse_sweep(name, entries[name], base)
        if (points := sum(len(sweep.points) for sweep in sweeps.values())) > MAX_POINTS:
            raise InputError(f"the sweeps have {points} points or more. At most {MAX_POINTS} are allowed.")
    return sweeps


def load(paths: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None) -> Config:
    """The defaults, then each of the user's files, then `--config`."""
    paths = [path for path in paths if path.resolve() != DEFAULT_FILES[0]]
    user_layers = [*map(yaml_input.read, paths), overrides or {}]
    merged, user = _merge([*map(yaml_input.read, DEFAULT_FILES), *user_layers]), _merge(user_layers)
    parameters = parse_fixed("parameters", merged["parameters"])
    checks.validate(Point.parse(parameters))
    block = merged.get("replicates_per_seed")
    config = Config(
        n_sim=values.count("n_sim", merged.get("n_sim"), 1, MAX_CELLS),
        deterministic_starts=values.count("deterministic_starts", merged.get("deterministic_starts"), 1, 10**4),
        replicates_per_seed=None if block == "auto" else values.count("replicates_per_seed", block, 1, MAX_CELLS),
        master_seed=values.count("master_seed", merged.get("master_seed"), 0, MAX_SEED),
        cohort=values.choice("cohort", merged.get("cohort"), COHORTS),
        results_dir=_results_dir(merged.get("results_dir")),
        collisions_csv=_data_file("collisions_csv", merged.get("collisions_csv")),
        volumes_csv=_data_file("volumes_csv", merged.get("volumes_csv")),
        parameters=parameters,
        sweeps=(sweeps := _sweeps(merged["sweeps"], parameters)),
        own_sweeps=[name for name in sweeps if name in user["sweeps"] or not name.startswith(_OUR_PREFIXES)],
        name=re.sub(r"[^A-Za-z0-9_-]", "_", paths[-1].stem)[:64] if paths else "study",
    )
    # Our sweeps are checked when a target needs them: a user's parameters may not suit them all.
    for name in config.own_sweeps:
        sweeps[name].validate()
    return config
