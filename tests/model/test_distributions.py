"""The fast engines against the paper's loop, by distribution. `snakemake verification` does it at full size."""

from functools import cache

import pytest
from support import BRIEF

import cilnoise
from cilnoise.statistics.distributions import compare
from cilnoise.sweeps.comparison import values_of
from cilnoise.verification.engines import STATE

THRESHOLD = 0.001
# A cue this strong leaves little room for stray peaks, whose scatter would hide a fault. With a slow
# cytosol, the molecules there have a profile of their own to get right.
SHARP = {"copy_number": 4000, "cytosol_diffusion": 2, "cue_strength": 6, "cue_start": 0, "cue_end": 4}
SHARP |= {"contact_start": 4, "reference_window": 1, "duration": 3, "settling_time": 0, "averaging_window": 1}
CASES = {
    "local": {},
    "diffusive, negative": {"profile": "diffusive", "asymmetry": -2, "half_width": 0.5, "strength": 2},
    "seam": {"cue_centre": 18.5, "asymmetry": 2},
    "time step": {"dt": 0.04},
}


@cache
def reference(case):
    return cilnoise.simulate(70, progress=False, **SHARP | CASES[case], engine="reference")


def p_values(cells, other, observables=STATE):
    return {name: compare(values_of(cells, name), values_of(other, name), THRESHOLD).p for name in observables}


@pytest.mark.parametrize("case", CASES)
def test_particles_sample_the_papers_chain(case):
    found = p_values(cilnoise.simulate(400, progress=False, **SHARP | CASES[case]), reference(case))
    assert min(found.values()) > THRESHOLD, found


@pytest.mark.parametrize(
    ("fault", "observable"),
    [
        ({"unbinding_rate": 1.03}, "bound_fraction"),
        ({"membrane_diffusion": 1}, "membrane_order"),
        ({"cytosol_diffusion": 10}, "cytosol_order"),
        ({"asymmetry": 2.5}, "dtheta_bar"),
    ],
)
def test_the_comparison_catches_a_wrong_model(fault, observable):
    wrong = cilnoise.simulate(400, progress=False, **SHARP | fault)
    assert p_values(wrong, reference("local"))[observable] < THRESHOLD


@pytest.mark.parametrize("strength", [0, 1])
def test_langevin_matches_particles_and_would_show_wrong_noise(strength):
    def cells(engine, copy_number):
        settings = BRIEF | {"engine": engine, "copy_number": copy_number, "strength": strength}
        return cilnoise.simulate(300, progress=False, **settings)

    particles = cells("particles", 15000)
    assert p_values(cells("langevin", 15000), particles)["dtheta_bar"] > THRESHOLD
    assert p_values(cells("langevin", 90000), particles)["dtheta_bar"] < THRESHOLD
