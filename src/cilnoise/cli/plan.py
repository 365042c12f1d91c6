"""`cilnoise plan`: the size of a run, before it starts."""

import os
import sys
from argparse import Namespace

from cilnoise.model import values
from cilnoise.study import config, costs, yaml_input
from cilnoise.study.plan import TARGETS, Plan


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _row(plan: Plan, target: str, cores: int) -> tuple[str, ...]:
    jobs = plan.jobs_of(target)
    pending = [job.seconds for job in jobs if not (plan.config.results_dir / job.path).is_file()]
    products = [costs.PRODUCT_SECONDS for product in plan.products_of(target) if not product.is_current]
    cpu = sum(pending) + sum(products)
    # Tables, figures and the page follow the longest job, one after another.
    wall = max(cpu / cores, max(pending, default=0) + sum(products[:3]))
    counts = (len({job.point.id for job in jobs}), len(jobs), len(pending), len(products))
    return (target, *map(str, counts), _duration(cpu), _duration(wall))


def run(arguments: Namespace) -> None:
    cores = values.count("--cores", arguments.cores or os.cpu_count() or 1, 1, 10**6)
    study = config.load(arguments.configfile, yaml_input.from_assignments(arguments.config))
    targets = [values.choice("target", target, TARGETS) for target in arguments.targets]
    targets = targets or (["study", "all"] if study.own_sweeps else ["all"])
    plan = Plan(study)
    for caution in plan.cautions(targets):
        print(f"Warning: {caution}", file=sys.stderr)
    for name in study.own_sweeps:
        sweep = study.sweeps[name]
        print(f"sweep {name}: {len(sweep.points)} points of {sweep.cells(study.n_sim)} cells")
    header = ("target", "points", "simulation jobs", "still to run", "other jobs", "CPU time", f"on {cores} cores")
    for row in (header, *(_row(plan, target, cores) for target in targets)):
        print(row[0].ljust(12), *(text.rjust(len(title) + 1) for text, title in zip(row[1:], header[1:], strict=True)))
    print("Points include controls and deterministic twins. Times are rough, for a recent server CPU.")
