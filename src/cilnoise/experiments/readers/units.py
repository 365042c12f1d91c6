"""Units as files spell them."""

import re

from cilnoise.study.delimited import plain, words

FRAME, PIXEL = "frame", "pixel"
SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}
MICROMETRES = {"nm": 1e-3, "um": 1.0, "mm": 1e3}
_SPELLINGS = {
    FRAME: "frames?|slices?",
    "ms": "ms|msecs?|milliseconds?",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "day": "d|days?",
    PIXEL: "px|pix|pixels?",
    "nm": "nm|nanomet(?:er|re)s?",
    "um": "um|microns?|micromet(?:er|re)s?|u00b5m",
    "mm": "mm|millimet(?:er|re)s?",
}
_ANY = "|".join(_SPELLINGS.values())
# A short unit of time needs a mark before it, or `times` would be in seconds.
_SUFFIX = re.compile(rf"(.+?)(?:_in)?(?:_|(?!(?:m?s|h|d)$))({_ANY})")


def unit_of(text: str) -> str:
    """Our name for a unit. One that we do not know keeps its own, and none is the empty text."""
    word = plain(text)
    return next((unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, word)), word)


def name_and_unit(header: str) -> tuple[str, str]:
    """`Time (min)`, `time_min` and `TimeMin` all give time and min."""
    if bracket := re.fullmatch(r"([^(\[]*)[(\[]([^()\[\]]*)[)\]]\s*", header):
        return plain(bracket[1]), unit_of(bracket[2])
    if suffix := _SUFFIX.fullmatch("_".join(words(header[:100]))):
        return plain(suffix[1]), unit_of(suffix[2])
    return plain(header), ""
