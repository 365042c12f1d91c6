"""Where a step of each engine spends its time. Each stage is repeated alone, on a polarised cell."""

import os
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from timing import compare, cpu_seconds, show

from cilnoise.model import profiles
from cilnoise.model.engines import langevin, lattice, membrane, particles, randomness, start_engine
from cilnoise.model.engines.compilation import kernel
from cilnoise.model.engines.vectors import NARROW, store
from cilnoise.model.parameters import Point

REPEATS, ROUNDS = 24_000, 7
PARTICLE_STAGES = ("drawing the membrane's steps", "taking them", "tallying the crossings", "candidates")
LANGEVIN_STAGES = ("Gaussians", "fluxes", "the cytosol's filter", "switching")


@kernel
def particle_stage(cell: Any, rates: Any, nothing: Any, stage: int) -> None:
    bound, n_bound, crossings = cell.membrane, cell.totals[particles.BOUND], 0
    for repeat in range(REPEATS):
        for start in range(0, n_bound, membrane.BATCH):
            count = min(membrane.BATCH, n_bound - start)
            if stage == 0:
                membrane.draw_steps(bound, cell.generator, count)
            if stage == 1 or (stage == 2 and repeat == start == 0):
                crossings = membrane.take_steps(bound, start, count)
            if stage == 2:
                spare = bound.downward + bound.counts.size + 1
                membrane.tally(bound.leaving[NARROW:], bound.routes, crossings * count // membrane.BATCH, spare)
        if stage == 3:
            cell.totals[particles.STEP] += 1
            particles.choose_unbinding(cell, rates, nothing, 0.0)
            particles.choose_binding(cell, nothing, 0.0, particles.update_binding(cell, rates))


@kernel
def langevin_stage(fields: Any, work: Any, rates: Any, gain: Any, p_off: Any, stage: int) -> None:
    for _ in range(REPEATS):
        if stage == 0:
            randomness.fill_words(work.generator, work.words, work.words.size)
            randomness.fill_normals(work.bits, work.normals[:-NARROW])
        elif stage == 1:
            langevin.start_fluxes(fields, work)
        elif stage == 2:
            langevin.filter_cytosol_flux(work, fields.n_bins)
        else:
            langevin.diffuse_and_switch(fields, work, rates, gain, p_off)


@kernel
def binding_alone(fields: Any, rates: Any, into: Any) -> None:
    for _ in range(REPEATS):
        for j in range(lattice.FIRST, lattice.FIRST + fields.n_bins, NARROW):
            store(into, j, lattice.binding_at(fields.membrane, j, rates))


def steps_seconds(engine: Any, cue: Any = 0.0, steps: int = REPEATS) -> float:
    nothing, samples = np.zeros(engine.sites.size), (np.zeros((1, engine.n_bins)), np.zeros((1, 2)))
    return cpu_seconds(lambda: engine.advance(np.array([engine.step + steps]), cue + nothing, nothing, *samples))


def polarised(point: Point) -> Any:
    engine = start_engine(point, 1)
    steps_seconds(engine, profiles.cue(engine.sites, point), round(60 / point.time_step))
    return engine


def show_shares(point: Point, labels: tuple[str, ...], stage: Callable[[Any, int], None]) -> None:
    whole, spoilt = polarised(point), [polarised(point) for _ in labels]
    stages = [partial(stage, engine, index) for index, engine in enumerate(spoilt)]
    stages[0]()  # compiles
    rounds = np.array([[steps_seconds(whole), *map(cpu_seconds, stages)] for _ in range(ROUNDS)])
    show(f"a step of {point.engine}", f"{statistics.median(rounds[:, 0]) / REPEATS * 1e6:.3g} µs")
    for label, share in zip(labels, np.median(rounds[:, 1:] / rounds[:, :1], axis=0), strict=True):
        show(f"  {label}", f"{share:.0%}")


def show_room_in_the_lanes(name: str) -> None:
    """A ring eight times as long has the arithmetic of eight cells side by side, with no lane to spare."""
    one, eight = polarised(Point(engine=name)), polarised(Point(engine=name, n_bins=800, length=160.0))
    label = "  eight rings / one of eight times the bins"
    compare(label, lambda: steps_seconds(one), lambda: steps_seconds(eight, steps=REPEATS // 8), 3 * ROUNDS)


def report(scratch: Path) -> None:
    def of_particles(engine: Any, index: int) -> None:
        particle_stage(engine.state, engine.rates, np.zeros(engine.sites.size, np.float32), index)

    def of_langevin(engine: Any, index: int) -> None:
        langevin_stage(engine.fields, engine.work, engine.rates, *engine.stimuli(*np.zeros((2, engine.n_bins))), index)

    def of_deterministic(engine: Any, _: int) -> None:
        binding_alone(engine.fields, engine.rates, lattice.padded(np.zeros(engine.n_bins)))

    # The cache knows only the package's source, so it must not keep this file's kernels.
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(scratch / "cache-today")):
        show_shares(Point(), PARTICLE_STAGES, of_particles)
        show_shares(Point(engine="langevin"), LANGEVIN_STAGES, of_langevin)
        show_room_in_the_lanes("langevin")
        show_shares(Point(engine="deterministic"), ("the binding rate, with its division",), of_deterministic)
        show_room_in_the_lanes("deterministic")
