"""The one place that sets up a command's surroundings, so that the user's change no result."""

import os
from pathlib import Path


def usable_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def prepare() -> None:
    """Call this before importing NumPy, matplotlib or Snakemake."""
    import platformdirs

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Matplotlib would otherwise write to ~/.config, and take the user's style from there.
    os.environ.setdefault("MPLCONFIGDIR", str(Path(platformdirs.user_cache_dir("cilnoise"), "matplotlib")))
