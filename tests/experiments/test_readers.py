"""Every format is written here from one set of points, and must give those points back."""

import numpy as np
import pandas as pd
import pytest

from cilnoise import InputError, read_tracks
from cilnoise.experiments.readers import tracks
from cilnoise.experiments.readers.collisions import read_collisions

POINTS = [(k, f, 100.25 * k + 0.5 * f * f, 50.5 * k + 0.25 * f**3) for k in (1, 2, 3, 4) for f in range(1, 9)]
PIXELS = {"frame_interval": 30, "pixel_size": 1}


def listed(header, row, footer=""):
    rows = (row.format(k=k, f=f, x=x, y=y, s=30.0 * f, m=f / 2, i=10 * k + f) for k, f, x, y in POINTS)
    return "\n".join([header, *rows, footer])


def session(spots, edges, passed, units='spatialunits="micron" timeunits="sec"'):
    spot = '<Spot ID="{}" FRAME="{}" POSITION_T="{}" POSITION_X="{}" POSITION_Y="{}" POSITION_Z="0"/>'
    tracks = (
        f'<Track TRACK_ID="{k}">'
        + "".join(f'<Edge SPOT_SOURCE_ID="{a}" SPOT_TARGET_ID="{b}"/>' for a, b in links)
        + "</Track>"
        for k, links in edges.items()
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<TrackMate><Model {units}><AllSpots>'
        + "".join(spot.format(i, f, 30 * f, x, y) for i, f, x, y in spots)
        + f"</AllSpots><AllTracks>{''.join(tracks)}</AllTracks><FilteredTracks>"
        + "".join(f'<TrackID TRACK_ID="{k}"/>' for k in passed)
        + "</FilteredTracks></Model></TrackMate>"
    )


def under_headings(start, heading, row, end):
    lines = [start]
    for k, f, x, y in POINTS:
        lines += [heading.format(k=k)] * (f == 1) + [row.format(f=f, x=x, y=y)]
    return "\n".join([*lines, end])


TRACKMATE = "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME"
TRACKMATE_7 = (
    TRACKMATE
    + "\nLabel,Spot ID,Track ID,Quality,X,Y,Z,T,Frame" * 2
    + "\n,,,(quality),(micron),(micron),(micron),(sec),"
)
IMARIS = (
    "\nPosition\n ==================== \nPosition X,Position Y,Position Z,Unit,Category,Collection,Time,TrackID,ID,"
)
SPOTS = [(10 * k + f, f, x, y) for k, f, x, y in POINTS]
EDGES = {k: [(10 * k + f + 1, 10 * k + f) for f in range(1, 8)] for k in (1, 2, 3, 4)}
FORMATS = {
    "TrackMate 7": (listed(TRACKMATE_7, "ID{i},{i},{k},9,{x},{y},0,{s},{f}", "ID0,0,,9,5,5,0,30,1"), {}),
    "TrackMate 6": (
        listed(" ," + TRACKMATE, "{i},ID{i},{i},{k},9,{x},{y},0,{f},{f}", "0,ID0,0,None,9,5,5,0,1,1"),
        PIXELS,
    ),
    "TrackMate XML": (session([*SPOTS, (1, 1, 0, 0), (2, 2, 0, 0)], EDGES | {9: [(1, 2)]}, EDGES), {}),
    "Manual Tracking": (
        listed(" \tTrack n°\tSlice n°\tX\tY\tDistance\tVelocity", "{i}\t{k}\t{f}\t{x}\t{y}\t-1\t-1"),
        PIXELS,
    ),
    "MTrackJ": (
        under_headings(
            "MTrackJ 1.5.1 Data File", "Track {k} FF0000", "Point {f} {x} {y} 1.0 {f}.0 1.0", "End of MTrackJ Data File"
        ),
        PIXELS,
    ),
    "MTrackJ table": (listed("Nr,TID,PID,x [micron],y [micron],t [sec],I [val]", "{i},{k},{f},{x},{y},{s},7"), {}),
    "Imaris": (listed(IMARIS, "{x},{y},3,µm,Spot,Position,{f},{k},{i},"), {"frame_interval": 30}),
    "trackpy": (listed("frame,y,x,mass,size,frame,particle", "{f},{y},{x},7,2,{f},{k}"), PIXELS),
    "Mosaic": (listed("Trajectory\tFrame\tx\ty\tz\tm0", "{k}\t{f}\t{x}\t{y}\t0\t7"), PIXELS),
    "Mosaic report": (under_headings("% Configuration:", "%% Trajectory {k}", "{f} {x} {y} 0 7", ""), PIXELS),
    "typed": (
        listed("My cells, day 2\n\nCell; Time (min); X (µm); Y (µm)", "{k};{m};{x};{y}", ";;;").replace(".", ","),
        {},
    ),
    "CellProfiler": (
        listed(
            "ImageNumber,ObjectNumber,Metadata_Well,AreaShape_Center_X,Location_Center_X,Location_Center_Y,"
            "TrackObjects_Label_50",
            "{f},{i},A01,0,{x},{y},{k}",
        ),
        PIXELS,
    ),
    "Icy": (
        under_headings(
            '<?xml version="1.0"?><root><track>',
            "</track><track>",
            '<detection t="{f}" x="{x}" y="{y}"/>',
            "</track></root>",
        ),
        PIXELS,
    ),
    "with boxes, images and dates": (
        listed("file,cell,frame,time,x_min,y_min,x,y", "{f}.tif,{k},{f},2020-01-01 10:0{f},0,0,{x},{y}"),
        PIXELS,
    ),
    "frames in minutes": (listed("cell,Frame (min),x,y", "{k},{m},{x},{y}"), {}),
    "no header": (listed("", "{k},{f},{x},{y}"), PIXELS),
    "no header, with a count": (listed("", "{f} {k} {s} {x} {y} -7"), {"time_unit": "s"}),
    "named by the user": (
        listed("a,b,c,d", "{k},{f},{x},{y}"),
        PIXELS | {"columns": {"track": "a", "frame": "b", "x": "c", "y": 4}},
    ),
}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(text, encoding="utf-8", **keys):
        (tmp_path / "tracks").write_bytes(text.encode(encoding))
        return read_tracks(tmp_path / "tracks", **keys)

    return saved_and_read


def as_listed(points):
    return sorted(zip(points["track"].astype(int), points["time"] / 30, points["x"], points["y"], strict=True))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same_points(read, name, encoding):
    text, keys = FORMATS[name]
    points = read(text, encoding, **keys)
    np.testing.assert_allclose(as_listed(points), POINTS)
    assert points["segment"].nunique() == 4


def test_the_order_of_rows_does_not_matter(read):
    header, *rows = listed("track,t_s,x_um,y_um", "{k},{s},{x},{y}").split()
    shuffled = np.random.default_rng(0).permutation(rows)
    pd.testing.assert_frame_equal(read("\n".join([header, *shuffled])), read("\n".join([header, *rows])))


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (listed("track,frame,x,y", "{k},{f},{x},{y}"), {}, "counts frames.*frame_interval"),
        (listed("track,t,x,y", "{k},{s},{x},{y}"), {}, "no unit.*frame_interval.*time_unit"),
        (listed("track,t,x,y", "{k},{s},{x},{y}"), {"frame_interval": 7}, "rise by 30.*time_unit"),
        (listed("track,t_s,x,y", "{k},{s},{x},{y}"), {"frame_interval": 7}, "30 s apart, but frame_interval = 7"),
        (listed("track,t_s,x,y", "{k},{s},{x},{y}"), {"time_unit": "min"}, "as s, but time_unit = min"),
        (listed(TRACKMATE_7, "ID{i},{i},{k},9,{x},{y},0,{f},{f}"), {}, "ImageJ.*frame_interval"),
        (FORMATS["Imaris"][0], {}, "counts frames"),
        (listed("frame,x,y", "{f},{x},{y}"), PIXELS, "no column for the track.*columns"),
        (listed("track,frame,x,x,y", "{k},{f},{x},{y},{y}"), PIXELS, "could each be the x"),
        (listed("track,frame,x (raw),x (smooth),y", "{k},{f},{x},{y},{y}"), PIXELS, "could each be the x"),
        (listed("track,time,x,y", "{k},0{f}:00,{x},{y}"), {}, "'01:00' is not h:mm:ss"),
        (listed("", "{x},{y},{i},{y}"), PIXELS, "no header row.*columns"),
        (listed("track,frame,x,y", "{k},{f},{x},{y}", "4,9,#REF!,3"), PIXELS, "line 34: x = '#REF!'"),
        (listed("track,frame,x,y", "{k},{f},{x},{y}\n{k},{f},{y},{x}"), PIXELS, "several movies.*field"),
        (FORMATS["TrackMate XML"][0][:-30], {}, "cut short"),
        (FORMATS["MTrackJ"][0][:-30], PIXELS, "cut short"),
        (
            '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><TrackMate>&c;</TrackMate>',
            {},
            "DOCTYPE",
        ),
        ("PK\x03\x04\0\0\0\0", {}, "not a text file"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_ambiguous_or_damaged_is_refused_with_its_cause(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


def test_a_label_spelled_two_ways_is_one_track(read):
    points = read("track,t_s,x,y\n7,0,0,0\n7.0,9,1,0\na b,0,5,5\na\xa0b,9,6,5\n-1.0,0,9,9")
    assert points["track"].tolist() == ["7", "7", "a b", "a b"]


def test_a_clock_with_hours_minutes_and_seconds_needs_no_unit(read):
    assert read(listed("track,time,x,y", "{k},1:0{f}:00,{x},{y}"))["time"].unique().tolist() == [*range(3660, 4140, 60)]


def test_too_many_points_are_refused(read, monkeypatch):
    monkeypatch.setattr(tracks, "MAX_POINTS", 20)
    with pytest.raises(InputError, match="more than 20 lines"):
        read(FORMATS["TrackMate 7"][0])
    with pytest.raises(InputError, match="more than 20 spots"):
        read(FORMATS["TrackMate XML"][0])


def test_a_short_gap_keeps_its_length_and_a_long_one_cuts_the_track(read):
    frames = [0, 1, 2, 4, 5, 20, 21, 22]
    points = read("track,frame,x,y\n" + "\n".join(f"a,{f},{f},0" for f in frames), frame_interval=10)
    assert points["time"].tolist() == [10 * f for f in frames]
    assert points["segment"].tolist() == [0] * 5 + [1] * 3


def test_no_segment_steps_across_a_division_or_a_merge(read):
    ys = {0: [0], 1: [0], 2: [-9, 9], 3: [-9, 9], 4: [0], 5: [0]}
    spots = [(10 * f + (y > 0), f, f, y) for f in ys for y in ys[f]]
    links = [(0, 10), (10, 20), (10, 21), (20, 30), (21, 31), (30, 40), (31, 40), (40, 50)]
    table = "track,t_s,x,y\n" + "\n".join(f"7,{30 * f},{x},{y}" for _, f, x, y in spots)
    for points in (read(session(spots, {7: links}, [7])), read(table)):
        segments = sorted((list(part["frame"]), list(part["y"])) for _, part in points.groupby("segment"))
        assert segments == [([0, 1], [0, 0]), ([2, 3], [-9, -9]), ([2, 3], [9, 9]), ([4, 5], [0, 0])]


def test_fields_of_view_stay_apart(read, tmp_path):
    points = read(listed("well,track,t_s,x,y", "A,{k},{s},{x},{y}\nB,{k},{s},{y},{x}"))
    assert (points["field"].nunique(), points["segment"].nunique()) == (2, 8)
    (tmp_path / "other").write_text(FORMATS["TrackMate 7"][0])
    both = read_tracks([tmp_path / "tracks", tmp_path / "other"])
    assert (both["field"].nunique(), both["segment"].nunique()) == (3, 12)


def test_collisions_need_only_a_turn(tmp_path):
    (tmp_path / "turns").write_text(
        "Collision;Bearing (°);Turn (deg)\n007;-10,5;350\n007;;20\n8;3;\n", encoding="utf-8"
    )
    table = read_collisions(tmp_path / "turns")[0]
    assert table.fillna(0).to_dict("list") == {
        "turn_deg": [-10, 20],
        "collision": ["007"] * 2,
        "bearing_deg": [-10.5, 0],
    }
    (tmp_path / "turns").write_text("turn_deg\n5\n")
    assert read_collisions(tmp_path / "turns")[0].to_dict("list") == {"turn_deg": [5]}
