"""`cilnoise example`: the example studies, for those who have no checkout."""

import sys
from argparse import Namespace
from pathlib import Path

from cilnoise.errors import unknown_name
from cilnoise.installation import WORKFLOW


def run(arguments: Namespace) -> None:
    examples = {path.stem: path.read_text(encoding="utf-8") for path in sorted(WORKFLOW.glob("examples/*.yaml"))}
    if arguments.name is None:
        for name, text in examples.items():
            print(f"{name:20}{text.splitlines()[0].removeprefix('# ')}")
    elif arguments.name in examples:
        if arguments.name == "experiment":
            from cilnoise.experiments.synthetic import write_example

            write_example(path := Path("synthetic_tracks.csv"))
            print(f"# Wrote {path}, with made-up cells.", file=sys.stderr)
        print(examples[arguments.name], end="")
    else:
        raise unknown_name("example", arguments.name, examples)
