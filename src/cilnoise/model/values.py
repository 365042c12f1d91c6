"""Numbers and choices as people write them, checked against their limits."""

import math
from collections.abc import Sequence
from numbers import Real

from cilnoise.errors import InputError, unknown_name


def show(value: object) -> str:
    """A value for a message or a label: 15000 and 1.5, not 15000.0 and 1.50000."""
    return f"{value:.10g}" if isinstance(value, Real) else str(value)


def _as_float(raw: object) -> float:
    """NaN for anything that is no number."""
    if isinstance(raw, bool) or not isinstance(raw, Real | str):
        return math.nan
    try:
        if isinstance(raw, Real):
            return float(raw)
        numerator, slash, denominator = raw.replace("−", "-").partition("/")
        return float(numerator) / float(denominator) if slash else float(numerator)
    except (ValueError, ZeroDivisionError, OverflowError):
        return math.nan


def number(name: str, raw: object, low: float, high: float, *, whole: bool = False) -> float:
    value = _as_float(raw)
    if not low <= value <= high or (whole and not value.is_integer()):
        kind = "a whole number" if whole else "a number"
        hint = " Write a decimal point, and lists as [a, b]." if isinstance(raw, str) and "," in raw else ""
        written = "(empty)" if raw in (None, "") else show(raw)
        raise InputError(f"{name} = {written} is not allowed: use {kind} from {low:g} to {high:g}.{hint}")
    return value + 0.0  # -0.0 and 0.0 are one value


def count(name: str, raw: object, low: float, high: float) -> int:
    return int(number(name, raw, low, high, whole=True))


def choice(name: str, raw: object, allowed: Sequence[str]) -> str:
    word = str(raw).strip().lower()
    if word not in allowed:
        raise unknown_name(name, "(empty)" if raw in (None, "") else raw, allowed)
    return word
