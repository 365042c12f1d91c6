"""claims.csv: every claim judged on both cohorts."""

from typing import Any

import pandas as pd

from cilnoise.analysis.entries import read_entries
from cilnoise.analysis.evidence import Evidence, NotTestable
from cilnoise.analysis.paper_claims import CLAIMS, Claim
from cilnoise.analysis.statistics import UNKNOWN
from cilnoise.analysis.verdicts import NOT_TESTABLE, Number, Within
from cilnoise.study.config import COHORTS
from cilnoise.study.products import Task


def _outcome(claim: Claim, evidence: Evidence) -> dict[str, Any]:
    try:
        (ours, verdict), note = claim.rule.judge(claim.measure(evidence)), ""
    except NotTestable as reason:
        ours, verdict, note = UNKNOWN, NOT_TESTABLE, str(reason)
    return {"ours": ours.value, "error": ours.error, "verdict": verdict, "note": note}


def build(task: Task) -> None:
    entries, lead = read_entries(task), task.settings["cohort"]
    concentrations = pd.read_csv(task.results / "tables" / "concentrations.csv")
    records = []
    for claim in CLAIMS:
        outcomes = {cohort: _outcome(claim, Evidence(entries, concentrations, cohort)) for cohort in COHORTS}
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
    pd.DataFrame(records).to_csv(task.output("claims.csv"), index=False)
