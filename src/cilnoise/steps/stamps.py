"""A finished step leaves its fingerprint in the results folder.

Snakemake's own records would not do: they stay in the working folder, so they know nothing of results that were
copied in or rebuilt by another study.
"""

import os
from pathlib import Path


def stamp_of(results: Path, first_output: str) -> Path:
    return results / ".stamps" / (os.path.relpath(first_output, results).replace(os.sep, "+") + ".stamp")


def holds(stamp: Path, fingerprint: str) -> bool:
    return stamp.is_file() and stamp.read_text(errors="replace") == fingerprint
