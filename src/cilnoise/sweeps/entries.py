"""The points of finished sweeps, for tables that compare across them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model.parameters import Point
from cilnoise.statistics.samples import Estimate, Sample
from cilnoise.study import stored
from cilnoise.sweeps.cells import sample_of


@dataclass(frozen=True)
class Entry:
    sweep: str
    index: int
    point: Point
    cells: pd.DataFrame
    summary: dict[str, dict[str, Any]]  # by cohort

    @property
    def away(self) -> float:
        """The sign of Δθ for a turn away from the contact."""
        return -1.0 if self.point.asymmetry >= 0 else 1.0

    def turns(self, cohort: str) -> Sample:
        """Δθ-bar, counted away from the contact."""
        sample = sample_of(self.cells, cohort)
        return Sample(self.away * sample.values, sample.seed)

    def slopes(self, cohort: str) -> Sample:
        return sample_of(self.cells, cohort, "d_p")

    def statistic(self, cohort: str, name: str) -> Estimate:
        """`snr`, `sd` or `control_sd`."""
        return Estimate(self.summary[cohort][name], self.summary[cohort][f"{name}_se"])

    def deterministic_turn(self) -> Estimate:
        row = self.summary["all"]
        return Estimate(self.away * row["deterministic"], row["deterministic_sd"] / np.sqrt(max(1, row["starts"])))


def read_entries(*summaries: Path) -> list[Entry]:
    entries = []
    for summary_file in summaries:
        results, sweep = summary_file.parents[2], summary_file.parent.name
        cells = pd.read_parquet(summary_file.with_name("cells.parquet")).groupby("entry")
        rows = pd.read_csv(summary_file, float_precision="round_trip").groupby("entry")
        for index, planned in enumerate(stored.read_manifest(results, sweep)["points"]):
            starts = planned["batches"].get("deterministic", {}).get("cells", 0)
            summary = {row["cohort"]: {**row, "starts": starts} for row in rows.get_group(index).to_dict("records")}
            entries.append(Entry(sweep, index, Point.parse(planned["parameters"]), cells.get_group(index), summary))
    return entries


def write_table(path: Path, records: Sequence[dict[str, Any]], columns: Sequence[str]) -> None:
    """With its header, even if there is no record."""
    pd.DataFrame(list(records), columns=list(columns)).to_csv(path, index=False)
