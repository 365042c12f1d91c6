"""findings.csv: the answers to our three questions, judged by the rules that judge the paper."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.statistics.estimates import Estimate
from cilnoise.statistics.verdicts import DIFFERS, Within
from cilnoise.sweeps.entries import write_table

Findings = Iterator[dict[str, Any]]
_COLUMNS = ["question", "finding", "expected", "ours", "error", "verdict", "note"]


def _judged(finding: str, ours: Estimate, expected: float, tolerance: float) -> dict[str, Any]:
    rule = Within(expected * (1 - tolerance), expected * (1 + tolerance))
    record = {"finding": finding, "ours": ours.value, "error": ours.error, "verdict": rule.judge(ours).verdict}
    return record | {"expected": f"{expected:.5g} ± {tolerance:.0%}" if np.isfinite(expected) else ""}


def _large_n(fits: pd.DataFrame, points: pd.DataFrame, check: pd.DataFrame) -> Findings:
    deterministic = points["deterministic"].mean()
    for fit in fits[fits["range"] == "from_1e5"].itertuples():
        yield _judged(f"κ tends to 1: fit over N ≥ 10⁵, {fit.engine}", Estimate(fit.kappa, fit.kappa_se), 1, 0.1)
        text = f"The mean tends to the deterministic turn: intercept over N ≥ 10⁵, {fit.engine} (rad)"
        yield _judged(text, Estimate(fit.intercept, fit.intercept_se), deterministic, 0.01)
    departures = sorted(set(check.loc[check["verdict"] == DIFFERS, "copy_number"]))
    note = ", ".join(map(str, departures)) or "none found"
    yield {"finding": "Copy numbers at which langevin is told apart from particles", "note": note}


def _theory(table: pd.DataFrame) -> Findings:
    for kinetics, rows in table.groupby("kinetics", sort=False):
        first = rows.iloc[0]
        parts = f"reactions {first.reactions:.2f}, membrane {first.membrane_diffusion:.2f}, "
        note = parts + f"cytosol {first.cytosol_diffusion:.2f}" if pd.isna(first.note) else first.note
        yield {"finding": f"Predicted D_P·N at {kinetics} (rad²/s)", "ours": first.theory, "note": note}
        for engine, large in rows[rows["copy_number"] >= 5e4].dropna(subset="simulated_se").groupby("engine"):
            # Weighted by cells: an error that comes from the same few cells as its mean would bias it low.
            weights = large["n"] / large["n"].sum()
            pooled = Estimate(weights @ large["simulated"], np.linalg.norm(weights * large["simulated_se"]).item())
            yield _judged(f"Simulated at N ≥ 5·10⁴, {engine}", pooled, first.theory, 0.15)


def _crossovers(table: pd.DataFrame) -> Findings:
    for row in table[table["response"] == "size"].itertuples():
        also = "" if row.drawn == "asymmetry" else ", with σ, c₀ and T drawn too"
        finding = f"N* for the size of the turn, δx = {row.asymmetry:g} ± {row.asymmetry_spread:g} µm{also}"
        if pd.notna(row.outside):
            note = f"{row.outside} N = {row.n_min if row.outside == 'below' else row.n_max:.0f}"
        else:
            low = f"{row.n_star_low:.0f}" if row.n_star_low else f"under {row.n_min:.0f}"
            high = f"over {row.n_max:.0f}" if np.isinf(row.n_star_high) else f"{row.n_star_high:.0f}"
            note = "" if np.isnan(row.n_star_low) else f"68% interval: {low} to {high}"
        yield {"finding": finding, "ours": row.n_star, "note": note}


def findings(table: Path, fits: Path, points: Path, check: Path, theory: Path, crossover: Path, cohort: str) -> None:
    def read(path: Path) -> pd.DataFrame:
        rows = pd.read_csv(path)
        return rows[rows["cohort"] == cohort] if "cohort" in rows else rows

    answers = {
        "Physiological copy numbers": _large_n(read(fits), read(points), read(check)),
        "D_P from theory": _theory(read(theory)),
        "Intrinsic noise against contact noise": _crossovers(read(crossover)),
    }
    records = [{"question": question, **record} for question, found in answers.items() for record in found]
    write_table(table, records, _COLUMNS)
