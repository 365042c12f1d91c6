"""`cilnoise explore`: write the live page, and open it."""

import contextlib
import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from cilnoise import files
from cilnoise.errors import InputError
from cilnoise.explore import page
from cilnoise.model import values
from cilnoise.model.parameters import Point


def _open_in_browser(path: Path) -> None:
    """In a process of its own, because `webbrowser` may wait until the browser is closed."""
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        return  # only a text browser could start
    command = [sys.executable, "-I", "-m", "webbrowser", "-t", path.resolve().as_uri()]
    silent = subprocess.DEVNULL
    opening = subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, start_new_session=True)
    with contextlib.suppress(subprocess.TimeoutExpired):
        opening.wait(1)


def run(arguments: Namespace) -> None:
    out = values.path("--out", arguments.out)
    if out.is_dir():
        raise InputError(f"--out {out} is a folder. Name a file, such as {out / 'explore.html'}.")
    if out.exists() and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out {out} would overwrite a file that is no page. Name a file that ends in .html.")
    files.write_text(out, page.render(Point()))
    print(f"Open {out} in a browser. It needs no other file and no network.", flush=True)
    if not arguments.no_open:
        _open_in_browser(out)
