"""Whatever state the cache is in, a job gets the right code."""

import errno
import fcntl
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from support import CILNOISE, call

import cilnoise
from cilnoise import cache
from cilnoise.model.engines import compilation, deterministic


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path / "cilnoise/code"


@pytest.fixture
def made():
    return []


def ask(made, key="a"):
    def make():
        made.append(key)
        time.sleep(0.05)
        return f"code\nof {key}".encode()

    assert cache.remembered("label", key, make) == f"code\nof {key}".encode()


def entries(folder, pattern="*"):
    return [path for path in folder.glob(pattern) if not path.name.endswith(".lock")]


def test_jobs_that_miss_together_make_it_once(made):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(ask, [made] * 8, "abababab"))
    assert sorted(made) == ["a", "b"]


@pytest.mark.parametrize(
    "damage", [lambda own, _: b"", lambda own, _: own[:-1], lambda own, _: own[:-1] + b"?", lambda _, other: other]
)
def test_a_damaged_or_swapped_entry_is_made_again_and_kept(folder, made, damage):
    ask(made, "a")
    (own,) = entries(folder)
    ask(made, "b")
    (other,) = set(entries(folder)) - {own}
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    ask(made)
    ask(made)
    assert made == ["a", "b", "a"]


def test_a_folder_that_cannot_be_made_is_done_without(folder, made):
    folder.parent.write_text("in the way")
    ask(made)
    ask(made)
    assert made == ["a", "a"]


@pytest.mark.parametrize(
    ("owner", "name", "code", "times"),
    [(Path, "write_bytes", errno.ENOSPC, 2), (Path, "replace", errno.EROFS, 2), (fcntl, "flock", errno.ENOLCK, 1)],
)
def test_a_full_or_read_only_disk_or_one_without_locks(folder, made, monkeypatch, owner, name, code, times):
    def refuse(*_):
        raise OSError(code, "refused")

    monkeypatch.setattr(owner, name, refuse)
    ask(made)
    ask(made)
    assert len(made) == times
    assert len(entries(folder)) == 2 - times


def test_unlike_cpus_keep_their_code_apart(monkeypatch):
    monkeypatch.setattr(deterministic.advance, "_compile", lambda _: repr(compilation.target_cpu()).encode())
    for cpu in [("skylake", "+avx2"), ("skylake", "-avx2"), ("znver3", "+avx2")]:
        monkeypatch.setattr(compilation, "target_cpu", lambda cpu=cpu: cpu)
        assert deterministic.advance._machine_code((), ()) == repr(cpu).encode()


def test_real_jobs_fill_a_cold_cache_together_and_outlast_its_damage(folder, tmp_path):
    def job(name):
        call([*CILNOISE, "simulate", "engine=deterministic", "--replicates", 1, "--out", name], tmp_path)
        return pd.read_parquet(tmp_path / name)

    with ThreadPoolExecutor() as pool:
        rows = list(pool.map(job, "abc"))
    (kernel,) = entries(folder, "deterministic.advance-*")
    whole = kernel.read_bytes()
    kernel.write_bytes(whole[:500] + bytes(len(whole) - 500))
    for found in (*rows, job("d")):
        pd.testing.assert_frame_equal(found, cilnoise.simulate(1, engine="deterministic"), check_exact=True)
