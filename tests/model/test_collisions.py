import numpy as np
import pytest
from scipy import stats
from support import BRIEF

import cilnoise
from cilnoise.model import collisions
from cilnoise.model.parameters import Point

LOG_SD = np.sqrt(np.log(1 + 0.2**2))
EXPECTED = {
    "normal": stats.norm(60, 12),
    "uniform": stats.uniform(60 - 12 * 3**0.5, 24 * 3**0.5),
    "lognormal": stats.lognorm(LOG_SD, scale=60 * np.exp(-(LOG_SD**2) / 2)),
}


@pytest.mark.parametrize("shape", EXPECTED)
def test_draws_have_the_named_distribution(shape):
    point = Point(duration_spread=12.0, duration_distribution=shape)
    drawn = np.array([collisions.collision(point, 1, index).duration for index in range(1500)])
    assert stats.kstest(drawn, EXPECTED[shape].cdf).pvalue > 0.001
    assert stats.kstest(drawn + 3, EXPECTED[shape].cdf).pvalue < 0.001
    least, most = collisions.extremes(point, "duration")
    assert least <= drawn.min() < drawn.max() <= most


def test_cells_of_a_contact_share_its_draws_and_the_rows_record_them():
    rows = cilnoise.simulate(6, **BRIEF, asymmetry_spread=1, strength_spread=0.2, cells_per_contact=3)
    assert rows["contact"].tolist() == [0, 0, 0, 1, 1, 1]
    assert rows.groupby("contact")[["contact_asymmetry", "contact_strength"]].nunique().eq(1).all(axis=None)
    assert rows["contact_asymmetry"].nunique() == 2
    assert rows["dtheta_bar"].nunique() == 6
    assert set(rows["contact_half_width"]) == {1.5}


def test_a_cell_meets_the_contact_that_its_row_records():
    exact = {**BRIEF, "engine": "deterministic", "initial_noise": 0}
    row = cilnoise.simulate(
        1, **exact, **{f"{name}_spread": 0.3 for name in ("asymmetry", "half_width", "strength", "duration")}
    ).iloc[0]
    met = {name: row[f"contact_{name}"] for name in ("asymmetry", "half_width", "strength", "duration")}
    assert cilnoise.simulate(1, **exact | met)["dtheta_bar"][0] == row["dtheta_bar"]
