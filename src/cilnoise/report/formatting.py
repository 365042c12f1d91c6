"""Numbers and parameters as a page shows them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cilnoise.model.parameters import PARAMETERS, Point
from cilnoise.model.values import show

_ALWAYS_SHOWN = ("copy_number", "asymmetry", "half_width", "strength", "duration")


def measured(value: str | None, error: str | None = None) -> str:
    """Two CSV fields as `1.524 ± 0.012`, with the value rounded to the error's second digit."""
    if not value:
        return "–"
    number, spread = float(value), float(error or 0)
    if not 0 < spread < math.inf:
        return f"{number:.0f}" if abs(number) >= 1e4 else f"{number:.4g}"
    if spread < 1e-5 * abs(number):  # so many digits would be the grid's, not the model's
        return f"{number:.5g}"
    if 0 < abs(number) < 1e-3 and spread < 1e-3:
        exponent = math.floor(math.log10(abs(number)))
        return f"({measured(str(number / 10**exponent), str(spread / 10**exponent))})e{exponent}"
    digits = min(8, max(0, 1 - math.floor(math.log10(spread))))
    return f"{number:.{digits}f} ± {spread:.{digits}f}"


def parameters_of(sweep: Mapping[str, Any], base: Mapping[str, Any]) -> str:
    """The values of a sweep that are varied, differ from the paper's, or define the contact."""
    vary: Mapping[str, Sequence[Any]] = sweep.get("vary", {})
    point = Point.parse({**base, **sweep.get("fixed", {}), **{name: values[-1] for name, values in vary.items()}})
    wanted = {*_ALWAYS_SHOWN, *point.changes()}
    shown = {name: [value] for name, value in point.values().items() if name in wanted and point.uses(name)} | dict(
        vary
    )
    return "; ".join(
        f"{PARAMETERS[name].symbol or name} = {', '.join(map(show, values))} {PARAMETERS[name].unit}".rstrip()
        for name, values in shown.items()
    )
