"""What a user might pick instead. The packages are optional: ./run pip install -e '.[peers]'

Each function returns the CPU seconds for one 180 s cell at the defaults. The stochastic peers start from a
polarised cell and run free for a shorter time, which is scaled up; set-up and compiling are not counted.
"""

import contextlib
import ctypes
import importlib.util
import os
from collections.abc import Iterator

import numpy as np
from timing import cpu_seconds, show
from versions import Version

from cilnoise.model import profiles
from cilnoise.model.engines import centres
from cilnoise.model.parameters import Point

P = Point()
WHOLE = 180.0
X = centres(P.n_bins, P.length)
PER_BIN = P.molecules_per_unit * P.bin_width
MEMBRANE = np.rint(PER_BIN * np.where(np.abs(X - 10) < 3.4, 1.13, 0.17)).astype(int)
CYTOSOL = np.full(P.n_bins, (P.copy_number - MEMBRANE.sum()) // P.n_bins)


def numpy_loop(seconds: float = 30) -> float:
    random = np.random.default_rng(1)
    x = np.repeat(np.tile(X, 2), np.concatenate([MEMBRANE, CYTOSOL]))
    bound = np.arange(x.size) < MEMBRANE.sum()
    steps = np.sqrt(2 * P.dt * np.array([P.membrane_diffusion, P.cytosol_diffusion]))

    def run() -> None:
        counts = MEMBRANE
        for _ in range(round(seconds / P.dt)):
            p_on = P.dt * (P.basal_rate + P.feedback_rate * counts**2 / (counts**2 + PER_BIN**2))
            x[:] += np.where(bound, *steps) * random.standard_normal(x.size)
            x[:] -= P.length * np.floor(x / P.length)
            bins = np.minimum((x / P.bin_width).astype(int), P.n_bins - 1)
            bound[:] ^= random.random(x.size) < np.where(bound, P.dt * P.unbinding_rate, p_on[bins])
            counts = np.bincount(bins[bound], minlength=P.n_bins)

    return cpu_seconds(run) * WHOLE / seconds


def smoldyn(seconds: float = 20) -> float:
    """Less work than the model: Smoldyn has no rate that depends on a binned density, so both are constant."""
    import smoldyn as package

    simulation = package.Simulation(low=[0], high=[P.length], boundary_type="p", seed=1)
    bound = simulation.addSpecies("m", difc=P.membrane_diffusion)
    free = simulation.addSpecies("c", difc=P.cytosol_diffusion)
    bound.addToSolution(int(MEMBRANE.sum()))
    free.addToSolution(int(CYTOSOL.sum()))
    simulation.addReaction("on", subs=[free], prds=[bound], rate=MEMBRANE.sum() / CYTOSOL.sum())
    simulation.addReaction("off", subs=[bound], prds=[free], rate=P.unbinding_rate)
    # No molecule meets another, so one box spares it the sorting into neighbourhoods.
    simulation.setPartitions("boxsize", P.length)
    return cpu_seconds(lambda: simulation.run(stop=seconds, dt=P.dt, quit_at_end=False, log_level=5)) * WHOLE / seconds


def rebop(seconds: float = 0.1) -> float:
    """Different work: exact Gillespie steps on the bins, where nearly every event is a cytosolic hop."""
    import rebop as package

    model = package.Gillespie()
    for name, diffusion in (("c", P.cytosol_diffusion), ("m", P.membrane_diffusion)):  # commonest events first
        for j in range(P.n_bins):
            for side in (-1, 1):
                model.add_reaction(diffusion / P.bin_width**2, [f"{name}{j}"], [f"{name}{(j + side) % P.n_bins}"])
    for j in range(P.n_bins):
        hill = f"m{j} * m{j} / (m{j} * m{j} + {PER_BIN**2})"
        model.add_reaction(f"c{j} * ({P.basal_rate} + {P.feedback_rate} * {hill})", [f"c{j}"], [f"m{j}"])
        model.add_reaction(P.unbinding_rate, [f"m{j}"], [f"c{j}"])
    start = {f"{name}{j}": int(n) for name, counts in (("m", MEMBRANE), ("c", CYTOSOL)) for j, n in enumerate(counts)}
    return cpu_seconds(lambda: model.run(start, tmax=seconds, nb_steps=1, rng=1, sparse=True)) * WHOLE / seconds


def py_pde() -> float:
    """The same grid, scheme and step for the whole 180 s, compiled with numba, under a fixed cue."""
    import pde

    grid = pde.CartesianGrid([[0, P.length]], P.n_bins, periodic=True)
    binding = f"({P.basal_rate} + {P.feedback_rate} * m**2 / (1 + m**2)) * (1 + cue) * c - {P.unbinding_rate} * m"
    rates = {
        "m": f"{P.membrane_diffusion} * laplace(m) + {binding}",
        "c": f"{P.cytosol_diffusion} * laplace(c) - ({binding})",
    }
    equations = pde.PDE(rates, consts={"cue": pde.ScalarField(grid, profiles.cue(X, P))})
    state = pde.FieldCollection([pde.ScalarField(grid, 0.3), pde.ScalarField(grid, 2.0)])
    stepper = pde.solvers.EulerSolver(equations, backend="numba", adaptive=False).make_stepper(
        state, P.deterministic_dt
    )
    stepper(state.copy(), 0.0, 1.0)
    return cpu_seconds(lambda: stepper(state, 0.0, WHOLE))


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Smoldyn prints from C, past sys.stdout."""
    terminal, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(terminal, 1)
        os.close(nowhere)
        os.close(terminal)


def report(today: Version) -> None:
    rivals = (
        ("the paper's loop in NumPy, scaled from 30 s", "numpy", numpy_loop, "particles"),
        ("Smoldyn, without feedback, scaled from 20 s", "smoldyn", smoldyn, "particles"),
        ("rebop, exact on the bins, scaled from 0.1 s", "rebop", rebop, "particles"),
        ("py-pde, Euler with numba", "pde", py_pde, "deterministic"),
    )
    for label, package, measure, engine in rivals:
        if importlib.util.find_spec(package) is None:
            show(label, "not installed")
            continue
        with silenced():
            seconds = measure()
        show(label, f"{seconds:.3g} s: {seconds / today.cell_seconds(10, engine=engine):.3g} times {engine}")
