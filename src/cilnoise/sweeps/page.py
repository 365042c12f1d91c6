"""The page of a user's study."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from cilnoise.report.formatting import measured
from cilnoise.report.page import render, rows_of

Row = dict[str, str]
_CAPTIONS = {
    "response": "The mean turn, and the SNR: how far that mean lies from a free cell's, in units of the scatter.",
    "map": "The mean turn and the SNR over the varied parameters. Grey points have no value.",
    "distributions": "The turns of single cells, wrapped to (−π, π]. Dashed lines are the unwrapped means.",
    "diffusion": "Without contact: the mean squared change of direction, and the coefficient D_P fitted to it.",
    "variance": "The variance of the turn, split into that among cells with one contact and that between contacts.",
}


def _span(
    subject: str, rows: Sequence[Row], column: str, error: str, unit: str, varied: Sequence[str]
) -> Iterator[str]:
    """A sentence on the least and the greatest value, if there is any."""

    def described(row: Row) -> str:
        place = ", ".join(f"{name} = {row[name]}" for name in varied)
        asides = "; ".join(filter(None, [place, row[f"{column}_doubt"]]))
        return measured(row[column], row[error]) + unit + f" ({asides})" * bool(asides)

    ordered = sorted((row for row in rows if row[column]), key=lambda row: float(row[column]))
    if len(ordered) == 1:
        yield f"{subject} is {described(ordered[0])}."
    elif ordered:
        yield f"{subject} runs from {described(ordered[0])} to {described(ordered[-1])}."


def _answer(rows: Sequence[Row], varied: Sequence[str]) -> list[str]:
    in_contact = [row for row in rows if "d_p" not in row]
    return [
        *_span("The mean turn", in_contact, "mean", "sem", " rad", varied),
        *_span("The SNR", in_contact, "snr", "snr_se", "", varied),
        *_span("Without contact, D_P", [row for row in rows if "d_p" in row], "d_p", "d_p_se", " rad²/s", varied),
    ]


def _section(summary: Path, plots: list[Path], config: dict[str, Any]) -> dict[str, Any]:
    name = summary.parent.name
    varied = list(config["sweeps"][name].get("vary", {}))
    free = {(row["entry"], row["cohort"]): row for row in rows_of(summary.with_name("diffusion.csv"))}
    rows = [free.get((row["entry"], row["cohort"]), {}) | row for row in rows_of(summary)]
    leading = [row for row in rows if row["cohort"] == config["cohort"]]
    kinds = [path.stem.removeprefix("plot_") for path in plots if path.parent == summary.parent]
    tables = [path for path in sorted(summary.parent.glob("[a-z]*.csv")) if "plot_" not in path.name and rows_of(path)]
    return {
        "name": name,
        "varied": varied,
        "answer": _answer(leading, varied),
        "points": len(leading),
        "doubts": [row for row in leading if row["note"] or row["warning"]],
        "plots": {f"../sweeps/{name}/plot_{kind}": _CAPTIONS[kind] for kind in kinds},
        "tables": [path.name for path in tables],
        "rows": rows,
        "diffuses": bool(free),
    }


def write(
    page: Path,
    saved_config: Path,
    sweeps: list[Path],
    plots: list[Path],
    title: str,
    heading: str,
    config: dict[str, Any],
) -> None:
    sections = [_section(summary, plots, config) for summary in sweeps]
    render("sweeps/page.html", page, saved_config, config, heading, title=title, sweeps=sections)
