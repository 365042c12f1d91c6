"""The default run from nothing, with a cold compile cache, and what its job times imply for more cores."""

import heapq
import os
import re
import sys
from pathlib import Path

from cilnoise.study.plan import Plan
from timing import Baseline, cilnoise, molecule_steps, show

from cilnoise.study import config


def makespan(seconds: list[float], cores: int) -> float:
    """Longest first, each onto the core that is free soonest."""
    busy = [0.0] * cores
    for job in sorted(seconds, reverse=True):
        heapq.heapreplace(busy, busy[0] + job)
    return max(busy)


def report(baseline: Baseline, folder: Path, scratch: Path, cores: int) -> None:
    if (folder / "results/rows").exists():
        sys.exit(f"{folder} has results already, so its run would not start from nothing.")
    os.chdir(folder)
    jobs = Plan(config.load()).jobs_of("paper")
    command, cold = ("run", "--cores", cores), {"NUMBA_CACHE_DIR": str(scratch / "cold cache")}
    baseline.measure()
    run = cilnoise(folder, *command, **cold)
    baseline.measure()
    again = cilnoise(folder, *command, **cold)
    logs = [
        re.search(r"done: (\S+) s of CPU, (\S+) s", log.read_text())
        for log in folder.glob("results/logs/rows/**/*.log")
    ]
    times, kernels = ([float(match[column]) for match in logs if match] for column in (1, 2))
    slow = sum(job.cells * molecule_steps(job.point) for job in jobs if job.point.engine == "particles")
    slow *= baseline.per_molecule_step

    show(
        f"{len(jobs)} simulation jobs and all the rest, on {cores} cores",
        f"{run.wall / 60:.1f} min, {run.cpu:.0f} s of CPU",
    )
    show(
        "its particle cells in the paper's loop, scaled",
        f"{slow / 3600:.1f} CPU-hours: {slow / run.cpu:.0f} times as long",
    )
    show("CPU time outside the kernels", f"{1 - sum(kernels) / run.cpu:.1%}")
    show("  in simulation jobs: start, compiling, measuring, writing", f"{(sum(times) - sum(kernels)) / run.cpu:.1%}")
    show("  scheduling, tables, figures and report", f"{1 - sum(times) / run.cpu:.1%}")
    show("longest job", f"{max(times):.1f} s")
    show("a second run, with nothing to do", f"{again.wall:.1f} s")

    # After the last simulation comes a chain of four jobs: a summary, a fit, a figure and the page.
    others = len(Plan(config.load()).products_of("paper"))
    other_job = (run.cpu - sum(times)) / others
    for many in (32, 256):
        rest = other_job * max(others / many, 4)
        show(f"projection for {many} cores, not measured", f"{again.wall + makespan(times, many) + rest:.0f} s")
