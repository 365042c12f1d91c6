"""`cilnoise _build`: one table, figure or page, as a rule requested it."""

import gc
import os
from argparse import Namespace
from pathlib import Path

import platformdirs

from cilnoise.study import products


def run(arguments: Namespace) -> None:
    # Matplotlib would otherwise write to ~/.config, and take the user's style from there.
    os.environ.setdefault("MPLCONFIGDIR", str(Path(platformdirs.user_cache_dir("cilnoise"), "matplotlib")))
    gc.set_threshold(100_000)  # the default collects a hundred times during the imports
    products.build(arguments.request)
    gc.freeze()
