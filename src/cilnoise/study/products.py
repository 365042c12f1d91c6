"""Tables, figures and pages, and how each is known to be current.

A product's fingerprint covers its settings, its code and the products that it is made from. A finished
product is stamped with it inside the results folder. Snakemake's own records would not do: they stay in
the working folder, so they know nothing of results that were copied in or rebuilt by another study.
"""

import hashlib
import json
import shutil
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from cilnoise import files, sources
from cilnoise.errors import RowsError

_REQUESTS = Path(".snakemake", "cilnoise", "requests")


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:16]


def _stamp(results: Path, name: str) -> Path:
    return results / ".stamps" / name


def _is_stamped(results: Path, name: str, fingerprint: str) -> bool:
    stamp = _stamp(results, name)
    return stamp.is_file() and stamp.read_text(errors="replace") == fingerprint


@dataclass(eq=False)
class Product:
    name: str  # also its rule's name
    action: str  # "module:function", to be called with a Task
    results: Path
    outputs: Sequence[str]  # within the results folder, like `rows`
    needs: Sequence["Product"]
    # Called only if the product is wanted, so that one study pays nothing for another's size or faults.
    specify: Callable[[], dict[str, Any]]

    @cached_property
    def settings(self) -> dict[str, Any]:
        return self.specify()

    @property
    def rows(self) -> list[str]:
        """The row files that it reads."""
        batches = (batch for point in self.settings.get("points", []) for batch in point["batches"].values())
        return list(dict.fromkeys(file[0] for batch in batches for file in batch["files"]))

    @cached_property
    def fingerprint(self) -> str:
        code = sources.fingerprint(self.action.partition(":")[0])
        upstream = [need.fingerprint for need in self.needs]
        return digest(json.dumps([self.action, code, self.outputs, self.settings, upstream], sort_keys=True))

    @cached_property
    def is_current(self) -> bool:
        return (
            _stamp(self.results, self.name).is_file()
            and _is_stamped(self.results, self.name, self.fingerprint)
            and all((self.results / name).is_file() for name in (*self.outputs, *self.rows))
            and all(need.is_current for need in self.needs)
        )

    @property
    def paths(self) -> list[str]:
        return [str(self.results / name) for name in self.outputs]

    @property
    def input_paths(self) -> list[str]:
        return [str(self.results / name) for name in self.rows] + [p for need in self.needs for p in need.paths]

    def lineage(self) -> list["Product"]:
        """Itself and all that it is made from."""
        return list(dict.fromkeys([*(found for need in self.needs for found in need.lineage()), self]))

    @cached_property
    def request(self) -> str:
        """The file that tells a job what to build. It is written anew if the product is not current."""
        # In a folder of its own: Snakemake lists a folder once, and takes files written after that for missing.
        path = _REQUESTS / f"{self.name}-{digest(self.fingerprint + str(self.results))}" / "request.json"
        if not (self.is_current and path.is_file()):
            content = {key: getattr(self, key) for key in ("name", "action", "outputs", "settings", "fingerprint")}
            content["results"] = str(self.results)
            content["needs"] = {need.name: need.fingerprint for need in self.needs}
            content["nonce"] = uuid.uuid4().hex  # Snakemake ignores a newer input whose checksum is the same
            files.write_text(path, json.dumps(content))
        return str(path)


@dataclass(frozen=True)
class Task:
    """What an action gets. It writes each output to `task.output(…)`, and they move into place together."""

    results: Path
    settings: dict[str, Any]
    staged: dict[str, Path]  # by file name

    def output(self, name: str) -> Path:
        return self.staged[name]

    def has_output(self, name: str) -> bool:
        return name in self.staged

    def sweep_file(self, sweep: str, name: str) -> Path:
        return self.results / "sweeps" / sweep / name


def build(request_path: Path) -> None:
    from filelock import FileLock

    request = json.loads(request_path.read_text(encoding="utf-8"))
    results, stamp = Path(request["results"]), _stamp(Path(request["results"]), request["name"])
    stamp.parent.mkdir(parents=True, exist_ok=True)
    staging = stamp.with_name(f"{stamp.name}.partial")
    module, _, function = request["action"].partition(":")
    with FileLock(f"{stamp}.lock"):
        stamp.unlink(missing_ok=True)
        staging.mkdir(exist_ok=True)
        try:
            staged = {Path(name).name: staging / Path(name).name for name in request["outputs"]}
            getattr(import_module(module), function)(Task(results, request["settings"], staged))
            for name, fingerprint in request["needs"].items():
                if not _is_stamped(results, name, fingerprint):
                    raise RowsError(
                        f"another run has replaced {name} in {results}. Run this again when that one has ended, "
                        "or give the two studies different sweep names or results_dir."
                    )
            for name in request["outputs"]:
                files.commit_file(staged[Path(name).name], results / name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        files.write_text(stamp, request["fingerprint"])
