"""Variables, locale, home folder, signals and stray files change no result."""

import runpy
import signal
import subprocess

import pytest
from support import ONE_SWEEP, ROOT, call, workflow, workflow_command

from cilnoise import surroundings

FILES = ("summary.csv", "cells.parquet", "plot_response.png", "plot_response.pdf")


def test_a_hostile_shell_gives_the_same_files(tmp_path):
    study = ONE_SWEEP | {"results_dir": "résultats"}
    clean, hostile = tmp_path / "clean", tmp_path / "hostile"
    workflow(clean, study, "study")
    command = workflow_command(hostile, study, "study")
    for name in ("random.py", "numpy.py", "csv.py", "platformdirs.py"):
        (hostile / name).write_text("raise SystemExit('a file of the user was imported')")
    (hostile / "matplotlibrc").write_bytes("font.size: 30".encode("utf-16"))
    variables = {
        "HOME": "/dev/null",
        "XDG_CACHE_HOME": "",
        "TMPDIR": tmp_path,
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": hostile,
        "SOURCE_DATE_EPOCH": "yesterday",
        "PYTHONWARNINGS": "error",
        "PYTHONOPTIMIZE": 2,
        "PYTHONIOENCODING": "ascii",
        "PYTHONUTF8": 0,
        "PYTHONCOERCECLOCALE": 0,
        "LC_ALL": "C",
    }
    # As the installed command starts: without the working folder on Python's path.
    done = call([command[0], "-P", *command[1:]], hostile, **variables)
    assert "Traceback" not in done.stdout
    for name in FILES:
        assert len({(folder / "résultats/sweeps/mine" / name).read_bytes() for folder in (clean, hostile)}) == 1, name


def test_a_failure_is_seen_where_the_parent_ignores_its_children(tmp_path):
    (tmp_path / "Snakefile").write_text('rule fail:\n    shell: "exit 3"\n')
    command = workflow_command(tmp_path, {}, flags=["-s", "Snakefile"])
    done = subprocess.run(command, cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    assert done.returncode == 1


@pytest.mark.parametrize(
    ("variables", "files", "cores"),
    [
        ({}, {}, 64),
        ({"SLURM_CPUS_PER_TASK": "4", "SLURM_CPUS_ON_NODE": "48"}, {}, 4),
        ({"SLURM_CPUS_PER_TASK": "1", "SLURM_NTASKS": "32", "SLURM_CPUS_ON_NODE": "16"}, {}, 16),
        ({"SLURM_CPUS_PER_TASK": "many"}, {"a/b/cpu.max": "max 100000"}, 64),
        ({}, {"a/b/cpu.max": "800000 100000", "a/cpu.max": "250000 100000"}, 3),
        ({}, {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"}, 1),
        ({}, {"cpu,cpuacct/cpu.cfs_quota_us": "-1", "cpu,cpuacct/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_usable_cores_respect_a_container_and_slurm(tmp_path, monkeypatch, variables, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr("os.environ", variables)
    listing = {"proc/self/cgroup": "3:cpu,cpuacct:/docker/1\n0::/a/b\n"}
    for name, text in (listing | {f"sys/fs/cgroup/{name}": text for name, text in files.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert surroundings.usable_cores(tmp_path) == cores


@pytest.mark.parametrize(
    ("python", "system", "machine", "version", "cause"),
    [
        ((3, 13), "Linux", "aarch64", "2.28", ""),
        ((3, 11), "Darwin", "arm64", "14.5", ""),
        ((3, 14), "Linux", "x86_64", "2.36", "This Python"),
        ((3, 10), "Linux", "x86_64", "2.36", "This Python"),
        ((3, 12), "Linux", "x86_64", "2.17", "glibc 2.17"),
        ((3, 12), "Darwin", "x86_64", "14.5", "on x86_64"),
        ((3, 12), "Windows", "AMD64", "", "Windows"),
    ],
)
def test_the_installer_names_what_has_no_wheels(monkeypatch, python, system, machine, version, cause):
    obstacle = runpy.run_path(str(ROOT / "run"))["obstacle"]
    answers = {"system": system, "machine": machine, "libc_ver": ("glibc", version), "mac_ver": (version,)}
    with monkeypatch.context() as patched:
        for name, answer in answers.items():
            patched.setattr(f"platform.{name}", lambda answer=answer: answer)
        patched.setattr("sys.version_info", python)
        found = obstacle()
    assert cause in found and bool(found) == bool(cause)
