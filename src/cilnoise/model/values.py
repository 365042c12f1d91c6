"""Numbers, choices and paths as people write them and as notebooks make them, checked against their limits."""

import math
import os
import reprlib
from collections.abc import Collection, Sequence
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from cilnoise.errors import InputError, unknown_name

_LONGEST = 80  # characters of one value in a message
_ROUNDING = 1e-9  # a relative difference this small was left by arithmetic, and not meant

_brief = reprlib.Repr()
_brief.maxlevel = 2


def show(value: Any, digits: int = 10) -> str:
    """A value for a message or a label: 15000 and 1.5, not 15000.0 and 1.50000. Short and quick for any value."""
    if value is None or (isinstance(value, str) and not value):
        return "(empty)"
    if _is_number(value):
        return f"{_as_float(value):.{digits}g}"
    if type(value) in (list, tuple, set, dict, range):
        text = _brief.repr(value)
    elif isinstance(value, Collection) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) != 0:
        text = f"({type(value).__name__} of length {len(value)})"
    else:
        text = str(value)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _is_number(raw: object) -> bool:
    # NumPy counts a timedelta among the integers, whatever its unit.
    return isinstance(raw, Real | Decimal) and not isinstance(raw, bool) and not _is_time(raw)


def _is_time(raw: object) -> bool:
    return getattr(getattr(raw, "dtype", None), "kind", "") in ("m", "M")


def _single(name: str, raw: Any) -> object:
    """The one value in an array or a Series. An array with a unit is left alone, lest the unit be dropped."""
    if not isinstance(raw, Collection) or isinstance(raw, str | bytes):
        return raw
    plain = hasattr(raw, "tolist") and not (_is_time(raw) or hasattr(raw, "unit") or hasattr(raw, "units"))
    if plain and getattr(raw, "size", None) == 1:
        value = raw.tolist()  # type: ignore[attr-defined]
        for _ in range(getattr(raw, "ndim", 0)):
            value = value[0]
        return value
    if getattr(raw, "ndim", 1):
        raise InputError(
            f"{name} = {show(raw)} is not allowed: give one plain value. "
            "For several, loop over them, or list a parameter's under a sweep's `vary`."
        )
    return raw


def _as_float(raw: Any) -> float:
    """NaN for anything that is no number."""
    try:
        if isinstance(raw, str):
            numerator, slash, denominator = raw.replace("−", "-").partition("/")
            return float(numerator) / float(denominator) if slash else float(numerator)
        return float(raw) if _is_number(raw) else math.nan
    except OverflowError:
        return math.inf if raw > 0 else -math.inf
    except (ValueError, ZeroDivisionError):
        return math.nan


def number(name: str, raw: object, low: float, high: float, *, whole: bool = False) -> float:
    """A value that only a rounding error keeps from being whole, or within its limits, is moved there."""
    raw = _single(name, raw)
    value = _as_float(raw)
    if math.isfinite(value):
        nearest = float(min(max(round(value) if whole else value, low), high))
        rounding = 1e-6 if getattr(raw, "dtype", None) == "float32" else _ROUNDING
        if abs(value - nearest) <= min(max(rounding * abs(nearest), 1e-12), 0.05):
            return nearest + 0.0  # -0.0 and 0.0 are one value
    kind = "a whole number" if whole else "a number"
    hint = " Write a decimal point, and lists as [a, b]." if isinstance(raw, str) and "," in raw else ""
    hint = " Round it first." if low <= value <= high else hint
    raise InputError(f"{name} = {show(raw, 15)} is not allowed: use {kind} from {low:g} to {high:g}.{hint}")


def count(name: str, raw: object, low: float, high: float) -> int:
    return int(number(name, raw, low, high, whole=True))


def choice(name: str, raw: object, allowed: Sequence[str]) -> str:
    raw = _single(name, raw)
    word = (raw if isinstance(raw, str) else show(raw)).strip().lower()
    if word not in allowed:
        raise unknown_name(name, show(raw), allowed)
    return word


def flag(name: str, raw: object) -> bool:
    """Python's truth, except that the text "false" is false."""
    raw = _single(name, raw)
    try:
        return raw.strip().lower() not in ("", "false", "no", "0") if isinstance(raw, str) else bool(raw)
    except (TypeError, ValueError):
        raise InputError(f"{name} = {show(raw)} is not allowed: use True or False.") from None


def text(name: str, raw: object) -> str:
    raw = _single(name, raw)
    if not isinstance(raw, str | os.PathLike):
        raise InputError(f"{name} = {show(raw)} is not allowed: give it as text.")
    return os.fsdecode(raw)


def path(name: str, raw: object) -> Path:
    """With `~` as the home folder, which a shell expands and Python does not."""
    return Path(os.path.expanduser(text(name, raw)))  # noqa: PTH111 (Path's raises for an unknown user)
