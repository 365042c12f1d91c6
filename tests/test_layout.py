"""Imports go one way."""

import ast

import pytest

from cilnoise.sources import PACKAGE

BASE = {"cache", "errors", "files", "installation", "sources", "surroundings", "version"}
ROOMS = ["model", "study", "statistics", "drawing", "steps", "report", "sweeps"]
# Each subject, with the subjects whose results it is built on.
SUBJECTS = {"paper": [], "beyond": ["paper"], "verification": [], "experiments": [], "explore": []}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("[a-z_]*.py"))
# The first takes the name of an engine beside it, and the second that of the function which a rule calls.
IMPORT_BY_NAME = {"model/engines/__init__.py", "steps/runner.py"}


def imported(module):
    for node in ast.walk(ast.parse((PACKAGE / module).read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def allowed(room):
    if room == "statistics":
        return {"errors", "model", room}
    if room in ROOMS:
        return {*BASE, *ROOMS[: ROOMS.index(room) + 1]}
    if room in SUBJECTS:
        return {*BASE, *ROOMS, *SUBJECTS[room], room}
    return (
        BASE if room in BASE else {*BASE, *ROOMS, *SUBJECTS, "api", *(["cli"] if room in ("cli", "__main__") else [])}
    )


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_a_module_imports_only_the_rooms_before_its_own(module):
    room, names = module.parts[0].removesuffix(".py"), list(imported(module))
    assert room in {*BASE, *ROOMS, *SUBJECTS, "api", "cli", "__init__", "__main__"}
    assert {name.split(".")[1] for name in names if name.startswith("cilnoise.")} <= allowed(room)
    assert "importlib.import_module" not in names or module.as_posix() in IMPORT_BY_NAME
    if room == "statistics":
        assert not any(name.startswith(("pathlib", "os", "pandas", "csv")) for name in names)


def test_every_template_shares_its_name_with_a_module():
    """That is how a page learns that its template has changed."""
    templates = [path for suffix in ("html", "css") for path in PACKAGE.rglob(f"*.{suffix}")]
    assert templates and [path for path in templates if not path.with_suffix(".py").is_file()] == []
