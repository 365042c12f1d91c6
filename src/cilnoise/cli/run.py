"""`cilnoise run`: Snakemake on the packaged workflow, in the current folder."""

import os
import sys
from argparse import Namespace
from contextlib import chdir
from pathlib import Path

from snakemake import cli
from snakemake.exceptions import CliException
from snakemake.settings.enums import Quietness
from snakemake_interface_common.exceptions import ApiError, InvalidPluginException, WorkflowError

from cilnoise.cli import invocation, scheduler
from cilnoise.errors import InputError
from cilnoise.study import config


def _suits_a_bar(arguments: Namespace) -> bool:
    """On a terminal, unless the user has asked for more lines, for fewer, or for another logger."""
    is_quiet = not {Quietness.ALL, Quietness.PROGRESS}.isdisjoint(arguments.quiet or ())
    asked = (arguments.full_log, arguments.verbose, arguments.printshellcmds, arguments.dryrun, arguments.logger)
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb" and not is_quiet and not any(asked)


def _finished_targets(arguments: Namespace) -> list[str]:
    """What `--report` covers if no target is named. The default target would need the paper."""
    with chdir(arguments.directory or "."):
        study = config.resolve(*config.read(arguments.configfile))
        if (study.results_dir / "index.html").is_file():
            return []
    if not study.own_sweeps:
        raise InputError(
            "the paper has not been built here, so there is nothing to report. "
            "For a study of yours: cilnoise run --configfile FILE --report report.html -- study"
        )
    return ["study"]


def run(words: list[str]) -> int:
    try:
        with invocation.parsed(words) as (arguments, parser):
            if (folder := Path(arguments.directory or Path.cwd())).is_dir() and not os.access(folder, os.W_OK):
                raise InputError(f"the working folder {folder} cannot be written. Run this in another.")
            if arguments.report and not (arguments.targets or arguments.report_after_run):
                arguments.targets = _finished_targets(arguments)
            if _suits_a_bar(arguments):
                arguments.logger = ["cilnoise"]
            with scheduler.one_timer_at_a_time():
                return 0 if cli.args_to_api(arguments, parser) else 1
    except (ApiError, CliException, InvalidPluginException, WorkflowError) as error:
        raise InputError(str(error)) from None
