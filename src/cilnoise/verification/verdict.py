"""Whether the verification passed. It did only if every comparison could have failed, and none has."""

import csv
from pathlib import Path

from cilnoise.errors import CilnoiseError


def _read(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as handle:
        return list(csv.DictReader(handle))


def _engines(table: Path) -> str:
    rows = _read(table)
    if failed := [f"{r['observable']} at {r['case']} ({r['against']})" for r in rows if r["verdict"] == "differs"]:
        raise CilnoiseError(f"verification failed: {'; '.join(failed)}. See {table}.")
    if (weak := sum(row["verdict"] != "agrees" for row in rows)) or not rows:
        raise CilnoiseError(
            f"verification is inconclusive: {weak} of {len(rows)} comparisons have too few cells to find even a large "
            f"difference. Raise n_sim; 100 is enough. See {table}."
        )
    distances = [float(row["detectable"]) for row in rows]
    return (
        f"{len(rows)} of {len(rows)} comparisons agree. They could have found distributions that differ in "
        f"{min(distances):.0%} to {max(distances):.0%} of their cells. See {table}."
    )


def _intervals(table: Path) -> str:
    rows = _read(table)
    if failed := [
        f"{r['quantity']} of {r['cells']} cells ({r['population']})" for r in rows if r["verdict"] == "fails"
    ]:
        raise CilnoiseError(f"verification failed: intervals do not cover for {'; '.join(failed)}. See {table}.")
    covering = sum(row["verdict"] == "covers" for row in rows)
    return f"Intervals cover in {covering} of {len(rows)} cases, and are withheld or doubted in the rest. See {table}."


def announce(engines: Path, coverage: Path) -> None:
    print(f"Verification passed: {_engines(engines)}\n{_intervals(coverage)}")
