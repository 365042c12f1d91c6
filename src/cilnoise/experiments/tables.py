"""An experiment's CSV files. They hold labels from the user's files, which must stay text in a spreadsheet."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

LABELS = ("collision", "track", "partner", "field")
_FORMULA = re.compile(r"(?![+-]?\d+\.?\d*\Z)\s*[=+\-@＝＋－＠]")


def _as_text(value: object) -> object:
    if not isinstance(value, str):
        return value
    # Where semicolons or tabs separate fields, a spreadsheet would start a new cell after one.
    text = re.sub(r"([;\t\r\n])(?=[\s\"]*[=+\-@])", r"\1'", value)
    return f"'{text}" if _FORMULA.match(text) else text


def write_table(path: Path, table: pd.DataFrame, columns: Sequence[str] | None = None) -> None:
    table = table.reindex(columns=columns)
    for name in table.columns.intersection(LABELS):
        table[name] = table[name].astype(object).map(_as_text)
    table.to_csv(path, index=False, float_format="%.10g", errors="replace")


def read_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=dict.fromkeys(LABELS, str), keep_default_na=False, na_values=[""])
