"""A finished step leaves its fingerprint in the results folder.

Snakemake's own records would not do: they stay in the working folder, so they know nothing of results that were
copied in or rebuilt by another study.
"""

import os
from collections.abc import Iterable
from pathlib import Path


def stamp_of(results: Path, first_output: str) -> Path:
    return results / ".stamps" / (os.path.relpath(first_output, results).replace(os.sep, "+") + ".stamp")


def with_size(fingerprint: str, rows: Iterable[str]) -> str:
    """A stamp's text. By the size of the rows, a step notices one that is missing or was cut short later."""
    try:
        return f"{fingerprint} {sum(map(os.path.getsize, rows))}\n"
    except OSError:
        return f"{fingerprint} without its rows\n"


def holds(stamp: Path, beginning: str) -> bool:
    return stamp.is_file() and stamp.read_text(errors="replace").startswith(beginning)
