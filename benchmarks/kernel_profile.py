"""Where a step of the particle engine spends its time, and whether its loops became vector code."""

import re
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from timing import cpu_seconds, show

from cilnoise.model import profiles
from cilnoise.model.engines import candidates, particles, randomness
from cilnoise.model.engines.compilation import helper
from cilnoise.model.parameters import Point

REPEATS = 50_000
BOUND = 3 * particles.BATCH  # about as many as a polarised cell has


@helper
def random_bits(cell: particles.State, *_: Any) -> None:
    for _batch in range(BOUND // particles.BATCH):
        randomness.fill_words(cell.generator, cell.words, cell.words.size)


@helper
def moves(cell: particles.State, *_: Any) -> None:
    for start in range(0, BOUND, particles.BATCH):
        particles.move_batch(cell, cell.membrane[start:], particles.BATCH)


@helper
def histogram(cell: particles.State, *_: Any) -> None:
    for _batch in range(BOUND // particles.BATCH):
        particles.tally_batch(cell, particles.BATCH)


@helper
def binding(cell: particles.State, *rest: Any) -> None:
    cell.totals[particles.STEP] += 1
    particles.choose_binding(cell, rest[1], 0.0, particles.update_binding(cell, rest[0]))


@helper
def unbinding(cell: particles.State, *rest: Any) -> None:
    particles.choose_unbinding(cell, rest[0], rest[1], 0.0)


@helper
def pool(cell: particles.State, *_: Any) -> None:
    candidates.refill(cell.pool, cell.generator)


@helper
def sample(cell: particles.State, *rest: Any) -> None:
    particles.record(cell, rest[2], rest[2])


STAGES = {
    "membrane moves and bins, with their random bits": moves,
    "  the random bits alone": random_bits,
    "histogram": histogram,
    "binding candidates": binding,
    "unbinding candidates": unbinding,
    "refilling the candidates' pool, about every fourth step": pool,
    "polarity, every tenth step after t₀ − 5 s": sample,
}


def repeated(stage: Callable[..., None]) -> Any:
    @numba.njit(_nrt=False, error_model="numpy")
    def loop(times: int, cell: Any, rates: Any, nothing: Any, spare: Any) -> None:
        for _ in range(times):
            stage(cell, rates, nothing, spare)

    return loop


def polarised_cell() -> tuple[Any, ...]:
    engine = particles.Simulation(Point(), 1)
    cue, nothing = profiles.cue(engine.sites, Point()), np.zeros(engine.sites.size)
    engine.advance(np.array([9000]), cue, nothing, np.zeros((1, 100)), np.zeros((1, 2)))
    return engine.state, engine.rates, nothing.astype(np.float32), np.zeros(100)


def report() -> None:
    for label, stage in STAGES.items():
        loop, arguments = repeated(stage), polarised_cell()
        loop(1, *arguments)
        seconds = cpu_seconds(lambda loop=loop, arguments=arguments: loop(REPEATS, *arguments)) / REPEATS
        widths = sorted(
            {int(bits) for bits in re.findall(r"= f?mul[^\n]*? <(\d+) x", loop.inspect_llvm(loop.signatures[0]))}
        )
        show(label, f"{seconds * 1e6:.2f} µs; " + (f"multiplies up to {widths[-1]} lanes wide" if widths else "scalar"))
