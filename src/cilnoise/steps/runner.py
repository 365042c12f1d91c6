"""Run one step. Its outputs are written aside and then move into place together, with their stamp."""

import json
import tempfile
from collections.abc import Callable
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from typing import Any

from cilnoise import files
from cilnoise.errors import RowsError
from cilnoise.steps import stamps


def _as_paths(named: dict[str, Any], path: Callable[[str], Path]) -> dict[str, Any]:
    return {name: path(value) if isinstance(value, str) else list(map(path, value)) for name, value in named.items()}


def run(function: str, text: str) -> None:
    call, (module, _, name) = json.loads(text), function.rpartition(".")
    stamp = Path(call["stamp"])
    stamp.parent.mkdir(parents=True, exist_ok=True)
    if "results" in call["params"]:
        call["params"]["results"] = Path(call["params"]["results"])
    with tempfile.TemporaryDirectory(".partial", dir=stamp.parent) as staging:
        staged: dict[str, Path] = {}
        outputs = _as_paths(call["outputs"], lambda path: staged.setdefault(path, Path(staging, Path(path).name)))
        inputs = _as_paths(call["inputs"], Path)
        with chdir(staging):  # where matplotlib finds no matplotlibrc of the user's
            step = getattr(import_module(f"cilnoise.{module}"), name)
        step(**inputs, **outputs, **call["params"])
        with files.lock(stamp.with_name("lock")):
            for needed, (its_stamp, fingerprint) in call["needs"].items():
                if not stamps.holds(Path(its_stamp), fingerprint):
                    raise RowsError(
                        f"another run has replaced {needed}. Run this again when that one has ended, "
                        "or give the two studies different sweep names or results_dir."
                    )
            stamp.unlink(missing_ok=True)
            for path, written in staged.items():
                files.commit_file(written, Path(path))
            files.write_text(stamp, stamps.with_size(call["fingerprint"], call["rows"]))
