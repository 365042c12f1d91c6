"""The fit, on a made-up family of curves whose truth needs no simulation. benchmarks/tracks.py uses the model's own."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cilnoise.experiments.design import collisions_needed
from cilnoise.experiments.explain import QUANTITIES, answers
from cilnoise.experiments.response import Response
from cilnoise.model.parameters import Point

STRENGTH, HALF_WIDTH = 0.3, 2.2
NO_TRACKS = pd.Series({"status": "not determined", "copy_number_equivalent_low": np.nan})


def away(bearing, strength=STRENGTH, half_width=HALF_WIDTH):
    size = np.abs(bearing)
    return np.sign(bearing) * 2 * strength / (strength + 0.3) * np.exp(-size / (0.5 * half_width)) * (1 - size / np.pi)


GRID = pd.MultiIndex.from_product(
    [np.geomspace(0.03, 3, 9), np.linspace(0.5, 5, 7), np.linspace(0.005, 3.1, 40)],
    names=["strength", "half_width", "bearing"],
).to_frame(index=False)
GRID["turn"] = away(GRID["bearing"], GRID["strength"], GRID["half_width"])
RESPONSE = Response(GRID)
NOISY = GRID.assign(copy_number=1e4, turn=GRID["turn"] + 0.2 * (-1) ** GRID.index.to_numpy())


def lab(seed, turn=away, cells=80, least=-2.5):
    random = np.random.default_rng(seed)
    bearing = random.uniform(least, 2.5, cells)
    turns = random.normal(0, 0.06, cells) - turn(bearing)
    return pd.DataFrame({"bearing_deg": np.degrees(bearing), "turn_deg": np.degrees(turns)})


def fitted(cells, sham=None, copy_number=None):
    rows = answers(cells, cells[:0] if sham is None else sham, NO_TRACKS, RESPONSE, NOISY, copy_number, Point())[0]
    return pd.DataFrame([(e.value, e.low, e.high, status) for e, status, _ in rows], QUANTITIES, [*"vlh", "status"])


def test_intervals_cover_the_true_contact_and_not_another():
    found = pd.concat(fitted(lab(seed)) for seed in range(10))
    for name, truth in [("strength", STRENGTH), ("half_width", HALF_WIDTH)]:
        ends = found.loc[name]
        assert ((ends["l"] <= truth) & (truth <= ends["h"])).sum() >= 8
        assert (ends["h"] < 2.2 * truth).sum() >= 7


def test_collisions_mirrored_onto_one_side_are_fitted_too():
    width = fitted(lab(0, least=0)).loc["half_width"]
    assert width["status"] == "determined"
    assert width["l"] < HALF_WIDTH < width["h"]


def test_mirror_order_and_copies_within_a_collision_change_nothing():
    cells = lab(1)
    first = fitted(cells)
    pd.testing.assert_frame_equal(fitted(-cells[::-1]), first, rtol=1e-3)
    twice = fitted(pd.concat([cells.assign(collision=cells.index)] * 2, ignore_index=True)).loc["half_width"]
    assert twice["h"] - twice["l"] > 0.85 * np.ptp(first.loc["half_width", ["l", "h"]])


@pytest.mark.parametrize(
    ("cells", "statuses"),
    [
        (lab(2, np.zeros_like), ["not determined", "model does not fit"]),
        (lab(2, np.ones_like), ["model does not fit"]),
        (lab(2, lambda bearing: -away(bearing)), ["model does not fit"]),
        (lab(2, lambda bearing: 0.5 * bearing), ["model does not fit"]),
        (lab(2).assign(bearing_deg=0), ["not determined", "model does not fit"]),
        (lab(2).drop(columns="bearing_deg"), ["not determined"]),
    ],
    ids=["no turn", "always left", "toward", "most from behind", "all head-on", "no bearings"],
)
def test_it_says_no(cells, statuses):
    found = fitted(cells)
    assert found["status"].isin(statuses).all()
    assert found["v"].isna().all()


def test_turns_that_cells_which_never_met_show_too_are_not_explained():
    assert fitted(lab(3), sham=lab(4)).loc["half_width", "status"] == "not determined"
    assert fitted(lab(3), sham=lab(4, np.zeros_like)).loc["half_width", "status"] == "determined"


def test_the_variance_splits_as_it_was_made():
    cells = lab(5, cells=300)
    total, found = np.mean(np.radians(cells["turn_deg"]) ** 2), fitted(cells, copy_number=1e6)["v"]
    assert found["bearing_share"] == pytest.approx(1 - 0.06**2 / total, abs=0.01)
    assert found["molecular_share"] == pytest.approx(0.2**2 / 100 / total, rel=0.1)
    assert found[2:].sum() == pytest.approx(1)


def test_the_collisions_needed_are_those_of_a_test_of_two_variances():
    """On a flat curve the residuals are normal, so their sum of squares is a χ²."""
    random, error = np.random.default_rng(6), 0.1
    cells = pd.DataFrame({"bearing": 1.0, "turn": 1.5 + error * stats.norm.ppf((np.arange(500) + 0.5) / 500)})
    counts = np.arange(1, 200)
    exact = counts[stats.chi2.ppf(0.95, counts) < 2 * stats.chi2.ppf(0.05, counts)][0]
    assert collisions_needed(cells, np.full(180, 1.5), error, random) == pytest.approx(exact, rel=0.25)
