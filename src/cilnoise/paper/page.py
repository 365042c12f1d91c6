"""index.html: what reproduces."""

from collections import Counter
from pathlib import Path
from typing import Any

from cilnoise.report.page import render, rows_of

_VERDICTS = ("differs", "depends", "inconclusive", "agrees", "not testable")


def write(
    page: Path,
    saved_config: Path,
    claims: Path,
    settled: list[Path],
    findings: list[Path],
    by_size: Path,
    figures: list[dict[str, Any]],
    config: dict[str, Any],
) -> None:
    judged = rows_of(claims)
    counts = Counter(claim["verdict"] for claim in judged)
    render(
        "paper/page.html",
        page,
        saved_config,
        config,
        claims=judged,
        counts={verdict: counts[verdict] for verdict in (*_VERDICTS, *counts)},
        figures=figures,
        labels={figure["key"]: figure["label"] for figure in figures},
        cohorts=rows_of(by_size),
        findings=rows_of(*findings),
    )
