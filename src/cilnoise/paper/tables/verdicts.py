"""claims.csv and settled.csv: every claim judged under every choice, and the verdict that they give together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from pathlib import Path
from typing import Any

import pandas as pd

from cilnoise.paper.claims import CHOICES, CLAIMS, Claim, Rule
from cilnoise.paper.evidence import Evidence, NotTestable
from cilnoise.statistics.repeats import TAIL
from cilnoise.statistics.verdicts import (
    AGREES,
    DEPENDS,
    DIFFERS,
    INCONCLUSIVE,
    NOT_TESTABLE,
    Finding,
    Number,
    Together,
    Within,
    part,
    verdict_of,
)
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.entries import read_entries, write_table

_FOUND = ["ours_low", "ours_high", "doubt", "procedure_low", "procedure_high", "model_verdict", "procedure_verdict"]
_BY_COHORT = [f"{key}_{cohort}" for cohort in COHORTS for key in ("ours", "error", "verdict")]
_VERDICT = ["verdict", "borderline", "depends_on", *(f"verdict_{cohort}" for cohort in COHORTS)]
COLUMNS = ["claim", "paper", "ours", "error", "verdict", "note", "paper_error", "id", "figure", "rule", "cohort"]
COLUMNS += [*_BY_COHORT, "statement", "role", "restates", "borderline", "depends_on", *_FOUND, "robust", "weights"]
CHOICE_COLUMNS = ["id", *CHOICES, "reading", "strays", "ours", "error", "score", "verdict", *_FOUND]


@dataclass(frozen=True)
class Trial:
    """A claim under one option of each choice."""

    options: dict[str, Any]
    rule: Rule
    finding: Finding
    is_unruly: bool = False  # stray cells are kept, and another trial has them pulled in

    def columns(self) -> dict[str, Any]:
        ours, repeats = self.finding.ours, self.finding.repeats
        found: dict[str, Any] = {"ours": ours.value, "error": ours.error, "doubt": ours.doubt}
        found |= {"ours_low": ours.low, "ours_high": ours.high}
        if repeats:
            found["procedure_low"], found["procedure_high"] = repeats.quantiles(TAIL, 1 - TAIL)
        if isinstance(self.rule, Number):
            found["model_verdict"] = self.rule.near.judge(ours).verdict
            found["procedure_verdict"] = repeats and verdict_of([self.rule.could_be_given(repeats)])
        return found


def trials_of(claim: Claim, evidence: Evidence) -> Iterator[Trial]:
    """With all cells, a statement in words is also judged with strays pulled in. The paper's procedure keeps them."""
    for chosen in product(*(CHOICES[name] for name in claim.choices)):
        options = dict(zip(claim.choices, chosen, strict=True))
        both_ways = options.get("cohort") == "all" and not isinstance(claim.rule, Number) and not claim.restates
        for strays in ("kept", "pulled in")[: 1 + both_ways]:
            measured = claim.measure(replace(evidence, **options, pulls_in_strays=strays != "kept"))
            for reading, rule in claim.readings.items():
                named = options | {"reading": reading, "strays": strays}
                yield Trial(named, rule, rule.judge(measured), both_ways and strays == "kept")


def _together(trials: Sequence[Trial]) -> Together:
    return Together(*([trial.finding for trial in trials if trial.is_unruly == kind] for kind in (False, True)))


def _dependence(trials: Sequence[Trial]) -> tuple[str, str]:
    """The choices that part the nearest trials that disagree, and a sentence on the firmest such pair."""
    counted = [trial for trial in trials if not trial.is_unruly or trial.finding.verdict != INCONCLUSIVE]
    pairs = [
        ([name for name in one.options if one.options[name] != other.options[name]], one, other)
        for one, other in combinations(counted, 2)
        if part(one.finding, other.finding)
    ]
    # Pulling in strays is how the cohort `all` gets judged, so it is no choice of its own beside the cohort.
    pairs = [([n for n in names if n != "strays" or "cohort" not in names], one, other) for names, one, other in pairs]
    fewest = min(len(names) for names, *_ in pairs)
    pairs = [pair for pair in pairs if len(pair[0]) == fewest]
    names, *firmest = max(pairs, key=lambda pair: min(abs(trial.finding.score) for trial in pair[1:]))

    def described(trial: Trial, shown: Sequence[str]) -> str:
        return ", ".join(f"{name} {trial.options[name]}" for name in shown)

    sides = [
        f"{trial.finding.verdict.replace(INCONCLUSIVE, 'lies on the limit')} with {described(trial, names)}"
        for trial in firmest
    ]
    varied = [name for name in trials[0].options if len({trial.options[name] for trial in trials}) > 1]
    shared = described(firmest[1], [name for name in varied if name not in names])
    named = ", ".join(name for name in varied if any(name in pair[0] for pair in pairs))
    return named, f"It {sides[0]}, and {sides[1]}{f' ({shared})' if shared else ''}."


def _outcome(claim: Claim, trials: Sequence[Trial], evidence: Evidence) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for cohort in sorted(COHORTS, key=lambda cohort: cohort == evidence.cohort):  # the leading one last
        own = [trial for trial in trials if trial.options.get("cohort", cohort) == cohort]
        lead = own[0]
        record |= {f"ours_{cohort}": lead.finding.ours.value, f"error_{cohort}": lead.finding.ours.error}
        record[f"verdict_{cohort}"] = _together(own).verdict()
    verdict = _together(trials).verdict()
    record |= lead.columns() | {"verdict": verdict, "borderline": _together(trials).is_borderline}
    record["weights"] = lead.options.get("weights", "1/SE²" if claim.id.startswith("intercept") else "")
    notes = [lead.finding.note]
    if verdict == DEPENDS and not claim.shares_verdict:
        record["depends_on"], reason = _dependence(trials)
        notes.insert(0, reason)
    if claim.choices:
        record["robust"] = lead.rule.judge(claim.measure(replace(evidence, pulls_in_strays=True))).ours.value
    if abs(record.get("robust", math.nan) - record["ours"]) > record["error"] / 2:
        notes.append(f"Single cells sway our value; with strays pulled in it is {record['robust']:.4g}.")
    if verdict in (AGREES, DIFFERS) and any(trial.finding.verdict == INCONCLUSIVE for trial in trials):
        notes.append("With all cells, it is firm only with strays pulled in.")
    return record | {"note": " ".join(filter(None, notes))}


def outcome_of(claim: Claim, evidence: Evidence) -> tuple[dict[str, Any], list[Trial]]:
    """The table's columns for a claim, led by the evidence's cohort, and the trials behind them."""
    try:
        trials = list(trials_of(claim, evidence))
    except NotTestable as reason:
        verdicts = {name: NOT_TESTABLE for name in _VERDICT if name.startswith("verdict")}
        return verdicts | {"note": str(reason), "borderline": False}, []
    return _outcome(claim, trials, evidence), trials


def _heading(claim: Claim) -> dict[str, Any]:
    rule = next(iter(claim.readings.values()))
    return {
        "claim": f"{claim.statement} ({claim.quantity})",
        "paper": "similar" if rule == Within() else str(rule),
        "paper_error": (rule.error or None) if isinstance(rule, Number) else None,
        "rule": rule.kind,
        **{name: getattr(claim, name) for name in ("id", "figure", "statement", "role", "restates")},
    }


def judge(table: Path, choices: Path, sweeps: list[Path], concentrations: Path, grid: Path, lead: str) -> None:
    grid_error = pd.read_csv(grid)["relative_error"].item()
    evidence = replace(Evidence.of(read_entries(*sweeps), pd.read_csv(concentrations), grid_error), cohort=lead)
    records: dict[str, dict[str, Any]] = {}
    tried = []
    for claim in CLAIMS:
        outcome, trials = outcome_of(claim, evidence)
        if claim.shares_verdict and trials:
            outcome |= {name: records[claim.restates].get(name) for name in _VERDICT}
        records[claim.id] = _heading(claim) | {"cohort": lead} | outcome
        tried += [
            {"id": claim.id, **t.options, **t.columns(), "score": t.finding.score, "verdict": t.finding.verdict}
            for t in trials
        ]
    write_table(table, list(records.values()), COLUMNS)
    write_table(choices, tried, CHOICE_COLUMNS)
