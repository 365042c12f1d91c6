"""The tables and plots of unlike sweeps: one layout, no number without a meaning, and warnings beside results."""

import pandas as pd
import pytest
from support import BRIEF, workflow

import cilnoise

LATTICE = {"engine": "langevin", "copy_number": 1e5}
SWEEPS = {
    "few_molecules": {"vary": {"copy_number": [2000, 1e5]}, "fixed": {"engine": "langevin"}},
    "shared": {"fixed": LATTICE | {"asymmetry_spread": 0.5, "cells_per_contact": 2}},
    "free": {"vary": {"engine": ["langevin", "deterministic"]}, "fixed": {"copy_number": 1e5, "strength": 0}},
    "not_followed": {"fixed": LATTICE | {"strength": 0, "duration": 0, "diffusion_window": 1}},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweeps")
    sweeps = {name: sweep | {"comparisons": False} for name, sweep in SWEEPS.items()}
    targets = [f"results/sweeps/{name}/summary.csv" for name in sweeps]
    workflow(folder, {"n_sim": 6, "parameters": BRIEF, "sweeps": sweeps}, *targets)
    return folder / "results"


@pytest.mark.parametrize("table", ["summary", "distributions", "traces", "msd", "diffusion", "variance"])
def test_a_table_has_one_header_in_every_sweep(results, table):
    headers = [path.read_text().partition("\n")[0] for path in results.glob(f"sweeps/*/{table}.csv")]
    assert len(headers) == len(SWEEPS) and len(set(headers)) == 1


def test_only_noisy_cells_that_were_followed_have_a_diffusion_coefficient(results):
    free, not_followed = (pd.read_csv(results / f"sweeps/{name}/diffusion.csv") for name in ("free", "not_followed"))
    assert list(free["d_p"].notna()) == list(free["engine"] == "langevin")
    assert len(not_followed) and not_followed[["d_p", "d_p_robust"]].isna().all(axis=None)


@pytest.mark.parametrize("kind", ["response", "distributions"])
def test_a_warning_stands_beside_its_point_in_the_table_and_the_plot(results, kind):
    summary = pd.read_csv(results / "sweeps/few_molecules/summary.csv")
    assert list(summary["warning"].notna()) == list(summary["copy_number"] == 2000)
    assert "out of its range at N = 2000." in cilnoise.plot_sweep("few_molecules", results, kind=kind).get_supxlabel()
    assert "out of its range" not in cilnoise.plot_sweep("shared", results, kind=kind).get_supxlabel()
