"""Argument parsing. A command imports what it needs when it runs, so that a job starts quickly."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from cilnoise.errors import CilnoiseError
from cilnoise.version import __version__


def add_config_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[], type=Path)
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[], metavar="KEY=VALUE")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cilnoise", description="Molecular noise in cell polarity and contact inhibition."
    )
    parser.add_argument("--version", action="version", version=f"cilnoise {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands.add_parser("run", help="run the workflow in this folder; takes Snakemake's flags")

    plan = commands.add_parser("plan", help="count a config's points and jobs, and estimate the time")
    add_config_flags(plan)
    plan.add_argument("--cores", "-c", help="default: this machine's")
    plan.add_argument("targets", nargs="*", metavar="TARGET", help="all, paper, study, beyond or verification")

    commands.add_parser("parameters", help="list the parameters with their symbols, units, defaults and limits")

    example = commands.add_parser("example", help="print an example study, or list them")
    example.add_argument("name", nargs="?")

    simulate = commands.add_parser("simulate", help="simulate one block of cells into a parquet file")
    simulate.add_argument("assignments", nargs="*", metavar="NAME=VALUE", help="others take the paper's values")
    simulate.add_argument("--seed", default="0", help="s: gives realizations s·R to s·R + R − 1 (default 0)")
    simulate.add_argument("--replicates", default="50", help="R (default 50)")
    simulate.add_argument("--cells", help="stop after this many of the R")
    simulate.add_argument("--master-seed", default="1", help="default 1")
    simulate.add_argument("--out", required=True, type=Path)

    # For the workflow's rules, not for users: without `help` they are not listed.
    commands.add_parser("_build").add_argument("request", type=Path)
    commands.add_parser("_verdict").add_argument("table", type=Path)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["run"]:
            return import_module("cilnoise.cli.run").run(words[1:])
        parser = _parser()
        arguments, rest = parser.parse_known_args(words)
        if arguments.command == "simulate" and not any(word.startswith("-") for word in rest):
            arguments.assignments += rest  # argparse takes only the first run of positionals
        elif rest:
            parser.error(f"unrecognized arguments: {' '.join(rest)}")
        import_module(f"cilnoise.cli.{arguments.command.lstrip('_')}").run(arguments)
    except CilnoiseError as error:
        print(f"cilnoise: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        return 141
    except OSError as error:
        print(f"cilnoise: {error}. Fix that, then run the same command again.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
