"""The real plugin, on a stand-in for SLURM that has no accounting."""

import os
import sys
from pathlib import Path

import pandas as pd
import pytest
from support import ONE_SWEEP, SUMMARY, row_files, workflow, write_config

ONE_JOB = ONE_SWEEP | {"replicates_per_seed": 6, "sweeps": {"mine": {"vary": {"strength": [1]}, "comparisons": False}}}
SITE = {"slurm-init-seconds-before-status-checks": 1, "seconds-between-status-checks": 1}
SITE |= {"max-status-checks-per-second": 10, "default-resources": {"mem_mb_per_cpu": 100}}


@pytest.fixture
def cluster(tmp_path):
    (folder := tmp_path / "cluster").mkdir()
    for name in ("sbatch", "squeue", "scontrol", "sinfo", "srun", "sacct", "scancel"):
        script = Path(__file__).with_name("stand_in.py")
        (folder / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" -IS "{script}" {name} "$@"\n')
        (folder / name).chmod(0o755)
    (folder / "away").touch()
    write_config(tmp_path / "site", SITE, "config.yaml")
    return folder


def submit(cluster, **environment):
    environment |= {"CLUSTER": cluster, "PATH": f"{cluster}{os.pathsep}{os.environ['PATH']}"}
    flags = ["--profile", "slurm", "--profile", "site"]
    return workflow(cluster.parent, ONE_JOB, SUMMARY, flags=flags, check=False, **environment)


def assert_finished(done, cluster, submissions):
    assert done.returncode == 0, done.stdout
    assert pd.read_csv(cluster.parent / SUMMARY).query("cohort == 'all'")["n"].item() == 6
    assert len(list(cluster.glob("*.asked"))) == submissions


def test_a_run_outlasts_an_outage_an_edited_config_and_a_stray_module(cluster):
    (cluster / "away").write_text("sinfo sbatch sbatch" + " squeue" * 6)
    done = submit(cluster, BEFORE="echo 'n_sim: nonsense' > mine.yaml; echo 'raise SystemExit(9)' > random.py")
    assert_finished(done, cluster, 1)
    assert "SLURM does not answer" in done.stdout


def test_a_preempted_job_is_retried_with_more_memory_and_a_forgotten_one_counts_by_its_rows(cluster):
    (cluster / "first").write_text("PREEMPTED")
    done = submit(cluster, FORGETS=1)
    assert_finished(done, cluster, 2)
    assert "ended as PREEMPTED" in done.stdout
    first, retry = sorted(
        int(path.read_text().split("--mem-per-cpu")[1].split()[0]) for path in cluster.glob("*.asked")
    )
    assert retry == 2 * first > 1000


def test_an_outage_that_lasts_ends_the_run_with_the_cause_and_keeps_finished_rows(cluster):
    # The controller goes away for good once the job has written its rows, and before any poll has seen that.
    vanish = f'trap "echo {"squeue " * 500} > {cluster}/away; exit" USR1; rm() {{ kill -USR1 $$; }}'
    done = submit(cluster, BEFORE=vanish, FORGETS=1, CILNOISE_SLURM_PATIENCE=0)
    assert done.returncode != 0 and "Traceback" not in done.stdout
    assert "has not answered for 0 minutes: squeue: error: Unable to contact" in done.stdout.splitlines()[-2]
    assert len(row_files(cluster.parent)) == 1
    (cluster / "away").write_text("")
    assert_finished(submit(cluster), cluster, 1)


def test_a_job_that_can_never_start_ends_the_run_with_the_cause(cluster):
    (cluster / "first").write_text("PENDING|PartitionTimeLimit")
    done = submit(cluster)
    assert done.returncode != 0 and "will never start job" in done.stdout and "PartitionTimeLimit" in done.stdout
