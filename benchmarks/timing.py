"""Clocks, and the baseline that every ratio refers to."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cilnoise.model.cell import simulate_cell
from cilnoise.model.parameters import Point
from cilnoise.model.timeline import followed_for


class Usage(NamedTuple):
    wall: float
    cpu: float  # with that of all its children
    output: str


def show(label: str, text: str) -> None:
    print(f"{label:58} {text}", flush=True)


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def cell_seconds(cells: int, **parameters: object) -> float:
    """The mean CPU time of a cell, after the kernel has been loaded."""
    point = Point.parse(parameters)
    simulate_cell(Point(engine=point.engine, copy_number=10), 1, 0)
    return cpu_seconds(lambda: [simulate_cell(point, 1, index) for index in range(cells)]) / cells


def molecule_steps(point: Point) -> float:
    return point.copy_number * (point.contact_start + followed_for(point)) / point.dt


def cilnoise(folder: Path, *words: object, before: tuple[str, ...] = (), **environment: str) -> Usage:
    command = [sys.executable, *(before or ("-m", "cilnoise")), *map(str, words)]
    started, used = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[-3000:])
    return Usage(time.perf_counter() - started, sum(os.times()[2:4]) - used, done.stdout + done.stderr)


def with_peak_memory(folder: Path, *words: object) -> tuple[Usage, float]:
    """In MB, from Linux's count for the process itself: getrusage would include its parent's size at the fork."""
    script = "from cilnoise.cli.main import main; assert not main(); print(open('/proc/self/status').read())"
    usage = cilnoise(folder, *words, before=("-c", script))
    return usage, int(usage.output.partition("VmHWM:")[2].split()[0]) / 1024


class Baseline:
    """One cell at the defaults in the paper's loop. Measured repeatedly, since a machine's speed drifts."""

    def __init__(self) -> None:
        self.samples: list[float] = []

    def measure(self) -> float:
        self.samples.append(cell_seconds(1, engine="reference"))
        return self.samples[-1]

    @property
    def seconds(self) -> float:
        return statistics.median(self.samples or [self.measure()])

    @property
    def per_molecule_step(self) -> float:
        return self.seconds / molecule_steps(Point())
