"""The config's `experiments`, checked."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from cilnoise.errors import InputError, unknown_name
from cilnoise.experiments.readers.units import FRAME, SECONDS
from cilnoise.model import values
from cilnoise.model.collisions import extremes
from cilnoise.study.config import Config
from cilnoise.study.sweeps import Sweep, mapping

MAX_EXPERIMENTS = 500
MAX_FILES = 2000
MAX_FILE_BYTES = 4 * 10**9
FIT_CELLS = 100  # the n_sim at which the fit's intervals were seen to cover
ROLES = ("track", "frame", "time", "x", "y", "field")
_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_VARIABLE = re.compile(r"[{}]|<[a-z][a-z0-9_]*>")
_LIMITS = {
    "frame_interval": (1e-6, 1e7),
    "pixel_size": (1e-6, 1e6),
    "contact_distance": (1e-3, 1e6),
    "copy_number": (1, 1e12),
}


@dataclass(frozen=True)
class Experiment:
    tracks: tuple[Path, ...] = ()
    frame_interval: float | None = None
    pixel_size: float | None = None
    contact_distance: float | None = None
    collisions: Path | None = None
    copy_number: float | None = None
    time_unit: str | None = None
    columns: dict[str, str | int] = field(default_factory=dict)

    @classmethod
    def parse(cls, raw: object) -> "Experiment":
        given = {key: value for key, value in mapping("the experiment", raw).items() if value is not None}
        keys = [entry.name for entry in fields(cls)]
        if unknown := [key for key in given if key not in keys]:
            raise unknown_name("key", unknown[0], keys)
        parsed: dict[str, Any] = {key: values.number(key, given[key], *_LIMITS[key]) for key in _LIMITS if key in given}
        if "tracks" in given:
            parsed["tracks"] = _files(given["tracks"])
        if "collisions" in given:
            parsed["collisions"] = _file("collisions", given["collisions"])
        if "time_unit" in given:
            parsed["time_unit"] = values.choice("time_unit", given["time_unit"], [FRAME, *SECONDS])
        return cls(**parsed, columns=_columns(given.get("columns")))

    @property
    def files(self) -> list[Path]:
        return [*self.tracks, *filter(None, [self.collisions])]

    @property
    def has_collisions(self) -> bool:
        return bool(self.collisions or self.contact_distance)

    @property
    def plots(self) -> list[str]:
        is_searched = self.contact_distance and not self.collisions
        suitable = {
            "turns": self.has_collisions,
            "persistence": self.tracks,
            "fit": self.has_collisions,
            "collisions": is_searched,
            "tracks": self.tracks,
        }
        return [kind for kind, suits in suitable.items() if suits]

    def definition(self) -> dict[str, Any]:
        """As a config file would give it."""
        paths = {"tracks": list(map(str, self.tracks)), "collisions": str(self.collisions or "")}
        return {key: value for key, value in (vars(self) | paths).items() if value}


def _file(key: str, raw: object) -> Path:
    if not os.path.isfile(path := values.path(key, raw)):  # noqa: PTH113, which would fail for a name that is too long
        raise InputError(f"{key} = {values.show(raw)} is not a file. Give a path from the working folder.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than {MAX_FILE_BYTES // 10**6} MB, which is the limit. Split it.")
    return path


def _files(raw: object) -> tuple[Path, ...]:
    listed = raw if isinstance(raw, list | tuple) else [raw]
    if len(listed) > MAX_FILES:
        raise InputError(f"tracks lists {len(listed)} files. At most {MAX_FILES} are allowed.")
    paths = tuple(_file("tracks", entry) for entry in listed)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("tracks lists a file twice, which would count its cells twice. Keep one.")
    return paths


def _columns(raw: object) -> dict[str, str | int]:
    columns: dict[str, str | int] = {}
    for role, column in mapping("columns", raw).items():
        name = f"columns: {values.choice('column', role, ROLES)}"
        columns[role.strip().lower()] = column if isinstance(column, str) else values.count(name, column, 1, 10**4)
    return columns


def parse_experiments(raw: Mapping[Any, Any] | None) -> dict[str, Experiment]:
    entries = mapping("experiments", raw)
    experiments: dict[str, Experiment] = {}
    if len(entries) > MAX_EXPERIMENTS:
        raise InputError(f"experiments has {len(entries)} entries. At most {MAX_EXPERIMENTS} are allowed.")
    for name, entry in entries.items():
        if not isinstance(name, str) or not _SAFE_NAME.fullmatch(name):
            raise InputError(
                f"the experiment name {values.show(name)!r} is not allowed, because it becomes a folder name. "
                "Use up to 64 letters, digits, _ and -, starting with a letter."
            )
        if twin := next((other for other in experiments if other.lower() == name.lower()), None):
            raise InputError(f"the experiments {twin!r} and {name!r} are one folder on some systems. Rename one.")
        try:
            experiments[name] = Experiment.parse(entry)
            if odd := [path for path in experiments[name].files if _VARIABLE.search(str(path))]:
                raise InputError(f"Snakemake takes {{name}} and <name> for variables. Rename {odd[0]}.")
            if not experiments[name].files:
                raise InputError("it names no file. Give `tracks`, `collisions` or both.")
        except InputError as error:
            raise InputError(f"experiment '{name}': {error}") from None
    return experiments


def with_enough_cells(config: Config, names: Iterable[str]) -> dict[str, Sweep]:
    """A low n_sim does not thin the fit's sweeps, unless the user has redefined them."""
    ours = (config.sweeps[name] for name in names if name not in config.own_sweeps)
    factor = max(1, FIT_CELLS / config.n_sim)
    return {sweep.name: replace(sweep, n_sim_factor=sweep.n_sim_factor * factor) for sweep in ours}


def check_ring(response: Sweep) -> None:
    point = response.points[0]
    if extremes(point, "asymmetry")[1] < 0.49 * point.length:
        raise InputError(
            f"the fit needs contacts all round the ring of length = {values.show(point.length)}. Redefine the sweeps "
            "of workflow/experiments.yaml with a uniform asymmetry from 0 to half that length."
        )
