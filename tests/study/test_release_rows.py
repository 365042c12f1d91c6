"""Today's code gives the rows of release 5665f89, bit for bit. That is what lets it reuse them."""

import csv
import hashlib

import numpy as np
import pytest
from support import BRIEF, ROOT

from cilnoise.model.engines import compilation, deterministic, langevin, particles, reference
from cilnoise.model.parameters import Point
from cilnoise.study.simulation import simulate_rows

CASES = list(csv.DictReader((ROOT / "tests/data/release_rows.csv").read_text().splitlines()))
RESULTS = [
    *("realization", "dtheta_bar", "dtheta_release", "dtheta", "dtheta_interval", "peaks_at_contact", "peaks_after"),
    *("centre_at_contact", "bound_fraction", "membrane_order", "cytosol_order"),
    *("contact", "contact_asymmetry", "contact_half_width", "contact_strength", "contact_duration"),
]


def digest(engine, settings):
    point = Point.parse({**BRIEF, "engine": engine, **dict(setting.split("=") for setting in settings.split())})
    rows = simulate_rows(point, 7, range(1, 4)).to_pydict()
    values = np.hstack([value for name in RESULTS for value in rows[name]])
    return hashlib.sha256(rows["point"][0].encode() + values.astype("<f8").tobytes()).hexdigest()[:16]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['engine']} {case['settings']}")
def test_rows_are_those_of_the_release(case):
    assert digest(case["engine"], case["settings"]) == case["digest"]


@pytest.mark.parametrize("features", [[], ["avx", "avx2", "fma", "bmi2", "popcnt"]], ids=["generic", "AVX2"])
def test_lesser_cpus_give_them_too(features, monkeypatch):
    own = compilation.target_cpu()[1].split(",")
    if missing := [name for name in features if f"+{name}" not in own]:
        pytest.skip(f"this CPU has no {missing[0]}")
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    if features:
        monkeypatch.setenv("NUMBA_CPU_FEATURES", ",".join(f"+{name}" for name in features))
    assert set(filter(None, compilation.target_cpu()[1].split(","))) == {f"+{name}" for name in features}
    for kernel in (particles.cytosol_polarity, *(e.advance for e in (particles, reference, langevin, deterministic))):
        monkeypatch.setattr(kernel, "loaded", {})
    assert [case for case in CASES if digest(case["engine"], case["settings"]) != case["digest"]] == []
