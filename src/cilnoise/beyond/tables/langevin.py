"""langevin_check.csv: the Langevin engine against particles."""

from pathlib import Path

from cilnoise.sweeps import comparison
from cilnoise.sweeps.entries import read_entries


def against_particles(table: Path, sweeps: list[Path]) -> None:
    records = comparison.between(read_entries(*sweeps), "langevin", "particles", ("dtheta_bar", "single_peak"))
    # Cells that are followed only until t₀ have no turn to compare.
    kept = [record for record in records if record["kind"] != "onset" or record["observable"] == "single_peak"]
    comparison.write_judged(table, kept)
