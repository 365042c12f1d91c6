"""`cilnoise parameters`."""

from argparse import Namespace

from cilnoise.model.parameters import PARAMETERS, Parameter


def _limits(parameter: Parameter) -> str:
    low, high = parameter.limits
    return " | ".join(parameter.choices) or f"{low:g} to {high:g}"


def run(_: Namespace) -> None:
    rows = [("name", "symbol", "unit", "default", "meaning", "limits")]
    for name, p in PARAMETERS.items():
        default = p.default if p.choices else f"{p.default:g}"
        rows.append((name, p.symbol or "-", p.unit or "-", str(default), p.meaning, _limits(p)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
