"""Cuts tracks into segments: stretches that are surely one cell, with no division, merge or long gap."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse, spatial

Indices = NDArray[np.int64]
MAX_MISSING_FRAMES = 3


def branches(spots: int, earlier: Indices, later: Indices) -> Indices:
    """A label for each spot, shared along chains of links that neither fork nor join."""
    plain = (np.bincount(earlier, minlength=spots)[earlier] == 1) & (np.bincount(later, minlength=spots)[later] == 1)
    graph = sparse.coo_array((np.ones(plain.sum()), (earlier[plain], later[plain])), shape=(spots, spots))
    return sparse.csgraph.connected_components(graph, directed=False)[1]


def _relinked(points: pd.DataFrame) -> Indices:
    """Branches where a table gives no links: between two frames that hold as many spots, each to its clear nearest."""
    moment = points.groupby(["cell", "frame"]).ngroup().to_numpy()
    count, position, cell = np.bincount(moment)[moment], points[["x", "y"]].to_numpy(), points["cell"].to_numpy()
    apart = 4 * np.ptp(position) + 1  # so that only the spots of one moment can be near each other
    tree = spatial.KDTree(np.column_stack([position, moment * apart]))
    distance, nearest = tree.query(np.column_stack([position, (moment + 1) * apart]), 2, distance_upper_bound=apart / 2)
    earlier = np.flatnonzero(distance[:, 0] < distance[:, 1] / 2)
    later = nearest[earlier, 0]
    same = (cell[earlier] == cell[later]) & (count[earlier] == count[later])
    return branches(len(points), earlier[same], later[same])


def _sharing(points: pd.DataFrame, starts: NDArray[np.bool_]) -> tuple[Indices, NDArray[np.bool_]]:
    """How many tracks hold each point, and whether it is a copy of one in a longer track.

    Some trackers write a fork as tracks that share an end, or the mother's whole path. A mere crossing does not count.
    """
    place = ["field", "frame", "x", "y"]
    holders, copies = np.ones(len(points), np.int64), np.zeros(len(points), bool)
    shared = points.duplicated(place, keep=False).to_numpy()
    at_fork = starts | np.roll(starts, -1) | np.roll(shared, 1) | np.roll(shared, -1)
    found = points.assign(at_fork=at_fork, size=np.bincount(points["cell"])[points["cell"]])[shared]
    found = found[found.groupby(place)["at_fork"].transform("any")].sort_values("size", ascending=False)
    holders[found.index], copies[found.index] = found.groupby(place)["cell"].transform("size"), found.duplicated(place)
    return holders, copies


def with_segments(points: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """`points`, where `cell` numbers the tracks, with the new columns `segment` and `duplicate`."""
    if "branch" not in points:
        forked = points.duplicated(["cell", "frame"]).groupby(points["cell"]).transform("any").to_numpy()
        branch = np.zeros(len(points), np.int64)
        if forked.any():
            branch[forked] = _relinked(points[forked])
        points = points.assign(branch=branch)
    points = points.sort_values(["cell", "branch", "frame"], ignore_index=True)
    new_cell = points["cell"].diff().ne(0).to_numpy()
    starts = new_cell | points.pop("branch").diff().ne(0).to_numpy()
    step = points["frame"].diff().to_numpy()
    holders, copies = _sharing(points, starts)
    cuts = (
        starts
        | (holders != np.roll(holders, 1))
        | (copies != np.roll(copies, 1))
        | (step < 1)
        | (step > MAX_MISSING_FRAMES + 1)
    )
    counts = {
        "Tracks that split or merge are cut there": points["cell"][(holders > 1) | (starts & ~new_cell)].nunique(),
        f"Gaps, kept at their true length up to {MAX_MISSING_FRAMES} frames and cut beyond": (
            ~starts & (step > 1)
        ).sum(),
    }
    notes = [f"{what}: {count}." for what, count in counts.items() if count]
    return points.assign(segment=np.cumsum(cuts) - 1, duplicate=copies), notes
