"""Profiles, observables and arithmetic against the paper's formulas and NumPy."""

import numpy as np
import pytest
from scipy import integrate, optimize

from cilnoise.model import kinetics, observables, portable, profiles
from cilnoise.model.parameters import Point

X = np.linspace(0, 20, 2001)


def test_portable_functions_match_numpy():
    x, y = np.random.default_rng(0).uniform(-30, 30, (2, 5000))
    np.testing.assert_allclose(portable.exp(x), np.exp(x), rtol=1e-13)
    np.testing.assert_allclose(portable.log(np.exp(x)), x, atol=1e-13)
    np.testing.assert_allclose(portable.cos_turns(x), np.cos(2 * np.pi * x), atol=1e-13)
    np.testing.assert_allclose(portable.sin_turns(x), np.sin(2 * np.pi * x), atol=1e-13)
    np.testing.assert_allclose(portable.atan2(y, x), np.arctan2(y, x), atol=1e-13)
    assert portable.atan2(0.0, 0.0) == 0


def test_local_contact_is_the_papers_product_of_tanh():
    point = Point(strength=1.7, half_width=2.0, edge_width=0.6)
    expected = 1.7 * (1 + np.tanh((X - 8) / 0.6)) * (1 + np.tanh((12 - X) / 0.6)) / 4
    np.testing.assert_allclose(profiles.contact(X, 10, point), expected, atol=1e-12)


@pytest.mark.parametrize("sigma", [0.1, 1.5])
def test_area_of_the_local_contact(sigma):
    area = np.trapezoid(profiles.contact(X, 10, Point(half_width=sigma)), X)
    assert area == pytest.approx(2 * sigma / (1 - np.exp(-4 * sigma)), rel=1e-6)


def test_inhibitor_is_the_steady_state_of_its_equation():
    point = Point(profile="diffusive", strength=1.5, half_width=1.005)
    inhibitor = profiles.contact(X, 10, point)
    curvature = np.diff(inhibitor, 2) / 0.01**2
    source = 0.15 * (np.abs(X[1:-1] - 10) < 1.005)
    residual = 0.5 * curvature - 0.1 * inhibitor[1:-1] + source
    assert np.abs(residual[np.abs(np.abs(X[1:-1] - 10) - 1.005) > 0.02]).max() < 1e-5
    assert inhibitor[1000] == pytest.approx(1.5 * (1 - np.exp(-1.005 / 5**0.5)))


@pytest.mark.parametrize("profile", profiles.PROFILES)
def test_profiles_wrap_round_the_ring_and_stay_within_the_strength(profile):
    point = Point(profile=profile, strength=2.0)
    across_the_seam = profiles.contact(X[:-1], 19.5, point)
    np.testing.assert_allclose(across_the_seam, np.roll(profiles.contact(X[:-1], 10, point), 950), atol=1e-12)
    assert 0 <= across_the_seam.min() < across_the_seam.max() <= 2


def test_turn_angles_are_signed_and_unwrapped():
    angles = np.linspace(0, -9, 200)
    polarity = 3 * np.column_stack([np.cos(2 + angles), np.sin(2 + angles)])
    np.testing.assert_allclose(observables.turn_angles(polarity[0], polarity), angles, atol=1e-12)


def test_time_average_is_the_trapezoid_rule():
    assert observables.time_average(np.array([0.0, 1, 4])) == 1.5


@pytest.mark.parametrize(
    ("stretches", "peaks"),
    [([], 0), ([(30, 60)], 1), ([(0, 10), (90, 100)], 1), ([(10, 30), (60, 80)], 2), ([(50, 51)], 0), ([(0, 100)], 0)],
)
def test_peak_counting(stretches, peaks):
    concentration = np.full(100, 0.17)
    for start, end in stretches:
        concentration[start:end] = 1.13
    assert observables.count_peaks(concentration, 5, 0.65) == peaks


def test_plateaus_meet_maxwells_condition():
    low, high, cytosol = kinetics.plateaus(Point())

    def net(m):
        return (0.067 + m**2 / (1 + m**2)) * cytosol - m

    assert (low, high) == pytest.approx((optimize.brentq(net, 0, 0.3), optimize.brentq(net, 1, 2)), abs=3e-3)
    assert integrate.quad(net, low, high)[0] == pytest.approx(0, abs=1e-5)


def test_peak_threshold_follows_the_kinetics():
    assert kinetics.peak_threshold(Point()) == 0.65
    assert kinetics.peak_threshold(Point(saturation=2.0)) == 1.3
    assert kinetics.peak_threshold(Point(hill_exponent=1)) == np.inf
