"""The row format, and rows that are the same wherever they are made."""

import json
import resource
import subprocess

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import BRIEF, CILNOISE, ROOT, call

import cilnoise
from cilnoise.model.engines import ENGINES
from cilnoise.study import row_format, stored

RELEASED = ROOT / "tests/data/format-1"
JOB = [*CILNOISE, "simulate", *(f"{name}={value}" for name, value in BRIEF.items())]


def test_results_of_format_1_open_whole():
    rows = cilnoise.load_sweep("kept", RELEASED)
    assert rows.groupby("engine").size().to_dict() == dict.fromkeys(ENGINES, 2)
    assert set(rows.columns) == set(row_format.SCHEMA.names)


@pytest.mark.parametrize("engine", ENGINES)
def test_this_machine_gives_the_bits_of_the_stored_rows(engine):
    kept = cilnoise.load_sweep("kept", RELEASED).query("engine == @engine").reset_index(drop=True)
    again = cilnoise.simulate(2, **kept.loc[0, [*BRIEF, "engine", "asymmetry_spread"]])
    pd.testing.assert_frame_equal(again, kept, check_exact=True)


def test_a_seed_is_a_block_of_realizations(tmp_path):
    call([*JOB, "--seed", "2", "--replicates", "3", "--master-seed", "7", "--out", "rows.parquet"], tmp_path)
    whole = cilnoise.simulate(9, master_seed=7, **BRIEF)
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "rows.parquet"), whole[6:].reset_index(drop=True))
    assert whole["dtheta_bar"].is_unique
    assert whole["dtheta_bar"][0] != cilnoise.simulate(1, **BRIEF)["dtheta_bar"][0]
    provenance = json.loads(pq.read_schema(tmp_path / "rows.parquet").metadata[b"cilnoise"])
    assert provenance.keys() >= {"format_version", "cilnoise", "commit", "code"}


def test_a_write_that_runs_out_of_room_leaves_the_old_file(tmp_path):
    (tmp_path / "rows.parquet").write_text("old")
    done = subprocess.run(
        [*JOB, "--replicates", "2", "--out", tmp_path / "rows.parquet"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "File too large" in done.stderr and "Traceback" not in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("rows.parquet", "old")]


def rewrite(change=lambda table: table, **provenance):
    def apply(path):
        table, found = row_format.read(path)
        row_format.write(path, change(table), found | provenance)

    return apply


def flip_a_value(path):
    data = bytearray(path.read_bytes())
    data[data.index(pd.read_parquet(path)["dtheta_bar"].to_numpy()[:1].tobytes())] ^= 1
    path.write_bytes(data)


def with_value(name, value):
    return rewrite(lambda table: table.set_column(table.column_names.index(name), name, pa.array([value] * 2)))


@pytest.fixture
def one_file(tmp_path):
    batch = stored.read_manifest(RELEASED, "kept")["points"][0]["batches"]["rows"]
    path = tmp_path / batch["files"][0][0]
    path.parent.mkdir(parents=True)
    path.write_bytes((RELEASED / batch["files"][0][0]).read_bytes())
    return batch, path


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-50]), "truncated or damaged. Delete it"),
        (lambda path: path.write_bytes(b""), "truncated or damaged. Delete it"),
        (flip_a_value, "truncated or damaged. Delete it"),
        (lambda path: pd.DataFrame({"a": [1]}).to_parquet(path), "not written by cilnoise. Delete it"),
        (lambda path: path.unlink(), "missing. Run the workflow"),
        (rewrite(lambda table: table.take([0])), "lacks realization 1. Delete it"),
        (rewrite(lambda table: table.take([0, 1, 1])), "repeats realization 1. Delete it"),
        (with_value("point", "p0"), "another point. Delete it"),
        (with_value("master_seed", 2), "another master seed"),
        (rewrite(code="0"), "another version of the engine"),
        (rewrite(format_version=2), "format 2.* Upgrade"),
    ],
)
def test_bad_rows_are_reported_by_name_with_the_remedy(tmp_path, one_file, damage, message):
    batch, path = one_file
    damage(path)
    with pytest.raises(cilnoise.RowsError, match=message) as caught:
        stored.read_batch(tmp_path, batch)
    assert str(path) in str(caught.value)


def test_a_parameter_that_a_file_predates_reads_as_its_default(one_file):
    _, path = one_file
    rewrite(lambda table: table.drop_columns("hill_exponent"))(path)
    assert row_format.read(path)[0]["hill_exponent"].to_pylist() == [2, 2]
