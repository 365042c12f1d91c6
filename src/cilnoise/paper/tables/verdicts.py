"""claims.csv: every claim judged on both cohorts."""

from pathlib import Path
from typing import Any

import pandas as pd

from cilnoise.paper.claims import CLAIMS, Claim
from cilnoise.paper.evidence import Evidence, NotTestable
from cilnoise.statistics.estimates import UNKNOWN
from cilnoise.statistics.verdicts import NOT_TESTABLE, Number, Within
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.entries import read_entries


def _outcome(claim: Claim, evidence: Evidence) -> dict[str, Any]:
    try:
        (ours, verdict), note = claim.rule.judge(claim.measure(evidence)), ""
    except NotTestable as reason:
        ours, verdict, note = UNKNOWN, NOT_TESTABLE, str(reason)
    return {"ours": ours.value, "error": ours.error, "verdict": verdict, "note": note}


def judge(table: Path, sweeps: list[Path], concentrations: Path, lead: str) -> None:
    entries, numbers = read_entries(*sweeps), pd.read_csv(concentrations)
    records = []
    for claim in CLAIMS:
        outcomes = {cohort: _outcome(claim, Evidence(entries, numbers, cohort)) for cohort in COHORTS}
        records.append(
            {
                "claim": claim.text,
                "paper": "similar" if claim.rule == Within() else str(claim.rule),
                **outcomes[lead],
                "paper_error": (claim.rule.error or None) if isinstance(claim.rule, Number) else None,
                "id": claim.id,
                "figure": claim.figure,
                "rule": claim.rule.kind,
                "cohort": lead,
                **{
                    f"{key}_{cohort}": outcomes[cohort][key]
                    for cohort in COHORTS
                    for key in ("ours", "error", "verdict")
                },
            }
        )
    pd.DataFrame(records).to_csv(table, index=False)
