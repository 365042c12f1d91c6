"""How a point's realizations are cut into jobs, and where each job's rows are kept.

A file's path names everything that its rows depend on: the engine's code, the master seed, the point and
the realizations. So rows that exist are current, whichever run or machine made them.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cilnoise import sources
from cilnoise.errors import InputError
from cilnoise.model.engines import engine_module
from cilnoise.model.parameters import Point
from cilnoise.study import costs
from cilnoise.study.config import Config

MAX_JOBS = 200_000
FILE_NAME = "seed-{seed}_block-{block}_cells-{cells}"
_FILE_PATTERN = re.compile(r"seed-(\d+)_block-(\d+)_cells-(\d+)\.parquet")


def engine_code(engine: str) -> str:
    return sources.fingerprint("cilnoise.study.simulation", engine_module(engine))


@dataclass(frozen=True)
class Job:
    point: Point
    master_seed: int
    seed: int
    block: int
    cells: int  # fewer than `block` in a last, partial one

    @property
    def folder(self) -> str:
        return f"rows/{self.point.engine}-{engine_code(self.point.engine)}/master-{self.master_seed}/{self.point.id}"

    @property
    def path(self) -> str:
        """Within the results folder."""
        return f"{self.folder}/{FILE_NAME.format(seed=self.seed, block=self.block, cells=self.cells)}.parquet"

    @property
    def seconds(self) -> float:
        return costs.job_seconds(self.point, self.cells)


class Batches:
    """The jobs that give each point the cells asked of it."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.jobs: dict[str, Job] = {}
        self._described: dict[tuple[str, int], dict[str, Any]] = {}

    def _stored(self, point: Point, block: int) -> dict[int, list[int]]:
        """For each seed, the sizes of the files that are there already."""
        folder = self.config.results_dir / Job(point, self.config.master_seed, 0, block, 0).folder
        sizes: dict[int, list[int]] = {}
        for path in Path(folder).glob("*.parquet"):
            if (match := _FILE_PATTERN.fullmatch(path.name)) and int(match[2]) == block:
                sizes.setdefault(int(match[1]), []).append(int(match[3]))
        return sizes

    def _cut(self, point: Point, cells: int) -> list[Job]:
        block = self.config.replicates_per_seed or costs.block_size(point)
        if len(self.jobs) + cells / block > MAX_JOBS:
            raise InputError(
                f"n_sim = {self.config.n_sim} with replicates_per_seed = {self.config.replicates_per_seed or 'auto'} "
                f"makes more than {MAX_JOBS} jobs. Lower n_sim, or raise replicates_per_seed."
            )
        stored = self._stored(point, block)
        jobs = []
        for seed, first in enumerate(range(0, cells, block)):
            wanted = min(block, cells - first)
            # A longer file serves too, so that lowering n_sim simulates nothing.
            size = min((size for size in stored.get(seed, []) if size >= wanted), default=wanted)
            jobs.append(Job(point, self.config.master_seed, seed, block, size))
        return jobs

    def request(self, point: Point, cells: int) -> dict[str, Any]:
        """Plan the first `cells` realizations of a point. Returns what `stored.read_batch` needs."""
        point = point.canonical
        if (point.id, cells) not in self._described:
            jobs = {job.path: job for job in self._cut(point, cells)}
            self.jobs |= jobs
            self._described[point.id, cells] = {
                "point": point.id,
                "master_seed": self.config.master_seed,
                "code": engine_code(point.engine),
                "cells": cells,
                "files": [[path, job.seed * job.block, job.cells] for path, job in jobs.items()],
            }
        return self._described[point.id, cells]
