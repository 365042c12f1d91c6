"""Writing files that are whole or absent, on any file system."""

import errno
import os
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def commit_file(written: Path, path: Path) -> None:
    """Move a finished file into place. It reaches the disk first, so a crash cannot leave it empty."""
    try:
        with written.open("rb") as handle:
            os.fsync(handle.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):  # some file systems cannot
            raise
    path.parent.mkdir(parents=True, exist_ok=True)
    written.replace(path)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yields a temporary name, which becomes `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield temporary
        commit_file(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


@contextmanager
def lock(path: Path, patience: float = 60) -> Iterator[None]:
    """Take turns where that is possible. Without locks, or if the holder seems stuck, go ahead."""
    from filelock import FileLock

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):  # a timeout is an OSError
            held.enter_context(FileLock(path, timeout=patience))
        yield


def undo_future_dates(paths: Iterable[str]) -> None:
    for path in map(str, paths):
        with suppress(OSError):
            if Path(path).stat().st_mtime > time.time():
                os.utime(path)
