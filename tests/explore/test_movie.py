"""Movies, read back as a viewer would see them."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support import BRIEF, CILNOISE, ROOT, call, workflow

import cilnoise
from cilnoise.explore import movie
from cilnoise.model.parameters import Point

RING = np.s_[44:352, 16:316]  # rows and columns of the picture


def frames(path):
    with Image.open(path) as gif:
        return [np.asarray(frame.convert("RGB"), dtype=int) for frame in ImageSequence.Iterator(gif)]


def bearing(frame, colour):
    """Where on the ring this colour lies: clockwise from the bottom, in rad. None if it is absent."""
    ring = frame[RING]
    down, right = np.nonzero(np.abs(ring - list(bytes.fromhex(colour[1:]))).max(axis=2) < 10)
    return np.arctan2(ring.shape[1] / 2 - right.mean(), down.mean() - ring.shape[0] / 2) if down.size else None


def test_the_movie_shows_the_peak_and_the_contact_where_they_are(tmp_path):
    parameters = BRIEF | {"copy_number": 6000, "asymmetry": -2, "cue_centre": 7}
    cell, row = cilnoise.trajectory(3, **parameters), cilnoise.simulate(1, first=3, **parameters).iloc[0]
    shown = frames(cell.save_movie(tmp_path / "new folder" / "cell.gif"))
    per_micrometre, purple = 2 * np.pi / Point().length, movie.style.PURPLE
    front = row["centre_at_contact"] * per_micrometre
    assert len(shown) == movie.FRAMES
    assert bearing(shown[10], purple) is None
    assert bearing(shown[-1], purple) is None
    assert bearing(shown[80], purple) == pytest.approx(front - 2 * per_micrometre, abs=0.1)
    assert cell.dtheta.iloc[-1] > 0.4
    assert np.cos(bearing(shown[-1], movie.MOLECULE) - front - cell.dtheta.iloc[-1]) > np.cos(0.15)

    words = [f"{name}={value}" for name, value in parameters.items()]
    call([*CILNOISE, "movie", *words[:3], "--realization", 3, *words[3:], "--out", "same.gif"], tmp_path)
    assert (tmp_path / "same.gif").read_bytes() == (tmp_path / "new folder" / "cell.gif").read_bytes()


@pytest.mark.parametrize(
    "changes",
    [
        {"copy_number": 1},
        {"strength": 0, "cue_strength": 0, "engine": "deterministic"},
        {"initial_membrane": 0, "basal_rate": 0},  # nothing ever binds
        {"profile": "diffusive", "duration_spread": 2, "length": 30},
    ],
    ids=str,
)
def test_odd_cells_get_a_movie_and_a_picture(tmp_path, monkeypatch, changes):
    monkeypatch.setattr(movie, "FRAMES", 4)
    cell = cilnoise.trajectory(**BRIEF | changes)
    assert len(frames(cell.save_movie(tmp_path / "odd.GIF"))) == 4
    assert np.array_equal(cell.plot().axes[1].lines[-1].get_ydata(), cell.dtheta)


@pytest.mark.parametrize(
    ("words", "named"),
    [(["--out", "cell.mp4"], ".gif"), (["strenght=2"], "'strength'"), (["--realization", "-1"], "--realization")],
)
def test_bad_input_is_named_and_writes_nothing(tmp_path, words, named):
    done = call([*CILNOISE, "movie", *words], tmp_path, check=False)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert named in done.stdout


def test_the_readmes_movie_is_what_the_rule_makes(tmp_path):
    workflow(tmp_path, {"master_seed": 1}, "movie")
    kept, made = ROOT / "docs/figures/cell.gif", tmp_path / "results/figures/cell.gif"
    assert kept.stat().st_size < 10**6
    # Letters may differ with the font renderer. Another cell would differ by far more.
    assert max(np.abs(a - b).mean() for a, b in zip(frames(kept), frames(made), strict=True)) < 1
