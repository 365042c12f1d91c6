"""The name under which an engine's rows are kept: a hash of the code that decides their values.

It is taken from syntax trees, and only from the definitions that a simulation can reach. So comments, annotations,
the file that a definition lives in, and parameters or profiles that a point does not use leave it as it is.

`row_names.json` declares that the shipped code gives the same rows as the code that first had each name.
`python -m cilnoise.study.row_names` renews that declaration, for an edit that passes the tests of stored rows.
"""

import ast
import json
import sys
from functools import cache
from pathlib import Path
from typing import Any

from cilnoise import sources
from cilnoise.cache import remembered
from cilnoise.model import kinetics
from cilnoise.model.engines import ENGINES, engine_module
from cilnoise.model.parameters import PARAMETERS, Point
from cilnoise.model.profiles import PROFILES

DECLARATION = Path(__file__).with_suffix(".json")
_NO_EFFECT = {"ctx", "annotation", "returns", "kind", "type_comment", "type_params", "simple"}
_TABLES = {"PARAMETERS", "PROFILES", "ENGINES"}  # of these, only the entries that are used count


@cache
def _scope(module: str) -> tuple[dict[str, list[ast.stmt]], dict[str, str]]:
    """A module's statements by the name that each defines, or under "", and what its imported names stand for."""
    defined: dict[str, list[ast.stmt]] = {}
    for node in sources.syntax_tree(module).body:
        match node:
            case (
                ast.FunctionDef(name)
                | ast.ClassDef(name)
                | ast.Assign([ast.Name(name)])
                | ast.AnnAssign(ast.Name(name))
            ):
                defined.setdefault(name, []).append(node)
            case _:
                defined.setdefault("", []).append(node)
    return defined, {}


class _Reach:
    """The code that some definitions can reach, each statement written out in a form that ignores its place."""

    def __init__(self) -> None:
        self.statements: set[str] = set()
        self.words: set[str] = set()  # attributes and strings, by which methods and parameters are found
        self._seen: set[tuple[str, str]] = set()
        self._methods: list[tuple[str, str, ast.FunctionDef]] = []

    def follow(self, module: str, name: str) -> None:
        if name in _TABLES or (module, name) in self._seen or module == "cilnoise.cache" or not sources.file_of(module):
            return
        self._seen.add((module, name))
        self.follow(module, "")  # its imports, and statements that define no one name
        defined, imported = _scope(module)
        for node in defined.get(name, []):
            self.statements.add(self._written(module, node))
        if (origin := imported.get(name, "")).startswith("cilnoise."):
            self.follow(*origin.rsplit(".", 1))
        else:
            self.statements.add(origin)

    def follow_methods(self) -> None:
        """Those whose name is used anywhere, which may bring in more."""
        while used := [entry for entry in self._methods if entry[2].name in self.words or "__" in entry[2].name]:
            self._methods = [entry for entry in self._methods if entry not in used]
            self.statements |= {owner + self._written(module, method) for module, owner, method in used}

    def _written(self, module: str, node: Any) -> str:
        imported = _scope(module)[1]
        match node:
            case list():
                return ",".join(filter(None, (self._written(module, item or "None") for item in node)))
            case ast.Expr(ast.Constant()) | None:
                return ""
            case ast.JoinedStr(parts):  # some Pythons add empty ones
                return f"f({self._written(module, [part for part in parts if getattr(part, 'value', None) != ''])})"
            case ast.Import() | ast.ImportFrom():
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {alias.asname or alias.name: parent + alias.name for alias in node.names}
                return ""
            case ast.Attribute(ast.Name(owner), name) if _is_our_module(imported.get(owner, "")):
                self.follow(imported[owner], name)
                return name
            case ast.Name(name):
                self.follow(module, name)
                return name
            case ast.ClassDef(name):
                self._methods += [(module, name, part) for part in node.body if isinstance(part, ast.FunctionDef)]
                fields = [part for part in node.body if not isinstance(part, ast.FunctionDef) and name != "Point"]
                return f"class {name}({self._written(module, [*node.decorator_list, *node.bases, *fields])})"
            case ast.Attribute(_, word) | ast.Constant(str(word)):
                self.words.add(word)
        if not isinstance(node, ast.AST):
            return repr(node)
        named = ((key, self._written(module, part)) for key, part in ast.iter_fields(node) if key not in _NO_EFFECT)
        return f"{type(node).__name__}({','.join(f'{key}={text}' for key, text in named if text)})"


def _is_our_module(name: str) -> bool:
    return name.startswith("cilnoise.") and sources.file_of(name) is not None


def _code_hash(engine: str, profile: str) -> str:
    reach, shape = _Reach(), PROFILES[profile]
    reach.follow("cilnoise.study.simulation", "simulate_rows")
    for used in (Point, shape):
        reach.follow(used.__module__, used.__name__)
    for name in _scope(engine_module(engine))[0]:
        reach.follow(engine_module(engine), name)
    reach.follow_methods()
    defaults = [
        (name, parameter.default, parameter.needs)
        for name, parameter in sorted(PARAMETERS.items())
        if name in reach.words or "_" + name.rpartition("_")[2] in reach.words  # as in f"{name}_spread"
    ]
    return sources.digest(repr([shape.__name__, sorted(reach.statements - {""}), defaults]))[:10]


@cache
def code_hash(engine: str, profile: str) -> str:
    """Remembered, since it would be a quarter of a job's start."""
    shape = PROFILES[profile]
    text = sources.fingerprint(__name__, "cilnoise.study.simulation", engine_module(engine), shape.__module__)
    defaults = [(name, parameter.default, parameter.needs) for name, parameter in PARAMETERS.items()]
    decisive = (text, shape.__name__, defaults, sys.version)
    return remembered(f"{engine}.name", decisive, lambda: _code_hash(engine, profile).encode()).decode()


@cache
def _declared() -> dict[str, Any]:
    return json.loads(DECLARATION.read_bytes())


def row_name(point: Point) -> str:
    declared, code = _declared().get(point.engine, {}), code_hash(point.engine, point.canonical.profile)
    name = declared["name"] if code in declared.get("code", ()) else code
    # Rows that were stored with wrong counts of peaks must not be taken for these.
    return sources.digest(name)[:10] if kinetics.first_release_miscounted_peaks(point) else name


def declaration() -> dict[str, Any]:
    return {
        engine: {"name": _declared()[engine]["name"], "code": [code_hash(engine, profile) for profile in PROFILES]}
        for engine in ENGINES
    }


if __name__ == "__main__":
    DECLARATION.write_text(json.dumps(declaration(), indent=2) + "\n")
