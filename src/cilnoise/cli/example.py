"""`cilnoise example`: the example studies, for those who have no checkout."""

from argparse import Namespace

from cilnoise.errors import unknown_name
from cilnoise.installation import WORKFLOW


def run(arguments: Namespace) -> None:
    examples = {path.stem: path.read_text(encoding="utf-8") for path in sorted(WORKFLOW.glob("examples/*.yaml"))}
    if arguments.name is None:
        for name, text in examples.items():
            print(f"{name:20}{text.splitlines()[0].removeprefix('# ')}")
    elif arguments.name in examples:
        print(examples[arguments.name], end="")
    else:
        raise unknown_name("example", arguments.name, examples)
