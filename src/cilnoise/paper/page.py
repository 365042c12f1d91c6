"""index.html: what reproduces."""

from pathlib import Path
from typing import Any

from cilnoise.paper import wording
from cilnoise.report.page import render, rows_of

_VERDICTS = ("differs", "depends", "inconclusive", "agrees", "not testable")


def write(
    page: Path,
    saved_config: Path,
    claims: Path,
    settled: list[Path],
    findings: list[Path],
    by_size: Path,
    overview: dict[str, Any],
    figures: list[dict[str, Any]],
    config: dict[str, Any],
) -> None:
    """The settled verdicts lead, if there are any."""
    unsettled = rows_of(claims)
    leading = rows_of(*settled) or unsettled
    counts = wording.counts(leading)
    render(
        "paper/page.html",
        page,
        saved_config,
        config,
        is_settled=bool(settled),
        sentences=wording.in_words(leading),
        overview=overview,
        claims=leading,
        unsettled={claim["id"]: claim["verdict"] for claim in unsettled},
        counts={verdict: counts[verdict] for verdict in _VERDICTS if counts[verdict]},
        figures=figures,
        labels={figure["key"]: figure["label"] for figure in figures},
        cohorts=rows_of(by_size),
        findings=rows_of(*findings),
    )
