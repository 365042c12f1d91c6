"""`cilnoise run`: Snakemake on the packaged workflow, in the current folder."""

import os
import sys
from pathlib import Path

from cilnoise import files
from cilnoise.installation import PIPELINE, WORKFLOW
from cilnoise.study import yaml_input
from cilnoise.study.products import digest
from cilnoise.study.text_input import read_text

_CONFIG_FLAGS = ("--configfile", "--configfiles")
_PROFILES = WORKFLOW / "profiles"


def _readable_config(word: str) -> str:
    """Snakemake reads a config before we can, and only as UTF-8. Give it a clean copy where it needs one."""
    path = Path(word)
    yaml_input.read(path)  # our message for a broken file is the clearer one
    text = read_text(path).replace("\xa0", " ")
    if text.encode() == path.read_bytes() and yaml_input.read(path):
        return word
    copy = Path(".snakemake", "cilnoise", "configs", digest(text), path.name)
    files.write_text(copy, text if yaml_input.read(path) else "{}")
    return str(copy)


def _profile(word: str) -> str:
    """`slurm` and `workflow/profiles/slurm` mean ours, unless the user has one of that name."""
    import platformdirs

    folders = (".", platformdirs.user_config_dir("snakemake"), platformdirs.site_config_dir("snakemake"))
    packaged = _PROFILES / word.removeprefix("workflow/profiles/")
    theirs = any(Path(folder, word).exists() for folder in folders)
    return str(packaged) if packaged.is_dir() and not theirs else word


def snakemake_arguments(words: list[str]) -> list[str]:
    end = words.index("--") if "--" in words else len(words)
    options, flag, assignments = [], "", []
    for word in words[:end]:
        name, equals, value = word.partition("=")
        for part in (name, value) if equals and name in (*_CONFIG_FLAGS, "--profile") else (word,):
            if part.startswith("-"):
                flag = part
            elif flag in _CONFIG_FLAGS:
                part = _readable_config(part)
            elif flag in ("--config", "-C"):
                assignments.append(part)
            elif flag == "--profile":
                part, flag = _profile(part), ""
            options.append(part)
    yaml_input.from_assignments(assignments)
    # Ours come first, so that the user's own override them.
    ours = ["--snakefile", str(PIPELINE / "Snakefile"), "--workflow-profile", str(_PROFILES / "default")]
    return [*ours, *options, *words[end:]]


def run(words: list[str]) -> int:
    # -P keeps the working folder off the import path, where a user's `random.py` would break everything.
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(words)])
