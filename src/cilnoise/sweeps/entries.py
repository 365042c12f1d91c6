"""The points of finished sweeps, for tables that compare across them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model.parameters import Point
from cilnoise.statistics.estimates import Estimate
from cilnoise.statistics.samples import Sample
from cilnoise.study import stored
from cilnoise.sweeps.cells import NO_CELLS, sample_of


@dataclass(frozen=True)
class Entry:
    sweep: str
    index: int
    point: Point
    cells: pd.DataFrame
    summary: dict[str, dict[str, Any]]  # by cohort
    control_cells: pd.DataFrame | None = None

    @property
    def away(self) -> float:
        """The sign of Δθ for a turn away from the contact."""
        return -1.0 if self.point.asymmetry >= 0 else 1.0

    def turns(self, cohort: str) -> Sample:
        """Δθ-bar, counted away from the contact."""
        return sample_of(self.cells, cohort).scaled(self.away)

    def control(self, cohort: str) -> Sample:
        """The control's Δθ-bar, with the sign of `turns`."""
        return NO_CELLS if self.control_cells is None else sample_of(self.control_cells, cohort).scaled(self.away)

    def slopes(self, cohort: str) -> Sample:
        return sample_of(self.cells, cohort, "d_p")

    def lagged_slopes(self, cohort: str) -> Sample:
        return sample_of(self.cells, cohort, "d_p_lagged")

    def statistic(self, cohort: str, name: str) -> Estimate:
        """`mean`, `median`, `sd`, `snr` or `control_sd`."""
        row = self.summary[cohort]
        return Estimate.from_columns({**row, "mean_se": row["sem"]}, name)

    def deterministic_turn(self) -> Estimate:
        row = self.summary["all"]
        return Estimate(self.away * row["deterministic"], row["deterministic_sd"] / np.sqrt(max(1, row["starts"])))


def read_entries(*summaries: Path) -> list[Entry]:
    entries = []
    for summary_file in summaries:
        results, sweep = summary_file.parents[2], summary_file.parent.name
        cells = pd.read_parquet(summary_file.with_name("cells.parquet")).groupby("entry")
        controls = dict(iter(pd.read_parquet(summary_file.with_name("controls.parquet")).groupby("point")))
        rows = pd.read_csv(summary_file, float_precision="round_trip").groupby("entry")
        for index, planned in enumerate(stored.read_manifest(results, sweep)["points"]):
            starts = planned["batches"].get("deterministic", {}).get("cells", 0)
            summary = {row["cohort"]: {**row, "starts": starts} for row in rows.get_group(index).to_dict("records")}
            point = Point.parse(planned["parameters"])
            control = controls.get(planned["batches"].get("control", {}).get("point"))
            entries.append(Entry(sweep, index, point, cells.get_group(index), summary, control))
    return entries


def distinct(entries: Sequence[Entry]) -> dict[str, Entry]:
    """Each point once, with the most cells that any sweep has of it."""
    most = {entry.point.id: entry for entry in sorted(entries, key=lambda entry: len(entry.cells))}
    return {entry.point.id: most[entry.point.id] for entry in entries}


def write_table(path: Path, records: Sequence[dict[str, Any]], columns: Sequence[str]) -> None:
    """With its header, even if there is no record."""
    pd.DataFrame(list(records), columns=list(columns)).to_csv(path, index=False)
