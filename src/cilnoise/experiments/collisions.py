"""Collisions in tracks: one cell meets one other, with a free run before and after that gives its heading."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cilnoise.experiments.contacts import Contacts

Rows = NDArray[np.int64]
COLUMNS = [
    "collision",
    "track",
    "partner",
    "start",
    "duration",
    "bearing_deg",
    "turn_deg",
    "span",
    "speed_before",
    "speed_after",
    "field",
]
FLICKER = 2  # free points within a contact that do not end it
# A heading is the direction of the shortest run that covers this share of contact_distance, or else the longest.
RUN, SHORTEST_RUN = 0.5, 0.2
_RUN_POINTS = range(2, 201)


def _episodes(segment: Rows, contacts: Contacts) -> pd.DataFrame:
    """The first and last row of each stretch in contact, and the free rows that bound it on either side."""
    rows = np.flatnonzero(contacts.touching)
    begins = (np.diff(rows, prepend=-FLICKER - 2) > FLICKER + 1) | (np.diff(segment[rows], prepend=-1) != 0)
    touches = pd.DataFrame({"row": rows, "partner": segment[contacts.partner[rows]], "crowded": contacts.crowded[rows]})
    episodes = touches.groupby(np.cumsum(begins)).agg(
        first=("row", "min"), last=("row", "max"), partners=("partner", "nunique"), crowded=("crowded", "any")
    )
    own = segment[episodes["first"]]
    earliest = np.maximum(np.searchsorted(segment, own), episodes["last"].shift(1, fill_value=-1) + 1)
    latest = (
        np.minimum(np.searchsorted(segment, own, "right"), episodes["first"].shift(-1, fill_value=segment.size)) - 1
    )
    return episodes.assign(earliest=earliest, latest=latest, paired=(episodes["partners"] == 1) & ~episodes["crowded"])


def _far_end(position: NDArray[np.complex128], near: Rows, limit: Rows, direction: int, distance: float) -> Rows:
    """The row at which the free run from `near` toward `limit` is long enough."""
    far, open_runs = near.copy(), np.arange(near.size)
    for points in _RUN_POINTS:
        room = direction * (limit[open_runs] - near[open_runs])
        far[open_runs] = near[open_runs] + direction * np.minimum(points, room)
        short = np.abs(position[far[open_runs]] - position[near[open_runs]]) < RUN * distance * (1 - 1e-9)
        open_runs = open_runs[short & (room > points)]
    return far


def find_collisions(points: pd.DataFrame, contacts: Contacts, distance: float) -> tuple[pd.DataFrame, str]:
    """A row for each cell of each collision, and a note on the contacts that gave none.

    Beside COLUMNS, it has the rows of `points` at which the two runs and the contact begin and end.
    """
    segment, time = points["segment"].to_numpy(), points["time"].to_numpy()
    position = points["x"].to_numpy() + 1j * points["y"].to_numpy()
    episodes = _episodes(segment, contacts)
    found = episodes[
        episodes["paired"] & (episodes["earliest"] < episodes["first"]) & (episodes["last"] < episodes["latest"])
    ]
    first, last = found["first"].to_numpy(), found["last"].to_numpy()
    origin = _far_end(position, first - 1, found["earliest"].to_numpy(), -1, distance)
    goal = _far_end(position, last + 1, found["latest"].to_numpy(), 1, distance)
    before, after = position[first - 1] - position[origin], position[goal] - position[last + 1]
    partner, track = contacts.partner[first], points["track"].to_numpy()
    # Wandering adds to the turn for the time between the runs, and for a third of each.
    span = time[last + 1] - time[first - 1] + (time[first - 1] - time[origin] + time[goal] - time[last + 1]) / 3
    table = pd.DataFrame(
        {
            "track": track[first],
            "partner": track[partner],
            "start": time[first],
            "duration": time[last] - time[first] + frame_interval(points),
            "bearing_deg": np.angle((position[partner] - position[first]) * before.conj(), deg=True),
            "turn_deg": np.angle(after * before.conj(), deg=True),
            "span": span,
            "speed_before": np.abs(before) / np.maximum(time[first - 1] - time[origin], 1e-300),
            "speed_after": np.abs(after) / np.maximum(time[goal] - time[last + 1], 1e-300),
            "field": points["field"].to_numpy()[first],
            "origin_row": origin,
            "first_row": first,
            "last_row": last,
            "goal_row": goal,
            "partner_row": partner,
        }
    )[np.minimum(np.abs(before), np.abs(after)) >= SHORTEST_RUN * distance * (1 - 1e-9)]
    table = table.sort_values(["field", "start", "first_row"], ignore_index=True)
    # Each of the two cells names the other's row at the first touch, so the lesser row names the collision.
    table.insert(0, "collision", pd.factorize(np.minimum(table["first_row"], table["partner_row"]))[0] + 1)
    note = (
        f"Cells came within {distance:g} µm of another {len(episodes):,} times, and {len(table):,} of those give a "
        f"turn. Left out: {(~episodes['paired']).sum():,} with a third cell or a broken partner track, and "
        f"{episodes['paired'].sum() - len(table):,} without a free run of {SHORTEST_RUN * distance:g} µm on both sides."
    )
    return table.sort_values("collision", kind="stable", ignore_index=True), note


def frame_interval(points: pd.DataFrame) -> float:
    within = points["segment"].diff() == 0
    frames = points["frame"].diff()[within].sum()
    return float(points["time"].diff()[within].sum() / frames) if frames else np.nan
