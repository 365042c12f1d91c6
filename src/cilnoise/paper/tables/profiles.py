"""The contact profiles at the settings of Fig. D1."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cilnoise.model import profiles
from cilnoise.model.parameters import Point

SETTINGS = {"strength": 1.5, "half_width": 1.0}


def contact_profiles(table: Path, parameters: dict[str, Any]) -> None:
    tables = []
    for name in profiles.PROFILES:
        point = Point.parse({**parameters, **SETTINGS, "profile": name})
        x, centre = np.linspace(0, point.length, 401), point.length / 2
        columns = {"profile": name, "x": x, "inhibition": profiles.contact(x, centre, point), "centre": centre}
        tables.append(pd.DataFrame(columns | SETTINGS))
    pd.concat(tables).to_csv(table, index=False)
