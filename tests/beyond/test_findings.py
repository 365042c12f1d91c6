"""The verdicts of findings.csv, for made-up cells whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from cilnoise.beyond.tables import findings
from cilnoise.model.parameters import Point, describe
from cilnoise.sweeps.entries import Entry

PARTS = {"reactions": 3.0, "membrane_diffusion": 1.0, "cytosol_diffusion": 1.0}
THEORY = pd.DataFrame([{"kinetics": describe(Point()), "theory": 5.0, "note": np.nan, **PARTS}])


def free_cells(product, cells, **parameters):
    point = Point.parse({"engine": "langevin", "strength": 0, "copy_number": 1e6, **parameters})
    slopes = product / point.copy_number * np.linspace(0.7, 1.3, cells)
    known = {"peaks_at_contact": 1, "point": point.id, "master_seed": 1, "contact": np.arange(cells)}
    return Entry("free", 0, point, pd.DataFrame({"d_p": slopes, "d_p_lagged": slopes, **known}), {})


@pytest.mark.parametrize(
    ("product", "cells", "at_long_steps", "verdict"),
    [
        (5.05, 400, 1, "agrees"),
        (5.5, 400, 1, "differs"),
        (5.0, 8, 1, "inconclusive"),
        (5.0, 30, 1, "inconclusive"),
        (5.0, 400, 1.15, "inconclusive"),  # the time step alone could make 5%
        (5.0, 400, None, "inconclusive"),  # nothing says how much it makes
    ],
)
def test_the_theory_is_confirmed_only_by_enough_cells_and_a_fine_step(product, cells, at_long_steps, verdict):
    steps = [free_cells(5, 400), *([free_cells(5 * at_long_steps, 400, dt=0.04)] if at_long_steps else [])]
    _, simulated = findings._theory(findings._Judge("single_peak", steps), THEORY, [free_cells(product, cells)])
    assert (simulated["ours"], simulated["verdict"]) == (pytest.approx(product), verdict)


def test_the_share_that_is_shown_is_named_as_the_one_that_decides():
    """It need not be the smallest."""
    shares = {"contact_share": [0.8, 0.97], "contact_share_se": [0.01, 0.4]}
    ends = {"contact_share_low": [0.78, 0.17], "contact_share_high": [0.82, 1], "contact_share_doubt": ""}
    parts = pd.concat(
        pd.DataFrame({"response": "size", "copy_number": 10**6, "cohort": cohort, **shares, **ends})
        for cohort in ("single_peak", "all")
    )
    (found,) = findings._crossovers(findings._Judge("all", []), pd.DataFrame(columns=["response", "cohort"]), parts)
    assert (found["ours"], found["verdict"]) == (0.97, "inconclusive") and "least certain" in found["finding"]
