"""`cilnoise plan`: the size of a run, before it starts. It reads the same flags, config and rules as `run`."""

import os
from typing import Any

from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings

from cilnoise import surroundings
from cilnoise.cli import invocation
from cilnoise.errors import unknown_name
from cilnoise.study import costs


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _row(workflow: Any, target: str, cores: int) -> tuple[str, ...]:
    steps, batches = workflow.globals["STEPS"], workflow.globals["BATCHES"]
    names = [rule.name for rule in workflow.rules if not rule.has_wildcards()]
    if not (goal := steps.of(workflow.get_rule(target), {}) if target in names else steps.maker(target)):
        raise unknown_name("target", target, names)
    jobs = [batches.jobs[os.path.relpath(path, steps.results)] for path in {p for s in goal.lineage for p in s.rows}]
    pending = [job.seconds for job in jobs if not job.is_stored]
    stale = [costs.PRODUCT_SECONDS for step in goal.lineage if step.outputs and not step.is_current]
    cpu = sum(pending) + sum(stale)
    # Tables, figures and the page follow the longest job, one after another.
    wall = max(cpu / cores, max(pending, default=0) + sum(stale[:3]))
    counts = (len({job.point.id for job in jobs}), len(jobs), len(pending), len(stale))
    return (target, *map(str, counts), _duration(cpu), _duration(wall))


def _print_plan(workflow: Any, targets: list[str], cores: int) -> None:
    study = workflow.globals["CONFIG"]
    workflow.dag_settings = DAGSettings(targets=frozenset(targets))
    header = ("target", "points", "simulation jobs", "still to run", "other jobs", "CPU time", f"on {cores} cores")
    rows = [_row(workflow, target, cores) for target in targets or ["study"] * bool(study.own_sweeps) + ["all"]]
    for name in study.own_sweeps:
        sweep = study.sweeps[name]
        print(f"sweep {name}: {len(sweep.points)} points of {sweep.cells(study.n_sim)} cells")
    for row in (header, *rows):
        print(row[0].ljust(12), *(text.rjust(len(title) + 1) for text, title in zip(row[1:], header[1:], strict=True)))
    print("Points include controls and deterministic twins. Times are rough, for a recent server CPU.")


def run(words: list[str]) -> int:
    with invocation.parsed(words) as (arguments, _), SnakemakeApi(OutputSettings(dryrun=True)) as api:
        cores = max(1, arguments.cores or surroundings.usable_cores())
        reading = api.workflow(
            ResourceSettings(cores=cores),
            ConfigSettings(configfiles=arguments.configfile),
            snakefile=arguments.snakefile,
            workdir=arguments.directory,
        )
        _print_plan(reading._workflow, list(arguments.targets), cores)
    if cores > surroundings.usable_cores():
        print(f"A run on this machine would use {surroundings.usable_cores()} cores.")
    return 0
