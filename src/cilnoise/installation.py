"""Where this copy of cilnoise keeps its workflow, and which commit it is."""

import subprocess
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the Snakefile, config.yaml and workflow/ inside the package. A checkout has them on top.
PIPELINE = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _PACKAGE.parents[1]
WORKFLOW = PIPELINE / "workflow"
SNAKEFILE = PIPELINE / "Snakefile"  # public, for Snakemake's `module`


@cache
def commit() -> str:
    if (PIPELINE / "COMMIT").is_file():
        return (PIPELINE / "COMMIT").read_text()
    if not (PIPELINE / ".git").exists():
        return "unknown"
    # `git describe --dirty` would lock the index, which a hundred jobs cannot share.
    git = ["git", "--no-optional-locks", "-C", str(PIPELINE)]
    try:
        head, edits = (
            subprocess.run([*git, *question], capture_output=True, text=True, check=True).stdout.strip()
            for question in (["rev-parse", "--short=12", "HEAD"], ["status", "--porcelain", "-uno"])
        )
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return head + ("-dirty" if edits else "")
