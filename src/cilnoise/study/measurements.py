"""The user's measurements for Figs 11a and 12, read from CSV as spreadsheets save it."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cilnoise.errors import InputError
from cilnoise.study.text_input import read_text

_ALIASES = {
    "ax": ("ax", "accelerationx"),
    "ay": ("ay", "accelerationy"),
    "angle_deg": ("angledeg", "angledegrees"),
    "magnitude": ("magnitude",),
    "volume_um3": ("volumeum3", "volume", "volumefl"),  # a femtolitre is a cubic micrometre
}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# A spreadsheet's errors start with # too (#N/A, #DIV/0!, #WERT!, ####), and those must not drop a row unseen.
_COMMENT = re.compile(r"\s*#+(\s|[a-z])")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


@dataclass(frozen=True)
class _Cell:
    line: int
    column: str
    text: str


def _plain(header: str) -> str:
    """`Volume (µm³)` and `volume_um3` are one name."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", header).lower().replace("μ", "u").replace("°", "deg"))


def _find_header(lines: list[str], layouts: Sequence[Sequence[str]]) -> tuple[int, str, dict[str, list[int]]] | None:
    """The header's line, the separator, and where each wanted column is."""
    for number, line in enumerate(lines[:100]):
        # With a single column, commas are left to the numbers.
        for separator in sorted(";\t|,", key=lambda mark: -line.count(mark)):
            names = [_plain(name) for name in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
            for layout in layouts:
                places = {want: [i for i, name in enumerate(names) if name in _ALIASES[want]] for want in layout}
                if all(places.values()):
                    return number, separator, places
    return None


def _cells(path: Path, layouts: Sequence[Sequence[str]]) -> list[_Cell]:
    lines = read_text(path).split("\n")
    if not (header := _find_header(lines, layouts)):
        wanted = " or ".join(", ".join(layout) for layout in layouts)
        raise InputError(f"{path} has no header row with the columns {wanted}.")
    start, separator, places = header
    if twice := [name for name, found in places.items() if len(found) > 1]:
        raise InputError(f"{path}, line {start + 1}: the column {twice[0]} appears twice. Keep one.")
    reader = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    names = next(reader)
    cells = []
    for row in reader:
        line = start + reader.line_num
        if row == names or not "".join(row).strip() or _COMMENT.match(row[0]):
            continue
        if "".join(row[len(names) :]).strip():
            raise InputError(
                f"{path}, line {line}: more fields than the header has. "
                "If these are decimal commas, separate the fields with semicolons."
            )
        if row[0].strip().lower().rstrip(":") in ("total", "sum", "mean", "average"):
            raise InputError(f"{path}, line {line}: {row[0]!r} is no measurement. Remove that row.")
        row += [""] * len(names)
        cells += [_Cell(line, name, row[found[0]].strip()) for name, found in places.items()]
    if not cells:
        raise InputError(f"{path} has a header but no data.")
    return cells


def _decimal_mark(path: Path, cells: list[_Cell]) -> str:
    """The mark that some value shows to be decimal. Only `3,432` and `3.432` could be either."""
    for cell in cells:
        last = max(cell.text.rfind("."), cell.text.rfind(","))
        if last >= 0 and not _GROUPED[cell.text[last]].fullmatch(cell.text):
            return cell.text[last]
    for cell in cells:
        # Read as a decimal, 3.432 would be a volume a thousand times too small for a cell.
        if "," in cell.text or ("." in cell.text and cell.column == "volume_um3"):
            raise InputError(
                f"{path}, line {cell.line}: {cell.column} = {cell.text} is ambiguous, since the mark could separate "
                "decimals or thousands. Leave out thousands separators, or write one more decimal."
            )
    return "."


def _number(path: Path, cell: _Cell, decimal: str) -> float:
    text = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", cell.text.replace("−", "-"))
    whole, mark, fraction = text.partition(decimal)
    thousands = "," if decimal == "." else "."
    if _GROUPED[thousands].fullmatch(whole):
        whole = whole.replace(thousands, "")
    text = whole + ("." if mark else "") + fraction
    if not _NUMBER.fullmatch(text) or thousands in whole or not math.isfinite(float(text)):
        raise InputError(
            f"{path}, line {cell.line}: {cell.column} = {cell.text!r} is not a number with {decimal!r} as its "
            "decimal mark. Correct it, or remove that row."
        )
    if cell.column in ("volume_um3", "magnitude") and float(text) <= 0:
        raise InputError(f"{path}, line {cell.line}: {cell.column} = {cell.text} must be positive.")
    return float(text)


def _read(path: Path, *layouts: Sequence[str]) -> dict[str, list[float]]:
    try:
        cells = _cells(path, layouts)
    except csv.Error as error:
        raise InputError(f"{path} is not a CSV file: {error}.") from None
    decimal = _decimal_mark(path, cells)
    columns: dict[str, list[float]] = {}
    for cell in cells:
        columns.setdefault(cell.column, []).append(_number(path, cell, decimal))
    return columns


def read_volumes(path: Path) -> list[float]:
    return _read(path, ["volume_um3"])["volume_um3"]


def read_collisions(path: Path) -> dict[str, list[float]]:
    """Each acceleration's angle from the direction of motion before contact, and its size."""
    columns = _read(path, ["ax", "ay"], ["angle_deg", "magnitude"], ["angle_deg"])
    if "ax" in columns:
        vectors = list(zip(columns["ax"], columns["ay"], strict=True))
        return {
            "angle_deg": [math.degrees(math.atan2(y, x)) for x, y in vectors],
            "magnitude": [math.hypot(x, y) for x, y in vectors],
        }
    return {"magnitude": [1.0] * len(columns["angle_deg"]), **columns}
