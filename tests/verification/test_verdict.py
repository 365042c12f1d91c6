"""The verification passes only when it could have failed, and has not."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import BRIEF

import cilnoise
from cilnoise.errors import CilnoiseError
from cilnoise.model import cell
from cilnoise.model.parameters import Point
from cilnoise.sweeps import comparison
from cilnoise.sweeps.entries import Entry
from cilnoise.verification.engines import STATE
from cilnoise.verification.verdict import announce


@pytest.fixture
def verify(tmp_path):
    def run(records, intervals="covers"):
        engines, coverage = tmp_path / "verification.csv", tmp_path / "coverage.csv"
        comparison.write_judged(engines, records)
        coverage.write_text(f"population,quantity,cells,verdict\nGaussian,SD,20,{intervals}\n")
        announce(engines, coverage)
        return pd.read_csv(engines)

    return run


def simulated(engine, cells):
    point = BRIEF | {"engine": engine}
    return Entry("verify", 0, Point.parse(point), cilnoise.simulate(cells, progress=False, **point), {})


@cache
def reference():
    return simulated("reference", 50)


def against_the_reference():
    return comparison.between([simulated("particles", 200), reference()], "particles", "reference", STATE)


def made_up(ours, theirs):
    return [{"case": "made up", "against": "reference", "observable": "dtheta_bar", "values": (ours, theirs)}]


def test_the_engine_passes_with_the_size_that_could_have_been_found(verify, capsys):
    table = verify(against_the_reference())
    assert list(table["verdict"]) == ["agrees"] * len(STATE)
    assert f"differ in {table['detectable'].min():.0%}" in capsys.readouterr().out


def test_an_engine_that_unbinds_too_fast_fails(verify, monkeypatch):
    reference()
    start = cell.start_engine
    monkeypatch.setattr(cell, "start_engine", lambda point, seed: start(replace(point, unbinding_rate=1.1), seed))
    with pytest.raises(CilnoiseError, match=r"verification failed: .*bound_fraction"):
        verify(against_the_reference())


@pytest.mark.parametrize("cells", [0, 4, 5, 6, 7, 15])
@pytest.mark.parametrize("shift", [0, 100])
def test_few_cells_never_pass(verify, cells, shift):
    with pytest.raises(CilnoiseError, match="inconclusive" if not shift else "inconclusive|failed"):
        verify(made_up(np.linspace(0, 1, cells), np.linspace(0, 1, cells) + shift))


def test_neither_an_empty_table_nor_an_interval_that_misses_passes(verify):
    with pytest.raises(CilnoiseError, match="inconclusive"):
        verify([])
    with pytest.raises(CilnoiseError, match="do not cover for SD of 20 cells"):
        verify(made_up(*[np.linspace(0, 1, 200)] * 2), "fails")
