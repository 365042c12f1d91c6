"""What every reader gives: the spots of one file, in that file's units."""

from dataclasses import dataclass, field

import pandas as pd

MAX_POINTS = 10**7


@dataclass
class Spots:
    """`table` has track, x, y, and frame or time or both; it may have z, field, and the branch of a track that forks.

    A spot in no track has the empty label. A unit that the file does not state is the empty text.
    """

    source: str
    table: pd.DataFrame
    length_unit: str = ""
    time_unit: str = ""
    from_imagej: bool = False  # which calls a frame one second long until it is told better
    notes: list[str] = field(default_factory=list)
