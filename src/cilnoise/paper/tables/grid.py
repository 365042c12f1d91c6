"""The error that the paper's 100 bins put into a turn."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from cilnoise.model.cell import simulate_cell
from cilnoise.model.parameters import Point

SOLVED = Point.parse({"engine": "deterministic", "initial_noise": 0})


def discretisation(table: Path, code: str) -> None:
    """`code` names the engine's version, so that another makes the table again."""
    finer = replace(SOLVED, n_bins=2 * SOLVED.n_bins, deterministic_dt=SOLVED.deterministic_dt / 4)
    turn, finer_turn = (abs(simulate_cell(point, 0, 0).measures["dtheta_bar"]) for point in (SOLVED, finer))
    # The scheme is of second order, so halving the bins removes three quarters of the error.
    error = 4 / 3 * abs(finer_turn / turn - 1)
    record = {"n_bins": SOLVED.n_bins, "turn": turn, "turn_finer": finer_turn, "relative_error": error, "code": code}
    pd.DataFrame([record]).to_csv(table, index=False)
