"""Machine code against the Python that it was made from, which runs on the plain twins of the intrinsics."""

import re
from pathlib import Path

import numpy as np
import pytest

from cilnoise.model.engines import compilation, start_engine, vectors
from cilnoise.model.parameters import Point

POINTS = [
    Point(copy_number=9000, n_bins=37, hill_exponent=3),
    Point(copy_number=700, dt=0.45),
    Point(engine="langevin", copy_number=30, n_bins=45),
    Point(engine="deterministic", n_bins=21, initial_noise=2.0),
]


def run(point):
    engine = start_engine(point, 3)
    concentration, polarity = np.empty((2, point.n_bins)), np.empty((2, 2))
    ramp = np.linspace(0, 1, engine.sites.size)
    engine.advance(np.array([1, 12]), ramp, 1 - ramp, concentration, polarity)
    return np.concatenate([concentration.ravel(), polarity.ravel(), engine.cytosol_polarity()])


@pytest.mark.parametrize("point", POINTS, ids=lambda point: point.engine)
def test_compiled_and_plain_code_give_the_same_bits(point, monkeypatch):
    compiled = run(point)
    monkeypatch.setattr(compilation.kernel, "__call__", lambda kernel, *arguments: kernel.function(*arguments))
    np.testing.assert_array_equal(run(point), compiled)


def test_those_engines_use_every_intrinsic_and_one_file_holds_them():
    texts = {path.stem: path.read_text() for path in Path(vectors.__file__).parent.glob("*.py")}
    assert [name for name, text in texts.items() if "import ir" in text] == ["intrinsics"]
    twins = set(re.findall(r"\bvectors\.(\w+)", texts.pop("intrinsics")))
    users = "".join(text for name, text in texts.items() if name not in ("vectors", "reference"))
    assert twins and twins <= set(re.findall(r"(?<![.\w])(\w+)\(", users))


@pytest.mark.parametrize("array", [np.zeros(8)[::2], np.broadcast_to(0.0, 2), [0.0, 0.0]])
def test_a_kernel_refuses_memory_that_it_would_misread(array):
    with pytest.raises(TypeError, match="contiguous writable arrays"):
        start_engine(POINTS[-1], 1).advance(np.array([1]), np.zeros(21), np.zeros(21), np.empty((1, 21)), array)
