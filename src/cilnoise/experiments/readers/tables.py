"""Tracks in a table: TrackMate, Manual Tracking, ibidi, MTrackJ, Imaris, trackpy, Mosaic, CellProfiler, or typed."""

import re
from collections.abc import Mapping
from functools import reduce
from itertools import chain, islice
from typing import TextIO

import numpy as np
import pandas as pd

from cilnoise.errors import InputError
from cilnoise.experiments.readers import headerless
from cilnoise.experiments.readers.spots import Spots
from cilnoise.experiments.readers.units import FRAME, MICROMETRES, PIXEL, SECONDS, name_and_unit, unit_of
from cilnoise.study import delimited
from cilnoise.study.delimited import Columns, Header, plain

_NUMBERED = r"(s|id|index|label|n[a-z0-9]{0,6})?"  # n°, in whatever code page, or nr, no, number
_PLACE = r"(pos|position|coord|coordinate|centroid|cent(er|re)|location(center)?)?"
# For each role, the names that it goes by. An earlier pattern wins over a later one.
_NAMES = {
    "track": (
        f"track(let)?{_NUMBERED}|tid|trackobjectslabel\\d*",
        f"traj(ectory)?{_NUMBERED}",
        f"particle{_NUMBERED}",
        f"cell{_NUMBERED}",
        f"object{_NUMBERED}|id",
        "label",
    ),
    "frame": (f"frames?{_NUMBERED}|timeindex|timesample{_NUMBERED}", f"slice{_NUMBERED}", "imagenumber|(image)?plane"),
    "time": ("(position)?t|times?|timestamp|elapsed(time)?|seconds|minutes|hours", "timepoint|timestep|birth"),
    **{axis: (f"{_PLACE}{axis}{_PLACE}", f"{axis}m|c{axis}|areashapecenter{axis}") for axis in "xyz"},
    "unit": ("unit",),
}
_FIELD = re.compile(
    "(metadata|original|stage)?"
    f"(field(ofview)?|fov|well|site|position|movie|video|image|file|series|scene|dish|experiment|condition|rep(eat|licate))"
    f"{_NUMBERED}"
)
_CLOCK = r"\d+:\d\d:\d\d(\.\d+)?"
_MORE_HEADER_ROWS = 3  # TrackMate 7 has two more rows of names, and one of units
_ADVICE = "Say which column is which, by name or number: columns: {track: 1, frame: 2, x: 3, y: 4}."


def _stem(name: str, unit: str) -> str:
    """`x_min` is the edge of a box, and `Frame (min)` is a time."""
    if unit in SECONDS and name in ("x", "y", "z"):
        return ""
    return "time" if unit in SECONDS and name in ("frame", "slice") else name


def _roles(names: list[str], chosen: Mapping[str, str | int]) -> dict[str, list[int]]:
    """Every column that could have each role."""
    stems = [_stem(*name_and_unit(name)) for name in names]
    patterns = dict(_NAMES)
    if _is_imaris(names):
        patterns["track"] = ("trackid", "parent")
    found = {}
    for role, ranked in patterns.items():
        matches = ([i for i, stem in enumerate(stems) if re.fullmatch(pattern, stem)] for pattern in ranked)
        found[role] = next(filter(None, matches), [])
    found["field"] = [i for i, stem in enumerate(stems) if _FIELD.fullmatch(stem) and i not in found["frame"]]
    found["cluster"] = [stems.index("cid")] if "cid" in stems and "tid" in stems else []
    if "frame" in chosen or "time" in chosen:
        found["frame"] = found["time"] = []
    for role, column in chosen.items():
        place = [i for i, name in enumerate(names) if column in (i + 1, name.strip())]
        place = place or [i for i, name in enumerate(names) if plain(name) and plain(name) == plain(str(column))]
        found = {other: [i for i in places if i not in place] for other, places in found.items()} | {role: place}
    return {role: places for role, places in found.items() if places}


def _is_imaris(names: list[str]) -> bool:
    stems = {name_and_unit(name)[0] for name in names}
    return "positionx" in stems and ("collection" in stems or {"unit", "category"} <= stems)


def _lacking(roles: Mapping[str, object]) -> list[str]:
    timed = "frame" in roles or "time" in roles
    return [role for role in ("track", "x", "y") if role not in roles] + ([] if timed else ["frame or time"])


def _locate(handle: TextIO, chosen: Mapping[str, str | int]) -> tuple[Header, dict[str, list[int]], list[str]]:
    """The header, the columns of each role, and what had to be inferred."""
    by_number = not _lacking(chosen) and all(isinstance(column, int) for column in chosen.values())
    nearest: list[str] = []
    for header in delimited.candidates(handle):
        lacking = _lacking(roles := _roles(header.names, {} if by_number else chosen))
        if not lacking and not by_number:
            if absent := [str(column) for role, column in chosen.items() if role not in roles]:
                raise InputError(f"{handle.name}, line {header.line}: no column {absent[0]!r}, which `columns` names.")
            return header, roles, []
        if not nearest and len(lacking) <= 2 and not by_number:
            nearest = [f"line {header.line} names no column for the {' or the '.join(lacking)}"]
    first = headerless.first_row(handle)
    if first and by_number and not _lacking(roles := _roles(first.names, chosen)):
        return first, roles, []
    if first and not (chosen or nearest) and (inferred := headerless.infer_columns(handle, first)):
        listed = ", ".join(f"{role} from column {place + 1}" for role, place in inferred.items())
        note = f"No header names the columns. Going by their values, we took {listed}; `columns` changes that."
        return first, {role: [place] for role, place in inferred.items()}, [note]
    cause = nearest[0] if nearest else "no header row names the columns for track, frame or time, x and y"
    raise InputError(
        f"{handle.name}: {cause}. It needs a row for each point: from TrackMate, the table of spots. {_ADVICE}"
    )


def _one_each(file: str, header: Header, roles: dict[str, list[int]]) -> dict[str, int]:
    """Of a quantity given in several units, a column that states its unit is the best."""
    places = {f"field{index}": place for index, place in enumerate(roles.pop("field", []))}
    if len(frames := roles.get("frame", [])) == 2 and {header.names[place].lower() for place in frames} == {"frame"}:
        places["index"] = frames.pop(0)  # trackpy writes the frame twice, the first time as its index
    for role, found in roles.items():
        by_unit = {name_and_unit(header.names[place])[1]: place for place in found}
        known = sorted(by_unit.keys() & {*SECONDS, *MICROMETRES})
        if len(by_unit) < len(found) or (len(found) > 1 and not known and by_unit.keys() - {"", PIXEL, FRAME}):
            names = " and ".join(repr(header.names[place][:40]) for place in found[:3])
            raise InputError(f"{file}, line {header.line}: {names} could each be the {role}. {_ADVICE}")
        places[role] = by_unit[max(known or by_unit)]
    return places


def _labels(columns: Columns, *names: str) -> np.ndarray:
    return reduce(lambda first, second: first + "/" + second, map(columns.names, names))


def _length_unit(file: str, columns: Columns, units: Mapping[str, str]) -> str:
    stated = {units["x"], units["y"]}
    if stated == {""} and "unit" in columns.texts:
        stated = {unit_of(text) for text in set(columns.texts["unit"].tolist())}
    if len(stated - {""}) > 1:
        raise InputError(f"{file} gives positions in more than one unit: {', '.join(sorted(stated))[:80]}. Use one.")
    return max(stated)


def _clock_seconds(columns: Columns) -> pd.Series:
    texts = pd.Series(columns.texts["time"].astype(object))
    if (unclear := ~texts.str.fullmatch(_CLOCK)).any():
        raise columns.fault("time", int(unclear.argmax()), "is not h:mm:ss. Write it so, or add a column of frames.")
    return texts.str.split(":", expand=True).astype(float) @ [3600, 60, 1]


def read_table(handle: TextIO, chosen: Mapping[str, str | int]) -> Spots:
    header, roles, notes = _locate(handle, chosen)
    places = _one_each(handle.name, header, roles)
    units = {role: name_and_unit(header.names[place])[1] for role, place in places.items()}
    stems = {role: name_and_unit(header.names[place])[0] for role, place in places.items()}

    rows, more_headers = delimited.rows_below(handle, header), []
    top = list(islice(rows, _MORE_HEADER_ROWS + 1))
    while len(top) > 1 and not any(re.search(r"^\W*\d", top[0][1][places[role]]) for role in places):
        more_headers.append(row := top.pop(0)[1])
        stated = {role: unit_of(row[place]) for role, place in places.items()}
        units |= {role: unit for role, unit in stated.items() if name_and_unit(f"x {row[places[role]]}")[1]}
    data = (entry for entry in chain(top, rows) if entry[1] not in more_headers)
    fields = [role for role in places if role.startswith("field")]
    columns = delimited.collect(handle.name, data, places, ["track", "cluster", "unit", *fields])

    if "index" in places and (differs := columns.texts["index"] != columns.texts["frame"]).any():
        raise columns.fault("frame", int(differs.argmax()), f"differs from the other column of that name. {_ADVICE}")
    table = pd.DataFrame({role: columns.numbers(role, blanks=True) for role in ("frame", *"xyz") if role in places})
    if "time" in places and columns.first_with("time", ":") is None:
        table["time"] = columns.numbers("time", blanks=True)
    elif "frame" not in places:
        table["time"], units["time"] = _clock_seconds(columns), "s"
    track = columns.names("track")
    labels = _labels(columns, "cluster", "track") if "cluster" in places else track
    table["track"] = np.where((track == "") | (track == "-1"), "", labels)
    # A column that names each frame's image is no field of view.
    moments = table["frame" if "frame" in table else "time"]
    if fields := [role for role in fields if moments.groupby(_labels(columns, role)).nunique().max() > 1]:
        table["field"] = _labels(columns, *fields)
    if any(header.names):
        used = (
            f"{role.rstrip('0123456789')} from {header.names[places[role]][:40]!r}"
            for role in [*table, *fields]
            if role in places
        )
        notes.append(f"We took {', '.join(used)}.")

    time_unit = units.get("time", "")
    if stems.get("time") in ("seconds", "minutes", "hours"):
        time_unit = unit_of(stems["time"])
    elif _is_imaris(header.names) and not time_unit:
        time_unit = FRAME
    imagej = stems.get("time") == "positiont" or stems["track"] == "tid"
    source = "TrackMate table" if stems.get("time") == "positiont" else "table"
    return Spots(source, table, _length_unit(handle.name, columns, units), time_unit, imagej, notes)
