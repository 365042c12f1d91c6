"""Our engines against each other."""

import statistics
from pathlib import Path

from timing import Baseline, cell_seconds, show, with_peak_memory


def one_cell(baseline: Baseline) -> None:
    # In turns, so that both meet the same machine.
    pairs = [(baseline.measure(), cell_seconds(40)) for _ in range(5)]
    ratios = [slow / fast for slow, fast in pairs]
    show("reference", f"{baseline.seconds:.2f} s, {baseline.per_molecule_step * 1e9:.1f} ns a molecule and step")
    show("particles", f"{statistics.median(fast for _, fast in pairs) * 1e3:.1f} ms")
    show(
        "reference / particles",
        f"{statistics.median(ratios):.0f} (five rounds: {min(ratios):.0f} to {max(ratios):.0f})",
    )
    show("deterministic", f"{cell_seconds(40, engine='deterministic') * 1e3:.1f} ms")


def scaling(scratch: Path) -> None:
    pairs = [(cell_seconds(8, copy_number=1e5), cell_seconds(1, copy_number=1e6)) for _ in range(3)]
    small, large = map(statistics.median, zip(*pairs, strict=True))
    show("particles at N = 10⁵ and 10⁶", f"{small:.2f} s and {large:.2f} s: {large / small:.1f} times")
    langevin = {n: cell_seconds(40, engine="langevin", copy_number=n) for n in (1e4, 1e6, 1e7, 1e10)}
    show("langevin at N = 10⁴, 10⁶, 10⁷ and 10¹⁰", ", ".join(f"{time * 1e3:.1f} ms" for time in langevin.values()))
    show("particles / langevin at N = 10⁶", f"{large / langevin[1e6]:.0f}")
    _, peak = with_peak_memory(scratch, "simulate", "copy_number=1e6", "--replicates", 2, "--out", "rows.parquet")
    show("peak memory of a job at N = 10⁶", f"{peak:.0f} MB")
