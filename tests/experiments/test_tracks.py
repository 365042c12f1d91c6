"""Persistence and collisions, on tracks whose answers are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cilnoise import InputError, diffusion_theory, persistence, read_tracks
from cilnoise.experiments import analysis
from cilnoise.experiments.persistence import estimate_persistence
from cilnoise.experiments.synthetic import Culture

FREE = Culture(cells=40, frames=150, d_p=5e-4)


def as_points(table, interval=60):
    """What the reader would give, without a file."""
    frame = (table["t_s"] / interval).round().astype(int)
    points = table.set_axis(["track", "time", "x", "y"], axis="columns")
    return points.assign(field="", segment=table["track"], frame=frame, duplicate=False).reset_index(drop=True)


def estimate(table):
    return estimate_persistence(as_points(table), np.zeros(len(table), bool))


@pytest.mark.parametrize(("jitter", "kept"), [(0, 1), (2, 1), (0.5, 0.8)])
def test_intervals_cover_despite_jitter_and_gaps(jitter, kept):
    random, culture = np.random.default_rng(1), replace(FREE, jitter=jitter)
    tables = (culture.tracks(random).sample(frac=kept, random_state=random).sort_index() for _ in range(30))
    found = [estimate(table).d_p for table in tables]
    assert sum(d_p.low <= FREE.d_p <= d_p.high for d_p in found) >= 26
    assert np.median([d_p.high / d_p.low for d_p in found]) < 3
    assert np.mean([d_p.value for d_p in found]) == pytest.approx(FREE.d_p, rel=0.07)


@pytest.mark.parametrize(
    "change",
    [{"step": 0}, {"d_p": 1}, {"cells": 2}, {"frames": 2}, {"d_p": 0, "jitter": 0}, {"step": 0, "jitter": 0}],
    ids=str,
)
def test_what_shows_no_decay_is_not_determined(change):
    found = estimate(replace(FREE, **change).tracks(np.random.default_rng(2)))
    assert found.status == "not determined"
    assert np.isnan(found.d_p.value)


def test_cells_that_circle_do_not_fit():
    table = replace(FREE, step=0).tracks(np.random.default_rng(3))
    circle = 20 * np.exp(1j * (table["t_s"] / 400 + table["track"]).to_numpy())
    assert (
        estimate(table.assign(x_um=table["x_um"] + circle.real, y_um=table["y_um"] + circle.imag)).status
        == "model does not fit"
    )


def test_a_collision_drawn_by_hand():
    """One cell heads along x, meets a resting one 30° to its left, and leaves at right angles to its right."""
    path = [complex(x, 0) for x in range(-20, 1, 2)] + [complex(0, -y) for y in range(2, 22, 2)]
    rest = 9.9 * np.exp(1j * np.radians(30))
    rows = [
        (k, 60 * f, z.real, z.imag) for k, cell in enumerate([path, [rest] * len(path)]) for f, z in enumerate(cell)
    ]
    points = as_points(pd.DataFrame(rows, columns=["track", "t_s", "x_um", "y_um"]))
    (cell,) = analysis.search(points, 10).collisions.itertuples()
    assert (cell.track, cell.partner, cell.start, cell.duration) == (0, 1, 600, 60)
    assert (cell.bearing_deg, cell.turn_deg) == pytest.approx((30, -90))
    assert not analysis.search(points.assign(field=points["track"]), 10).touching.any()


@pytest.fixture(scope="module")
def colliding():
    return Culture(cells=80, frames=200, turn_scatter=0).tracks(
        np.random.default_rng(4), lambda bearing: -np.sin(bearing)
    )


def test_the_index_finds_the_contacts_that_comparing_all_pairs_does(colliding):
    places = (colliding["x_um"] + 1j * colliding["y_um"]).to_numpy().reshape(80, -1)
    expected = (np.abs(places[:, None] - places) <= 20).sum(1) > 1
    assert (analysis.search(as_points(colliding), 20).touching == expected.ravel()).all()


def test_the_planted_turns_are_found(colliding):
    found = analysis.search(as_points(colliding), 20)
    slopes = [
        np.polyfit(np.sin(np.radians(t["bearing_deg"])), np.radians(t["turn_deg"]), 1)[0]
        for t in (found.collisions, found.sham)
    ]
    assert slopes == pytest.approx([-1, 0], abs=0.2)
    assert found.collisions.groupby("collision").size().max() == 2


def test_mirror_rotation_labels_and_units_change_nothing(colliding, tmp_path):
    moved = (colliding["x_um"] - 1j * colliding["y_um"]).to_numpy() * np.exp(1j) / 0.65
    other = pd.DataFrame(
        {"particle": 999 - 7 * colliding["track"], "t_min": colliding["t_s"] / 60, "x": moved.real, "y": moved.imag}
    )
    colliding.to_csv(tmp_path / "a.csv", index=False)
    other.sample(frac=1, random_state=0).to_csv(tmp_path / "b.csv", index=False)
    tracks = [read_tracks(tmp_path / "a.csv"), read_tracks(tmp_path / "b.csv", pixel_size=0.65)]
    first, second = (persistence(points, contact_distance=20, copy_number=2e6) for points in tracks)
    assert first.to_dict() == pytest.approx(second.to_dict())
    assert first["d_p_low"] < Culture.d_p < first["d_p_high"]
    assert first["molecular_share"] == pytest.approx(diffusion_theory().total / 2e6 / first["d_p"])
    turns = [analysis.search(points, 20).collisions["turn_deg"] for points in tracks]
    np.testing.assert_allclose(sorted(turns[0]), sorted(-turns[1]), atol=1e-6)
    with pytest.raises(InputError, match="pixel_size"):
        persistence(read_tracks(tmp_path / "b.csv"), contact_distance=20)
