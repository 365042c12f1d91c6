"""findings.csv: the answers to our three questions, judged by the rules that judge the paper."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.beyond.tables.large_n import ENGINES
from cilnoise.beyond.tables.pooling import by_kinetics, pooled_fitted, pooled_lagged
from cilnoise.model.parameters import Point, describe
from cilnoise.statistics.estimates import UNKNOWN, Estimate
from cilnoise.statistics.samples import Sample
from cilnoise.statistics.verdicts import DIFFERS, Finding, Near, Within, is_borderline, verdict_of
from cilnoise.study.config import COHORTS
from cilnoise.sweeps.entries import Entry, read_entries, write_table

Findings = Iterator[dict[str, Any]]
_COLUMNS = ["question", "finding", "expected", "ours", "error", "verdict", "note"]
_COLUMNS += ["ours_low", "ours_high", "doubt", "borderline", *(f"verdict_{cohort}" for cohort in COHORTS)]
# The least N that is pooled, and the tolerance. The paper's kinetics have the most cells.
_AT_THE_PAPERS, _ELSEWHERE = (10**5, 0.05), (5 * 10**4, 0.15)


@dataclass(frozen=True)
class _Judge:
    lead: str  # the cohort whose numbers are shown
    time_steps: Sequence[Entry]

    def __call__(self, finding: str, expected: str, under: Callable[[str], Finding], *notes: str) -> dict[str, Any]:
        """Under each cohort."""
        found = {cohort: under(cohort) for cohort in COHORTS}
        ours, scores = found[self.lead].ours, [each.score for each in found.values()]
        record: dict[str, Any] = {"finding": finding, "expected": expected, "ours": ours.value, "error": ours.error}
        record |= {"ours_low": ours.low, "ours_high": ours.high, "doubt": ours.doubt}
        record |= {"verdict": verdict_of(scores), "borderline": is_borderline(scores)}
        record |= {f"verdict_{cohort}": each.verdict for cohort, each in found.items()}
        return record | {"note": " ".join(filter(None, (found[self.lead].note, *notes)))}

    def near(
        self, finding: str, value: float, tolerance: float, ours: Callable[[str], Estimate], *notes: str
    ) -> dict[str, Any]:
        expected = f"{value:.5g} ± {tolerance:.0%}" if math.isfinite(value) else ""
        return self(finding, expected, lambda cohort: Near(value, tolerance).judge(ours(cohort)), *notes)

    def step_bias(self, sample: Callable[[Entry, str], Sample], *, free: bool) -> Estimate:
        """The share of a mean that is due to the shortest Δt. The scheme is of first order."""
        steps = {entry.point.dt: entry for entry in self.time_steps if entry.point.is_free == free}
        if len(steps) < 2:
            return UNKNOWN
        fine, coarse = (sample(steps[dt], "single_peak").estimate for dt in (min(steps), max(steps)))
        return coarse.over(fine).minus(Estimate(1, 0)).times(min(steps) / (max(steps) - min(steps)))


def _counting(bias: Estimate, ours: Estimate) -> Estimate:
    """With a bias, given as a share, counted as a further error. Without its size nothing can be judged."""
    return ours.plus(Estimate(0.0, abs(ours.value) * math.hypot(bias.value, bias.error)))


def _aside(words: str, found: Estimate, digits: int = 2) -> str:
    return words.format(f"{found.value:.{digits}f} ± {found.error:.{digits}f}") if math.isfinite(found.error) else ""


def _departure(test: Any) -> str:
    """With its size, since a real gap may be too small to matter."""
    return f"{test.copy_number} ({test.observable} by {test.difference:+.3f} ± {test.difference_se:.3f})"


def _large_n(judge: _Judge, fits: pd.DataFrame, points: pd.DataFrame, check: pd.DataFrame) -> Findings:
    rows = fits[fits["range"] == "from_1e5"].set_index(["engine", "cohort"])
    bias, deterministic = judge.step_bias(Entry.turns, free=False), points["deterministic"].mean()

    def fitted(engine: str, name: str, cohort: str) -> Estimate:
        return Estimate.from_columns(rows.loc[[(engine, cohort)]].iloc[0].to_dict(), name)

    def intercept(engine: str, cohort: str) -> Estimate:
        return _counting(bias, fitted(engine, "intercept", cohort))

    for engine in ENGINES:
        note = _aside("By the paper's fit to the MSD it is {}.", fitted(engine, "kappa", judge.lead))
        text = f"κ tends to 1: fit over N ≥ 10⁵, {engine}"
        yield judge.near(text, 1, 0.1, partial(fitted, engine, "lagged_kappa"), note)
        note = _aside("The error counts the time step's bias of {}%.", bias.times(100))
        text = f"The mean tends to the deterministic turn: intercept over N ≥ 10⁵, {engine} (rad)"
        yield judge.near(text, deterministic, 0.01, partial(intercept, engine), note)
    note = "; ".join(map(_departure, check[check["verdict"] == DIFFERS].itertuples())) or "none found"
    weak = f". {(check['verdict'] == 'inconclusive').sum()} of {len(check)} tests could miss even a large difference."
    yield {"finding": "Copy numbers at which langevin is told apart from particles", "note": note + weak}


def _theory(judge: _Judge, table: pd.DataFrame, entries: Sequence[Entry]) -> Findings:
    bias = judge.step_bias(Entry.lagged_slopes, free=True)

    def simulated(pool: Sequence[Entry], cohort: str) -> Estimate:
        return _counting(bias, pooled_lagged(pool, cohort))

    for kinetics, free in by_kinetics(entries).items():
        first = table[table["kinetics"] == describe(kinetics)].iloc[0]
        parts = f"reactions {first.reactions:.2f}, membrane {first.membrane_diffusion:.2f}, "
        note = parts + f"cytosol {first.cytosol_diffusion:.2f}" if pd.isna(first.note) else first.note
        yield {"finding": f"Predicted D_P·N at {first.kinetics} (rad²/s)", "ours": first.theory, "note": note}
        least, tolerance = _AT_THE_PAPERS if kinetics == Point() else _ELSEWHERE
        for engine in ENGINES:
            if pool := [entry for entry in free if entry.point.engine == engine and entry.point.copy_number >= least]:
                text = f"Simulated at N ≥ {'10⁵' if kinetics == Point() else '5·10⁴'}, {engine}"
                note = _aside("By the paper's fit to the MSD it is {}.", pooled_fitted(pool, judge.lead))
                counted = _aside("The error counts the time step's bias of {}%.", bias.times(100), 1)
                yield judge.near(text, first.theory, tolerance, partial(simulated, pool), note, counted)


def _interval(row: Any, ends: tuple[float, float]) -> str:
    low = f"{ends[0]:.0f}" if ends[0] else f"under {row.n_min:.0f}"
    return f"{low} to " + (f"over {row.n_max:.0f}" if np.isinf(ends[1]) else f"{ends[1]:.0f}")


def _crossovers(judge: _Judge, table: pd.DataFrame, parts: pd.DataFrame) -> Findings:
    largest = parts[(parts["response"] == "size") & (parts["copy_number"] == parts["copy_number"].max())]

    def worst_share(cohort: str) -> Finding:
        rows = largest[largest["cohort"] == cohort].to_dict("records")
        shares = [Estimate.from_columns(row, "contact_share") for row in rows]
        return Within(low=0.5).judge(shares or UNKNOWN)

    if len(largest):
        text = f"Contact noise is the larger at N = {largest['copy_number'].max()}: its least certain share"
        yield judge(text, "above 0.5", worst_share)
    for row in table[(table["response"] == "size") & (table["cohort"] == judge.lead)].itertuples():
        also = "" if row.drawn == "asymmetry" else ", with σ, c₀ and T drawn too"
        finding = f"N* for the size of the turn, δx = {row.asymmetry:g} ± {row.asymmetry_spread:g} µm{also}"
        notes = []
        if pd.notna(row.outside):
            notes.append(f"{row.outside} N = {row.n_min if row.outside == 'below' else row.n_max:.0f}")
        if row.n_star_low95 < row.n_star_high95:
            notes.append(f"95% interval: {_interval(row, (row.n_star_low95, row.n_star_high95))}")
        if pd.notna(row.n_star_doubt):
            notes.append(row.n_star_doubt)
        ends = {"ours_low": row.n_star_low95, "ours_high": row.n_star_high95, "doubt": row.n_star_doubt}
        yield {"finding": finding, "ours": row.n_star, "note": "; ".join(notes), **ends}


def findings(table: Path, free_sweeps: list[Path], time_steps: Path, cohort: str, **tables: Path) -> None:
    read, judge = {name: pd.read_csv(path) for name, path in tables.items()}, _Judge(cohort, read_entries(time_steps))
    answers = {
        "Physiological copy numbers": _large_n(judge, read["fits"], read["points"], read["check"]),
        "D_P from theory": _theory(judge, read["theory"], read_entries(*free_sweeps)),
        "Intrinsic noise against contact noise": _crossovers(judge, read["crossover"], read["parts"]),
    }
    records = [{"question": question, **record} for question, found in answers.items() for record in found]
    write_table(table, records, _COLUMNS)
