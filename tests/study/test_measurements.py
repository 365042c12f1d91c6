import pytest

from cilnoise.errors import InputError
from cilnoise.study.measurements import read_collisions, read_volumes


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "data.csv").write_bytes(text.encode(encoding))
        return tmp_path / "data.csv"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "volume_um3\n3100.5\n2800\n",
        "volume\n# day 1\n3100.5\n#day 2\n2800\n",
        "Volume (µm³)\r\n3100,5\r\n2800\r\n",
        "HeLa, day 2\n\ncell; VOLUME um3 \na;3.100,5\n;\nb;2800\n\n",
        "cell\tvolume\na\t3 100.5\nb\t2.8e3\n",
        'sep=,\ncell,volume\na,"3,100.5"\nb,"2,800"\n',
    ],
)
def test_volumes_as_people_save_them(saved, text, encoding):
    assert read_volumes(saved(text, encoding)) == [3100.5, 2800]


def test_collisions_as_vectors_or_angles(saved):
    expected = {"angle_deg": [180, 90], "magnitude": [1.5, 2]}
    assert read_collisions(saved("a_x;A y\n−1,5;0\n0;2\n")) == expected
    assert read_collisions(saved("Angle (°),magnitude\n180,1.5\n90,2\n")) == expected
    assert read_collisions(saved("angle_deg\n180\n"))["magnitude"] == [1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size\n3\n", "no header row with the columns volume_um3"),
        ("volume\n", "no data"),
        ("volume\n3,432\n2,100\n", "line 2: .*3,432 is ambiguous"),
        ("volume\n3.432\n2.100\n", "ambiguous"),
        ("volume\n3100.5\n2800,5\n", "line 3: .*not a number"),
        ("cell,volume\na,3100,5\n", "line 2: more fields"),
        ("cell,volume\na,3100\nb,\n", "line 3: .*not a number"),
        ("volume\nnan\n", "not a number"),
        ("volume\n3100\n#DIV/0!\n", "line 3: .*not a number"),
        ("volume\n3100\n#N/A\n", "line 3: .*not a number"),
        ("volume\n3100\n#####\n", "line 3: .*not a number"),
        ("volume\n-4\n", "positive"),
        ("volume,Volume\n1,2\n", "twice"),
        ("cell,volume\na,3100\nTotal,3100\n", "no measurement"),
    ],
)
def test_what_cannot_be_read_is_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_volumes(saved(text))
