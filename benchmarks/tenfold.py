"""Planning and aggregation at ten times the usual size.

Only their cost matters here, so the rows are copies of one real job's, relabelled in a scratch folder.
"""

import os
from pathlib import Path

import numpy as np
import pyarrow as pa
import yaml
from cilnoise.study.plan import Plan
from timing import cilnoise, show, with_peak_memory

from cilnoise.model.parameters import Point
from cilnoise.study import config, row_format
from cilnoise.study.jobs import Job, engine_code
from cilnoise.study.simulation import simulate_rows

SIZES = {
    "100 points of 100 cells": (100, 100),
    "1000 points of 100 cells": (1000, 100),
    "100 points of 1000 cells": (100, 1000),
}


def write_copy(template: pa.Table, job: Job, results: Path) -> None:
    table = template.take(np.arange(job.cells) % template.num_rows)
    labels = {"point": [job.point.id] * job.cells, "realization": job.seed * job.block + np.arange(job.cells)}
    for name, values in labels.items():
        table = table.set_column(table.column_names.index(name), name, pa.array(values))
    row_format.write(results / job.path, table, {"code": engine_code(job.point.engine)})


def report(scratch: Path) -> None:
    template = simulate_rows(Point(), 1, range(20))
    for label, (points, cells) in SIZES.items():
        folder = scratch / label
        folder.mkdir()
        os.chdir(folder)
        sweep = {"vary": {"strength": np.linspace(0.1, 2, points).tolist()}}
        Path("big.yaml").write_text(yaml.safe_dump({"n_sim": cells, "sweeps": {"big": sweep}}))
        planning = cilnoise(folder, "run", "-n", "--configfile", "big.yaml", "--", "study")
        plan = Plan(config.load([Path("big.yaml")]))
        for job in (jobs := plan.jobs_of("study")):
            write_copy(template, job, plan.config.results_dir)
        tables, peak = with_peak_memory(folder, "_build", plan.summaries["big"].request)
        show(
            f"{label}, {len(jobs)} jobs", f"dry run {planning.cpu:.1f} s; aggregation {tables.cpu:.1f} s, {peak:.0f} MB"
        )
