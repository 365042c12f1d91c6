"""What keeps stored rows, and what asks for new ones."""

import json
import shutil
import sys

import pytest
from support import ROOT, call

from cilnoise.model.parameters import Point
from cilnoise.study import row_names

RELEASED = {
    "particles": "7e084abdd9",
    "reference": "985acb8507",
    "langevin": "058b94cf9b",
    "deterministic": "7bd1d3de0e",
}
NAMES = (
    "from cilnoise.study.row_names import *; "
    "print(*(row_name(Point(engine=e, profile=p)) for e in ('particles', 'deterministic') for p in PROFILES))"
)


def test_the_shipped_code_keeps_the_names_of_the_release():
    declared = json.loads(row_names.DECLARATION.read_text())
    assert declared == row_names.declaration(), "if the stored rows still pass: python -m cilnoise.study.row_names"
    assert {engine: row_names.row_name(Point(engine=engine)) for engine in RELEASED} == RELEASED


def changed_by(folder, *edits):
    """For particles and then deterministic, each with the local and the diffusive profile."""
    shutil.copytree(ROOT / "src", folder / "src")
    for edit in edits:
        edit(folder / "src/cilnoise")
    names = call([sys.executable, "-c", NAMES], folder, PYTHONPATH=folder / "src").stdout.split()
    return "".join("-" if name in RELEASED.values() else "x" for name in names)


def replacing(name, old, new):
    def edit(package):
        text = (package / name).read_text()
        assert old in text
        (package / name).write_text(text.replace(old, new, -1 if old.endswith(".") else 1))

    return edit


def move_a_file(package):
    (package / "model/observables.py").rename(package / "measures.py")
    replacing("model/cell.py", " observables,", "")(package)
    replacing("model/cell.py", "import numpy as np\n", "import numpy as np\nfrom cilnoise import measures\n")(package)
    replacing("model/cell.py", "observables.", "measures.")(package)


def test_comments_moves_and_new_parameters_keep_the_rows(tmp_path):
    edits = [
        replacing("model/engines/particles.py", '"""', '"""Reworded. '),
        replacing("model/profiles.py", "\ndef cue(", "\n# A comment.\ndef unused():\n    return 1\n\n\ndef cue("),
        replacing(
            "model/parameters.py",
            "    profile: str",
            '    new: float = _number(2.0, "", "", "", 0, 9)\n    profile: str',
        ),
        replacing("model/parameters.py", '"contact asymmetry"', '"another meaning"'),
        replacing("cache.py", "[:20]", "[:21]"),
        move_a_file,
    ]
    assert changed_by(tmp_path, *edits) == "----"


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("engines/candidates.py", "POOL_SIZE = ", "POOL_SIZE = 2 * ", "xx--"),
        ("profiles.py", "1 - near - far", "1 - near + far", "-x-x"),
        ("parameters.py", "_number(0.067,", "_number(0.07,", "xxxx"),
        ("parameters.py", '_number(0.0, "s_T"', '_number(1.0, "s_T"', "xxxx"),
        ("parameters.py", "self.length / self.n_bins", "self.length // self.n_bins", "xxxx"),
        ("streams.py", '"little"', '"big"', "xxxx"),
    ],
)
def test_a_real_edit_asks_for_new_rows_of_what_it_touches(tmp_path, name, old, new, expected):
    assert changed_by(tmp_path, replacing(f"model/{name}", old, new)) == expected
