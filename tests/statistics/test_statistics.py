"""Estimators on synthetic data whose answer is known."""

import numpy as np
import pandas as pd
import pytest

from cilnoise.beyond.tables import crossover
from cilnoise.paper.tables import accelerations
from cilnoise.statistics import regression, traces, variance
from cilnoise.statistics.samples import Sample, signal_to_noise, wrap
from cilnoise.sweeps import replay
from cilnoise.sweeps.cells import variance_records
from cilnoise.sweeps.summary import summarise_point


@pytest.fixture
def random():
    return np.random.default_rng(11)


def cells(turns, peaks=1, **columns):
    return pd.DataFrame(
        {"dtheta_bar": turns, "peaks_at_contact": peaks, "peaks_after": 1, "point": "p", "master_seed": 1, **columns}
    )


def test_mean_sd_and_snr_follow_the_papers_equations():
    contact, control = Sample([1, 3, 5, 7], 0), Sample([-1, 1], 0)
    assert (contact.mean, contact.sd, contact.sem) == pytest.approx((4, 5**0.5, 5**0.5 / 2))
    assert signal_to_noise(contact, control).value == pytest.approx(16 / 6)


def test_the_bootstrap_error_of_the_snr_is_its_scatter_between_experiments(random):
    def experiment(seed):
        return signal_to_noise(Sample(random.normal(1.5, 0.2, 100), seed), Sample(random.normal(0, 0.3, 100), seed + 1))

    values, errors = np.array([experiment(2 * seed) for seed in range(200)]).T
    assert values.mean() == pytest.approx(1.5**2 / 0.13, rel=0.05)
    assert errors.mean() == pytest.approx(values.std(), rel=0.15)


def test_cohorts_and_statistics_that_need_more_cells():
    single, everyone = summarise_point(cells([1.0, 9.0], [1, 2]), cells([0.0, 1.0]), None)
    assert (single["n"], single["mean"], everyone["n"], everyone["mean"], everyone["sd"]) == (1, 1, 2, 5, 4)
    assert np.isnan([single["sd"], single["snr"], everyone["snr_se"], everyone["deterministic"]]).all()


def test_no_angle_is_reported_for_kinetics_that_do_not_polarise():
    for record in summarise_point(cells([1.0, 2.0, 3.0], [1, 0, 3]), None, cells([0.5], 0)):
        assert record["status"] == "does not polarise"
        assert np.isnan([record["mean"], record["sd"], record["deterministic"]]).all()


def test_wrapping_keeps_pi_and_moves_minus_pi():
    np.testing.assert_allclose(wrap(np.array([np.pi, -np.pi, -3.5, 7])), [np.pi, np.pi, 2 * np.pi - 3.5, 7 - 2 * np.pi])


def test_the_diffusion_coefficient_of_brownian_walks_within_the_window(random):
    steps = random.normal(0, np.sqrt(2 * 3e-4), (4000, 151))
    steps[:, 0], steps[:, 101:] = 0, 1
    slopes = Sample(traces.diffusion_slopes(np.arange(151.0), steps.cumsum(axis=1), 100), 0)
    assert slopes.mean == pytest.approx(3e-4, abs=3 * slopes.sem)
    assert slopes.sem < 0.03 * 3e-4


def test_a_power_law_is_recovered_with_honest_errors(random):
    def experiment():
        return regression.power_law(
            [(n, Sample(20 * n**-1.14 * random.gamma(4, 1 / 4, 100), n)) for n in (5000, 10000, 15000, 25000)]
        ).slope

    values, errors = np.array([experiment() for _ in range(100)]).T
    assert values.mean() == pytest.approx(1.14, abs=0.015)
    assert errors.mean() == pytest.approx(values.std(), rel=0.2)


def test_linear_fits_match_weighted_least_squares(random):
    series = [(n, Sample(1.5 + 900 / n + random.normal(0, 20 / n**0.5, 80), n)) for n in (1000, 3000, 10**4, 10**5)]
    x, y, errors = np.array([(1 / n, sample.mean, sample.sem) for n, sample in series]).T
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=1 / errors, cov="unscaled")
    line = regression.against_inverse(series)
    assert (line.slope.value, line.intercept.value) == pytest.approx((slope, intercept))
    assert line.intercept.error == pytest.approx(covariance[1, 1] ** 0.5, rel=0.1)
    through_origin = regression.against_inverse(series, through_origin=True).slope.value
    assert through_origin == pytest.approx((x * y / errors**2).sum() / (x * x / errors**2).sum())
    assert np.isnan(regression.against_inverse(series[:1]).intercept.value)


def test_a_known_variance_split_is_recovered_from_unequal_groups(random):
    def experiment(seed):
        contacts = np.repeat(np.arange(60), random.integers(1, 5, 60))
        values = random.normal(0, 0.5, 60)[contacts] + random.normal(0, 1, contacts.size)
        return variance.split_variance(values, contacts, seed)

    results = [experiment(seed) for seed in range(60)]
    estimates = np.array([parts for parts, _ in results])
    # The plain variance of the group means would give about 0.77 for the contact part.
    np.testing.assert_allclose(estimates.mean(axis=0), [1, 0.25], atol=0.06)
    errors = np.mean([resampled.std(axis=0) for _, resampled in results], axis=0)
    np.testing.assert_allclose(errors, estimates.std(axis=0), rtol=0.3)


def test_the_toss_between_two_peaks_is_intrinsic_and_the_size_leaves_it_out(random):
    contact = np.repeat(np.arange(1000), 4)
    size = 2 + random.normal(0, 0.2, 1000)[contact] + random.normal(0, 0.1, 4000)
    turns = size * random.choice([-1, 1], 4000)
    signed, unsigned = variance_records(cells(turns, contact=contact), "all")
    assert signed["intrinsic"] == pytest.approx(4.05, rel=0.05)
    assert (unsigned["intrinsic"], unsigned["contact"]) == pytest.approx((0.01, 0.04), rel=0.15)
    assert signed["two_sided_share"] == pytest.approx(7 / 8, abs=0.04)
    turns[::100] += 4 * np.pi
    assert variance_records(cells(turns, contact=contact), "all")[1]["intrinsic"] == pytest.approx(
        unsigned["intrinsic"]
    )


@pytest.mark.parametrize(("contact", "expected"), [(0.01, 4e4), (1, 0), (1e-5, np.inf)])
def test_the_crossover_of_a_known_law(contact, expected):
    sizes = np.array([1e3, 1e4, 1e5, 1e6])
    assert crossover.crossing(sizes, 400 / sizes, np.full(4, contact)) == pytest.approx(expected)


def test_acceleration_is_the_change_of_a_unit_velocity():
    turns = pd.DataFrame({"dtheta_start": 0.0, "dtheta_release": [np.pi, -np.pi / 2, np.pi / 2]})
    np.testing.assert_allclose(accelerations.directions(turns), [180, 225, 135])


def test_the_kymographs_cell_is_the_median_of_the_commonest_kind():
    assert replay.typical_cell(cells([-3.0, 1.0, -2.0, 0.1, 0.2], [1, 1, 1, 2, 0]))["dtheta_bar"] == -2
