"""Every table that spans sweeps: its files, the function that computes it, and what it is computed from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from cilnoise.installation import WORKFLOW
from cilnoise.study import measurements
from cilnoise.study.config import Config
from cilnoise.study.products import digest


@dataclass(frozen=True)
class TableEntry:
    name: str
    action: str  # "module:function" within `cilnoise.analysis`
    files: Sequence[str] = ()  # by default, one with its name
    sweeps: Sequence[str] = ()
    tables: Sequence[str] = ()  # earlier entries that it reads
    settings: dict[str, Any] = field(default_factory=dict)


def _named(config: Config, *prefixes: str) -> list[str]:
    return [name for name in config.sweeps if name.startswith(prefixes)]


def _accelerations(name: str, bins: dict[str, int]) -> TableEntry:
    return TableEntry(name, "accelerations:build", sweeps=list(bins), settings={"bins": bins, "file": f"{name}.csv"})


def _paper(config: Config) -> Iterator[TableEntry]:
    base = {"parameters": config.base_point.changes()}
    # Read now, so that a bad file stops the run before any job.
    collisions = measurements.read_collisions(config.collisions_csv) if config.collisions_csv else None
    volumes = measurements.read_volumes(config.volumes_csv) if config.volumes_csv else None
    yield TableEntry("profiles", "profile_table:build", settings=base)
    yield TableEntry("measured_collisions", "accelerations:build_measured", settings={"collisions": collisions})
    files = ["concentrations", "concentration_densities"]
    yield TableEntry("concentrations", "concentrations:build", files, settings={"volumes": volumes, **base})
    yield TableEntry("diffusion_fits", "fits:build_diffusion", ["diffusion_fits", "diffusion"], ["paper_diffusion"])
    yield TableEntry("extrapolation", "fits:build_extrapolation", sweeps=["paper_copy_number"])
    yield _accelerations("accelerations", {"paper_acceleration_asymmetry": 70, "paper_acceleration_copy_number": 100})
    sweeps = [name for name in _named(config, "paper_") if name != "paper_free_and_contact"]
    yield TableEntry("claims", "claims:build", (), sweeps, ["concentrations"], {"cohort": config.cohort})


def _beyond(config: Config) -> Iterator[TableEntry]:
    engines = _named(config, "beyond_langevin", "beyond_particles")
    yield TableEntry("large_n", "large_n:build", ["large_n_points", "large_n_fits"], engines)
    yield TableEntry("langevin_check", "verification:build_langevin", sweeps=engines + _named(config, "beyond_onset"))
    yield TableEntry("theory", "theory_table:build", sweeps=engines + _named(config, "beyond_kinetics"))
    yield TableEntry("crossover", "crossover:build", ["crossover", "noise_parts"], _named(config, "beyond_contact"))
    yield _accelerations("pooled_accelerations", {"beyond_pooled": 36})
    tables = ["large_n", "langevin_check", "theory", "crossover"]
    yield TableEntry("findings", "findings:build", tables=tables, settings={"cohort": config.cohort})


def _verification(config: Config) -> TableEntry:
    independent = {path.name: digest(path.read_bytes()) for path in (WORKFLOW / "reference").glob("*.csv")}
    sweeps = _named(config, "verify_")
    return TableEntry(
        "verification_table", "verification:build", ["verification"], sweeps, settings={"data": independent}
    )


def table_entries(config: Config) -> list[TableEntry]:
    return [*_paper(config), *_beyond(config), _verification(config)]
