"""YAML read strictly: every scalar stays text for its own parser, and a repeated key is an error."""

from pathlib import Path
from typing import Any, ClassVar

import yaml

from cilnoise.errors import InputError
from cilnoise.study.text_input import read_text

_MERGE = "tag:yaml.org,2002:merge"


class _Loader(yaml.SafeLoader):
    # YAML 1.1 would read 010 as 8, 1:30 as 90 and `no` as false.
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        lines: dict[str, int] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                line = key.start_mark.line + 1
                if key.value in lines:
                    raise InputError(
                        f"duplicate key {key.value!r} on lines {lines[key.value]} and {line}. Keep one of them."
                    )
                lines[key.value] = line
        return super().construct_mapping(node, deep)


def parse(text: str, source: str) -> Any:
    try:
        return yaml.load(text.replace("\xa0", " "), _Loader)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except yaml.MarkedYAMLError as error:
        where = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = " YAML needs spaces, not tabs." if "\\t" in str(error.problem) else ""
        raise InputError(f"{source}{where}: not valid YAML: {error.problem}.{hint}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


def read(path: Path) -> dict[Any, Any]:
    content = parse(read_text(path), str(path))
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path} must hold lines of the form `key: value`.")
    return content or {}


def from_assignments(assignments: list[str]) -> dict[str, Any]:
    """`--config key=value …`, where a value may be YAML."""
    content: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"{assignment!r} is not of the form name=value.")
        if key in content:
            raise InputError(f"duplicate key {key!r} on the command line. Keep one of them.")
        content[key] = parse(text, key) if text.lstrip().startswith(("{", "[", "'", '"')) else text
    return content
