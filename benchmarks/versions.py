"""Today's code and an earlier commit's, behind one interface."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import timing

ROOT = Path(__file__).resolve().parents[1]

# Answers each line with the CPU time of a cell.
_TIMER = """
import json, sys, time
from cilnoise.model.cell import simulate_cell
from cilnoise.model.parameters import Point
for line in sys.stdin:
    cells, parameters = json.loads(line)
    point, started = Point.parse(parameters), time.process_time()
    for realization in range(cells):
        simulate_cell(point, 1, realization)
    print((time.process_time() - started) / cells, flush=True)
"""


class Version:
    def __init__(self, name: str, checkout: Path) -> None:
        self.name, self.environment = name, {"PYTHONPATH": str(checkout / "src")}
        self.loaded: set[object] = set()

    @classmethod
    def of_commit(cls, commit: str, checkout: Path) -> "Version":
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, checkout], check=True)
        subprocess.run(["git", "-C", checkout, "checkout", "--quiet", "--detach", commit], check=True)
        return cls("earlier", checkout)

    @cached_property
    def _timer(self) -> subprocess.Popen[str]:
        pipe, environment = subprocess.PIPE, os.environ | self.environment
        return subprocess.Popen([sys.executable, "-Pc", _TIMER], stdin=pipe, stdout=pipe, env=environment, text=True)

    def cell_seconds(self, cells: int, **parameters: object) -> float:
        """The mean CPU time of a cell, after the kernel has been loaded."""
        if (engine := parameters.get("engine", "particles")) not in self.loaded:
            self.loaded.add(engine)
            self.cell_seconds(1, engine=engine, copy_number=100)
        print(json.dumps([cells, parameters]), file=self._timer.stdin, flush=True)
        return float(self._timer.stdout.readline())

    def cilnoise(self, folder: Path, *words: object, **environment: str) -> timing.Usage:
        return timing.cilnoise(folder, *words, **self.environment, **environment)


class Versions(NamedTuple):
    earlier: Version
    today: Version

    def compare(self, label: str, seconds: Callable[[Version], float], rounds: int) -> None:
        timing.compare(label, lambda: seconds(self.earlier), lambda: seconds(self.today), rounds)
