"""Configs read strictly: every scalar stays text for its own parser, and a repeated key is an error."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import yaml

from cilnoise.errors import InputError
from cilnoise.study.text_input import read_text

MAX_VALUES = 200_000
_TOO_MANY = f"it holds more than {MAX_VALUES} values, once its aliases are written out."


def check_size(content: object) -> None:
    """A few lines of aliases can stand for billions of values, or for an endless nest."""
    pending = [content]
    for _ in range(MAX_VALUES):
        if not pending:
            return
        item = pending.pop()
        item = item.value if isinstance(item, yaml.Node) else item
        if isinstance(item, Mapping | list | tuple):
            pending += item.values() if isinstance(item, Mapping) else item
        if len(pending) > MAX_VALUES:
            break
    raise InputError(_TOO_MANY)


class _Loader(yaml.SafeLoader):
    # YAML 1.1 would read 010 as 8, 1:30 as 90 and `no` as false.
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def __init__(self, text: str) -> None:
        super().__init__(text.replace("\xa0", " "))
        self.nodes = 0
        self.aliased: list[int] = []  # where in the text each value begins that is used again

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.nodes += 1
        if self.nodes > MAX_VALUES:
            raise InputError(_TOO_MANY)
        is_alias = self.check_event(yaml.AliasEvent)
        node: Any = super().compose_node(parent, index)
        if is_alias:
            self.aliased.append(node.start_mark.index)
        elif isinstance(node, yaml.MappingNode):  # now, before `<<` adds keys that may be overridden
            _distinct([(key.value, key.start_mark.line + 1) for key, _ in node.value if _is_name(key)], lines=True)
        return node


def _is_name(key: yaml.Node) -> bool:
    return isinstance(key, yaml.ScalarNode) and not key.tag.endswith(":merge")


def _distinct(pairs: list[tuple[str, Any]], lines: bool = False) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            where = f" on lines {found[key]} and {value}" if lines else ""
            raise InputError(f"duplicate key {key!r}{where}. Keep one of them.")
        found[key] = value
    return found


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except yaml.MarkedYAMLError as error:
        where = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = " YAML needs spaces, not tabs." if "\\t" in str(error.problem) else ""
        raise InputError(f"{source}{where}: not valid YAML: {error.problem}.{hint}") from None
    except Exception as error:  # a tag or a template can raise anything
        raise InputError(f"{source}: not valid YAML: {error}") from None


def _from_yaml(text: str, may_drop: Callable[[str], bool] = lambda _: False) -> Any:
    loader = _Loader(text)
    if (root := loader.get_single_node()) is None:
        return None
    check_size(root)
    if not isinstance(root, yaml.MappingNode):
        return loader.construct_document(root)
    holders = {
        key.value
        for key, value in root.value
        if _is_name(key) and any(value.start_mark.index <= at < value.end_mark.index for at in loader.aliased)
    }
    content = loader.construct_document(root)
    if str(content.get("__use_yte__")).lower() == "true":
        import yte  # Snakemake's templates

        content = yte.process_yaml(text, require_use_yte=True)
        check_size(content)
    return {key: value for key, value in content.items() if not (key in holders and may_drop(key))}


def read(path: Path, may_drop: Callable[[str], bool] = lambda _: False) -> dict[Any, Any]:
    """JSON or YAML, as Snakemake reads them. A key that `may_drop` is left out if it is there to hold anchors."""
    text = read_text(path)
    with _reading(str(path)):
        try:
            content = json.loads(text, object_pairs_hook=_distinct, parse_int=str, parse_float=str)
        except json.JSONDecodeError:
            content = _from_yaml(text, may_drop)
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path} must hold lines of the form `key: value`.")
    return content or {}


def from_assignments(words: list[str], as_yaml: Collection[str] = (), as_text: Collection[str] = ()) -> dict[str, Any]:
    """`key=value …`, where a value may be YAML. One of `as_text` is so only in quotes."""
    pairs = []
    for word in words:
        key, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"{word!r} is not of the form name=value. Write `--` before the targets.")
        is_yaml = key in as_yaml or text.lstrip().startswith(("'", '"') if key in as_text else ("'", '"', "{", "["))
        with _reading(key):
            pairs.append((key, _from_yaml(text) if is_yaml else text))
    return _distinct(pairs)


def dump(content: Mapping[str, Any]) -> str:
    return yaml.safe_dump(dict(content), sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
