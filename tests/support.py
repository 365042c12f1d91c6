"""Helpers for tests that run the real commands."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
CILNOISE = [sys.executable, "-m", "cilnoise"]

# A strong, early cue polarises a cell in 8 s, so that an experiment takes 20 s in place of 180.
BRIEF = {
    "copy_number": 2000,
    "cue_strength": 1,
    "cue_start": 0,
    "cue_end": 8,
    "contact_start": 9,
    "reference_window": 1,
    "duration": 8,
    "settling_time": 1,
    "averaging_window": 2,
    "diffusion_window": 10,
}
ONE_SWEEP = {
    "n_sim": 6,
    "replicates_per_seed": 4,
    "deterministic_starts": 2,
    "parameters": BRIEF,
    "sweeps": {"mine": {"vary": {"strength": [1]}}},
}
SUMMARY = "results/sweeps/mine/summary.csv"


def call(command, folder, check=True, **environment):
    done = subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    if check:
        assert done.returncode == 0, done.stdout[-4000:]
    return done


def write_config(folder, config, name="mine.yaml"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    Path(folder, name).write_text(yaml.safe_dump(config, sort_keys=False))
    return name


def workflow_command(folder, config, *targets, flags=(), cores=2, name="mine.yaml"):
    configfile = write_config(folder, config, name)
    return [*CILNOISE, "run", "--cores", str(cores), "--configfile", configfile, *flags, "--", *targets]


def workflow(folder, config, *targets, flags=(), cores=2, name="mine.yaml", check=True, **environment):
    command = workflow_command(folder, config, *targets, flags=flags, cores=cores, name=name)
    return call(command, folder, check, **environment)


def copy_of_code(folder):
    """A copy that a test may edit. Returns the environment variables under which it is the one that runs."""
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, folder)
    return {"PYTHONPATH": folder / "src"}


def jobs_of(done):
    """How many jobs of each rule a run or a dry run had, without the target rules."""
    table = done.stdout.partition("Job stats:")[2].partition("total")[0]
    counts = Counter({rule: int(count) for rule, count in re.findall(r"^(\S+) +(\d+)$", table, re.MULTILINE)})
    targets = ("all", "study", "paper", "beyond", "settle", "experiments")
    return {rule: count for rule, count in counts.items() if rule not in targets}


def row_files(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).glob("results/rows/**/*.parquet")}
