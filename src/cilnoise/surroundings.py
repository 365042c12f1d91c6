"""The one place that sets up a command's surroundings, so that the user's change no result."""

import getpass
import math
import os
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

# Each would stop a job, keep it from ending, or change what it writes.
_FOR_PYTHON = ("PYTHONWARNINGS", "PYTHONOPTIMIZE", "PYTHONINSPECT", "PYTHONIOENCODING")
_FOR_LIBRARIES = ("MATPLOTLIBRC", "SOURCE_DATE_EPOCH", "PANDAS_", "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


def _cgroup_quotas(root: Path) -> list[float]:
    """In cores, for this process's control group and each above it."""
    quotas = []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]  # version 1 or 2
            for group in (Path(name.lstrip("/")), *Path(name.lstrip("/")).parents):
                with suppress(OSError, ValueError):  # no such controller, or "max"
                    text = " ".join((root / "sys/fs/cgroup" / controllers / group / file).read_text() for file in names)
                    quota, period = map(int, text.split())
                    quotas.append(quota / period)
    return quotas


def _count(variable: str) -> int:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else 0


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that the machine, a container and SLURM all allow this process."""
    machine = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    allocated = [_count("SLURM_CPUS_ON_NODE"), _count("SLURM_CPUS_PER_TASK") * (_count("SLURM_NTASKS") or 1)]
    return math.ceil(min(limit for limit in (machine, *allocated, *_cgroup_quotas(root)) if limit > 0))


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _cache_folder() -> Path:
    """Ours within the user's cache, which moves to a private temporary folder if it cannot be written."""
    from platformdirs import user_cache_dir

    if not _can_write(Path(user_cache_dir("cilnoise"))):
        spare = Path(tempfile.gettempdir(), f"cilnoise-cache-{os.getuid()}")
        with suppress(FileExistsError):
            spare.mkdir(mode=0o700)
        is_private = spare.lstat().st_uid == os.getuid() and not spare.lstat().st_mode & 0o077
        os.environ["XDG_CACHE_HOME"] = str(spare) if is_private else tempfile.mkdtemp()
    return Path(user_cache_dir("cilnoise"))


def restart_if_needed() -> None:
    """Python reads its locale and its own variables only as it starts."""
    wanted = {name: value for name, value in os.environ.items() if name not in _FOR_PYTHON}
    if sys.getfilesystemencoding() != "utf-8":
        wanted["PYTHONUTF8"] = "1"
    if wanted != dict(os.environ):
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], wanted)


def prepare() -> None:
    """Call this before importing NumPy, matplotlib or Snakemake."""
    for name in [name for name in os.environ if name.startswith(_FOR_LIBRARIES)]:
        del os.environ[name]
    # Matplotlib would otherwise write to ~/.config, and take the user's style from there.
    os.environ.update(OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg", MPLCONFIGDIR=str(_cache_folder() / "matplotlib"))
    try:
        getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        os.environ["USER"] = str(os.getuid())
    if signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN:  # every failed job would seem to have succeeded
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
