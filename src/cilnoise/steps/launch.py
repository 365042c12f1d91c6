"""What a run does besides its jobs: before the first, and after the last."""

import atexit
import logging
import os
import re
import signal
import sys
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from cilnoise import surroundings
from cilnoise.steps import slurm
from cilnoise.steps.graph import Steps, function_of


def _without_calls(record: logging.LogRecord) -> bool:
    """Snakemake quotes a failed step's command, whose arguments can fill many screens."""
    if record.levelno >= logging.ERROR:
        for field in ("msg", "shellcmd"):
            if isinstance(text := getattr(record, field, None), str):
                setattr(record, field, re.sub(r" 2>&1 <<'CALL'.*?\nCALL", " …", text, flags=re.DOTALL))
    return True


def _name_the_page(workflow: Any, steps: Steps, folder: Path) -> None:
    jobs = [job for job in workflow.dag.jobs if function_of(job.rule)]
    os.chdir(folder)
    if jobs and all(steps.of(job.rule, job.wildcards_dict).is_stamped for job in jobs):
        pages = sorted(os.path.abspath(path) for job in jobs for path in job.output if path.endswith(".html"))  # noqa: PTH100
        print(f"Open {' and '.join(pages)}" if pages else f"Results are in {steps.results.resolve()}", file=sys.stderr)


def begin(workflow: Any, steps: Steps, is_main: bool) -> None:
    """`is_main` is false where another Snakefile uses ours as a module, whose own jobs are not ours to change."""
    logger.addFilter(_without_calls)
    if workflow.executor_plugin.name == "slurm":
        slurm.guard(workflow)
    if not is_main:
        return
    if not workflow.local_exec:
        os.environ["PYTHONSAFEPATH"] = "1"  # a remote job is `python -m snakemake` in the user's folder
    elif workflow.global_resources["_cores"].value:
        workflow.register_resource("_cores", min(workflow.cores, surroundings.usable_cores()))
    if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # a closed terminal would leave the folder locked
        signal.signal(signal.SIGHUP, slurm.interrupt)
    # Not `onsuccess`, which Snakemake skips when there is nothing to do, and follows with lines of its own.
    atexit.register(_name_the_page, workflow, steps, Path.cwd())
