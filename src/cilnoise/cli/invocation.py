"""A command line for Snakemake, read in the one way that `run` and `plan` share."""

import argparse
import io
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from itertools import pairwise
from pathlib import Path
from typing import Any

from snakemake import cli

from cilnoise.installation import SNAKEFILE, WORKFLOW
from cilnoise.study import config

_PROFILES = WORKFLOW / "profiles"


def _profile(word: str) -> str:
    """`slurm` and `workflow/profiles/slurm` mean ours, unless the user has one of that name."""
    packaged = _PROFILES / word.removeprefix("workflow/profiles/")
    if word == "none":
        return str(_PROFILES / "default")
    return str(packaged) if packaged.is_dir() and not cli.get_profile_dir(word) else word


def _first_look(words: list[str]) -> argparse.Namespace:
    """Of a repeated flag, Snakemake would keep only the last."""
    parser = argparse.ArgumentParser("cilnoise", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", type=Path)
    parser.add_argument("--config", "-C", nargs="*", action="extend")
    parser.add_argument("--profile", action="append", default=[])
    return parser.parse_known_args(words)[0]


def _with_profiles(words: list[str], named: list[str]) -> list[str]:
    """Ours comes first, so that every profile of the user's overrides it."""
    defaults = ["--snakefile", str(SNAKEFILE), "--profile", str(_PROFILES / "default")]
    if not named and (usual := os.environ.get("SNAKEMAKE_PROFILE")):
        defaults += ["--profile", _profile(usual)]
    theirs = Path("profiles", "default")
    is_theirs = theirs.exists() and theirs.resolve() != _PROFILES / "default"
    defaults += ["--workflow-profile", str(theirs) if is_theirs else "none"]
    split = [part for word in words for part in (word.split("=", 1) if word.startswith("--profile=") else [word])]
    return defaults + [_profile(word) if flag == "--profile" else word for flag, word in pairwise(["", *split])]


def _parse(words: list[str]) -> tuple[Any, argparse.Namespace]:
    """Without Snakemake's line about profiles, which would name ours on every run."""
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            return cli.parse_args(words)
    finally:
        # And without its four screens of usage before an error.
        sys.stderr.write(re.sub(r"(?m)^(Using profile|usage: ).*\n( .*\n)*", "", said.getvalue()))


@contextmanager
def parsed(words: list[str]) -> Iterator[tuple[argparse.Namespace, Any]]:
    """Snakemake's arguments and its parser. All that the user asks of the config is in one clean file."""
    first = _first_look(words[: words.index("--")] if "--" in words else words)
    parser, arguments = _parse(_with_profiles([word for word in words if word != "--full-log"], first.profile))
    arguments.full_log = "--full-log" in words
    # A profile may have given them.
    paths = list(map(Path, first.configfile or arguments.configfile or []))
    arguments.configfile, arguments.config = paths, first.config or arguments.config or []
    with tempfile.TemporaryDirectory() as folder:
        if Path(arguments.snakefile).resolve() == SNAKEFILE:
            asked, title = config.read(paths, arguments.config)
            arguments.configfile, arguments.config = [Path(folder, f"{title}.json")], []
            arguments.configfile[0].write_text(json.dumps(asked, default=str, skipkeys=True))
        yield arguments, parser
