"""The page of a user's study."""

from pathlib import Path
from typing import Any

from cilnoise.report.page import render, rows_of


def _section(summary: Path, plots: list[Path], config: dict[str, Any]) -> dict[str, Any]:
    name, rows = summary.parent.name, rows_of(summary)
    tables = [path for path in sorted(summary.parent.glob("[a-z]*.csv")) if "plot_" not in path.name and rows_of(path)]
    return {
        "name": name,
        "files": [f"sweeps/{name}/{path.name}" for path in (*tables, *plots) if path.parent == summary.parent],
        "varied": list(config["sweeps"][name].get("vary", {})),
        "rows": rows,
        "diffusion": {(row["entry"], row["cohort"]): row for row in rows_of(summary.with_name("diffusion.csv"))},
        "doubts": [row for row in rows if row["note"] and row["cohort"] == "all"],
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
