"""Values as notebooks make them: each works, or gets an InputError that says what to do."""

import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import cilnoise
from cilnoise.model import values
from cilnoise.model.parameters import Point


@pytest.mark.parametrize(
    ("name", "given", "plain"),
    [
        ("strength", np.float32(0.5), 0.5),
        ("strength", np.int8(2), 2.0),
        ("strength", np.array(0.5), 0.5),
        ("strength", np.array([[0.5]]), 0.5),
        ("strength", pd.Series([0.5], index=[7]), 0.5),
        ("strength", Decimal("0.5"), 0.5),
        ("strength", Fraction(1, 2), 0.5),
        ("strength", 0.3 - 0.1 - 0.2, 0.0),
        ("strength", 0.1 + 0.2, 0.30000000000000004),  # a value that was allowed keeps its point's id
        ("sample_interval", np.float32(0.1), 0.1),
        ("sample_interval", 0.4 - 0.3, 0.1),
        ("copy_number", 2000.0000000000002, 2000),
        ("copy_number", 999999999999.9999, 10**12),
        ("copy_number", np.nextafter(np.float32(2000), np.float32(0)), 2000),
        ("n_bins", np.uint16(200), 200),
        ("profile", np.str_("Diffusive"), "diffusive"),
        ("profile", np.array(["diffusive"]), "diffusive"),
    ],
    ids=repr,
)
def test_a_value_becomes_the_plain_one(name, given, plain):
    parsed = getattr(Point.parse({name: given}), name)
    assert (parsed, type(parsed)) == (plain, type(plain))


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("strength", np.linspace(0.5, 1, 3), "ndarray of length 3.* loop over them"),
        ("strength", np.array([]), "give one plain value"),
        ("strength", pd.Series([1, 2]), "loop over them"),
        ("strength", pd.DataFrame([[1, 2]]), "give one plain value"),
        ("strength", range(10**12), "loop over them"),
        ("profile", np.array(["local", "diffusive"]), "loop over them"),
        ("strength", True, "strength = True .* use a number"),
        ("strength", np.True_, "strength = True .* use a number"),
        ("strength", pd.NA, "use a number"),
        ("strength", np.ma.masked, "use a number"),
        ("strength", 1 + 0j, "use a number"),
        ("strength", 10**5000, "use a number"),
        ("strength", Decimal("sNaN"), "use a number"),
        ("duration", np.timedelta64(2, "m"), "use a number"),
        ("duration", pd.Timedelta(2, "min"), "use a number"),
        ("copy_number", 3162.2776601683795, "3162.27766016838 .* Round it first"),
        ("copy_number", 2000.0001, "2000.0001 .* Round it first"),
        ("seed", 3, "master_seed"),
        ("random_state", 3, "master_seed"),
        ("master_sead", 3, "master_seed"),
        ("n_cells", 3, "n_sim"),
        ("sigma", 3, "'half_width'"),
        ("delta_x", 3, "'asymmetry'"),
        ("k_off", 3, "'unbinding_rate'"),
        ("strenght", 3, "Did you mean 'strength'"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
@pytest.mark.parametrize("function", ["simulate", "trajectory", "diffusion_theory"])
def test_a_value_that_cannot_be_used_is_refused_with_a_remedy(function, name, given, message):
    with pytest.raises(cilnoise.InputError, match=message):
        getattr(cilnoise, function)(**{name: given})


def test_counts_and_seeds_from_numpy_give_the_same_rows():
    plain = cilnoise.simulate(1, first=3, master_seed=2, engine="deterministic")
    made = cilnoise.simulate(np.array(1), first=0.1 * 3 * 10, master_seed=np.int64(2), engine="deterministic")
    pd.testing.assert_frame_equal(made, plain)


def test_a_value_without_effect_is_kept_in_the_row_and_changes_nothing_else():
    given, plain = (cilnoise.simulate(1, engine="langevin", strength=0, **more) for more in ({"asymmetry": 3}, {}))
    assert given["asymmetry"][0] == 3
    pd.testing.assert_frame_equal(given.drop(columns="asymmetry"), plain.drop(columns="asymmetry"))


def test_a_value_in_a_message_is_short_however_large():
    nested = [0]
    for _ in range(30):
        nested = [nested] * 9
    assert all(len(values.show(value)) <= 80 for value in (nested, "x" * 10**6, np.zeros(10**6), {1: nested}))


def test_a_path_may_start_at_home(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    for given in ("~/results", Path("~/results"), np.str_("~/results")):
        assert values.path("results_dir", given) == tmp_path / "results"
    shutil.copytree(ROOT / "tests/data/release-run/results", tmp_path / "results")
    assert len(cilnoise.load_sweep(np.str_("mine"), "~/results")) > 0
    assert values.path("results_dir", "~no such user/a") == Path("~no such user/a")
    with pytest.raises(cilnoise.InputError, match="give it as text"):
        values.path("results_dir", None)


def test_flags():
    assert [values.flag("progress", given) for given in (np.True_, 1, "False", None)] == [True, True, False, False]
    with pytest.raises(cilnoise.InputError):
        values.flag("progress", pd.NA)
