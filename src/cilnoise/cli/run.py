"""`cilnoise run`: Snakemake on the packaged workflow, in the current folder."""

from snakemake import cli
from snakemake.exceptions import CliException
from snakemake_interface_common.exceptions import ApiError, InvalidPluginException, WorkflowError

from cilnoise.cli import invocation
from cilnoise.errors import InputError


def run(words: list[str]) -> int:
    try:
        with invocation.parsed(words) as (arguments, parser):
            return 0 if cli.args_to_api(arguments, parser) else 1
    except (ApiError, CliException, InvalidPluginException, WorkflowError) as error:
        raise InputError(str(error)) from None
