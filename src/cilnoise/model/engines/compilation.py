"""How the engines are compiled, and where the machine code is kept.

No fastmath: without it LLVM neither fuses nor regroups floating-point operations, so vector and scalar
code give the same bits.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import binding

from cilnoise import sources

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would cost more than small loops.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_PATIENCE_SECONDS = 90


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def cache_folder(module: str) -> Path:
    """One folder for each version of the code and each kind of CPU.

    numba's cache overlooks edits to helpers in other files, and two CPUs that write one index at once
    can be handed each other's code. Within one of these folders every writer writes the same thing.
    """
    features = numba.config.CPU_FEATURES
    target = (
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        binding.get_host_cpu_features().flatten() if features is None else features,
        numba.config.ENABLE_AVX,
        numba.__version__,
        sys.version,
    )
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()
    name = f"{sources.fingerprint(module)}-{hashlib.sha256(repr(target).encode()).hexdigest()[:10]}"
    return Path(root, "cilnoise", "kernels", name)


def _dispatcher(function: Callable[..., Any], folder: Path | None, runtime: bool = False) -> Any:
    options = _OPTIONS | {"_nrt": runtime}
    if folder is None:
        return numba.njit(**options)(function)
    # Set for this one function, so that a notebook's own numba code keeps its cache.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = usual


def _writable(folder: Path) -> Path | None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


@contextlib.contextmanager
def _one_at_a_time(folder: Path | None) -> Iterator[None]:
    """Jobs that meet a cold cache wait for the first, and load what it compiled. Without a lock they each compile."""
    from filelock import FileLock

    with contextlib.ExitStack() as held:
        if folder:
            with contextlib.suppress(OSError, NotImplementedError):  # a timeout is an OSError
                held.enter_context(FileLock(folder / "compiling.lock", timeout=_PATIENCE_SECONDS))
        yield


class kernel:
    """A compiled entry point, cached on disk. It works, with a slower start, where the cache does not."""

    cpu_seconds = 0.0  # spent in all kernels, for a job's log

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None:
            self.compiled = self._load(tuple(map(numba.typeof, arguments)))
        started = time.process_time()
        result = self.compiled(*arguments)
        kernel.cpu_seconds += time.process_time() - started
        return result

    def _load(self, signature: tuple[Any, ...]) -> Any:
        folder = _writable(cache_folder(self.function.__module__))
        # A NumPy Generator is handed over through numba's runtime, which only the usual route sets up.
        runtime = any(isinstance(kind, numba.types.NumPyRandomGeneratorType) for kind in signature)
        try:
            compiled = _dispatcher(self.function, folder, runtime)
            # `compile` would load this too, but only after setting up the whole compiler, which takes a
            # third of a job's start. A test shows that this shortcut works with the pinned numba.
            stored = folder and not runtime and compiled._cache._load_overload(signature, compiled.targetctx)
            if stored:
                compiled.add_overload(stored)
            else:
                with _one_at_a_time(folder):
                    compiled.compile(signature)
        except Exception:
            # A damaged cache can raise anything. A fault in the kernel itself is raised again below.
            if folder:
                shutil.rmtree(folder, ignore_errors=True)
            return _dispatcher(self.function, None, runtime)
        return compiled

    def uncached(self) -> Any:
        """A dispatcher whose machine code can be inspected."""
        return _dispatcher(self.function, None)
