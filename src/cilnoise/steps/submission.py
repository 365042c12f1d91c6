"""The config of a run: resolved once, by the process that the user started, and handed on to its jobs."""

import os
import pickle
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from cilnoise import files, sources
from cilnoise.errors import CilnoiseError
from cilnoise.study import config, yaml_input


def refusing(function: Callable[..., Any]) -> Callable[..., Any]:
    """Within Snakemake, stop on a user's mistake with its message alone."""

    @wraps(function)
    def guarded(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except CilnoiseError as error:
            print(f"cilnoise: {error}", file=sys.stderr)
            sys.exit(2)

    return guarded


def _resolve(settings: Any, given: dict[str, Any]) -> config.Config:
    from snakemake.cli import parse_config

    try:
        yaml_input.check_size(given)
    except CilnoiseError as error:
        raise type(error)(f"the config: {error}") from None
    # Snakemake's `config` has lost duplicate keys, turned text into numbers and merged the sweeps. So go to its
    # sources, unless it came from elsewhere: a pipe, Python, or a Snakefile that uses ours as a module.
    is_typed = given == settings.overwrite_config and parse_config(settings.config_args) == dict(settings.config)
    if is_typed and all(path.is_file() for path in settings.configfiles):
        return config.resolve(*config.read(settings.configfiles, settings.config_args))
    return config.resolve(given)


@refusing
def submitted_config(workflow: Any, given: dict[str, Any]) -> config.Config:
    variable = f"CILNOISE_CONFIG_{workflow.modifier.namespace or ''}"
    if not workflow.is_main_process and variable in os.environ:
        return pickle.loads(Path(os.environ[variable]).read_bytes())
    resolved = _resolve(workflow.config_settings, given)
    if not workflow.output_settings.dryrun:
        content = pickle.dumps(resolved)
        snapshot = Path(".snakemake", "cilnoise", f"{sources.digest(content)}.pickle").absolute()
        with files.atomic(snapshot) as temporary:
            temporary.write_bytes(content)
        os.environ[variable] = str(snapshot)
    if workflow.modifier.is_main_snakefile():
        # Jobs on a cluster would read these again, whatever has become of them.
        workflow.config_settings.configfiles, workflow.config_settings.config_args = [], []
    return resolved
