"""Let a run outlast a cluster's hiccups, or end it with the cause.

The SLURM plugin has no setting for a job that the queue has forgotten, a preempted one, or a submission during an
outage. So for the length of a run, its commands go through `relay`, which leaves notes in a folder for `_watch`.
"""

import atexit
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from cilnoise import files
from cilnoise.model import values

_COMMANDS = ("sbatch", "sinfo", "sshare", "squeue", "sacct")
_NO_CONTACT = re.compile(
    "unable to contact|timed out|connection re|zero bytes|endpoint|standby|temporarily", re.IGNORECASE
)
# States that the plugin would take for "still running".
_ENDED = {"PREEMPTED": "CANCELLED", "NODE_FAIL": "FAILED", "LAUNCH_FAILED": "FAILED", "SPECIAL_EXIT": "FAILED"}
_NEVER_STARTS = re.compile(r"Partition(Time|Node)Limit|PartitionConfig|BadConstraints|Invalid|PerJob|requeued.held")
_POLL_SECONDS = 45  # the plugin gives up on a poll after 60


def _until_answered(notes: Path, command: list[str], is_poll: bool) -> subprocess.CompletedProcess[str]:
    """A poll returns in time whatever happens. Any other command is repeated until the run stops."""
    deadline, script = time.monotonic() + _POLL_SECONDS, sys.stdin.read() if "/dev/stdin" in command else ""
    while not (notes / "stop").exists():
        limit = deadline - time.monotonic() if is_poll else 120
        try:
            done = subprocess.run(
                command, input=script, capture_output=True, text=True, errors="replace", timeout=limit
            )
        except subprocess.TimeoutExpired:
            done = subprocess.CompletedProcess(command, 1, "", f"{command[0]} timed out")
        if done.returncode == 0 or not (is_poll or _NO_CONTACT.search(done.stderr)):
            (notes / "away").unlink(missing_ok=True)
            return done
        files.write_text(notes / "away", done.stderr.strip()[-300:] or f"{command[0]} failed")
        if is_poll and time.monotonic() + 5 > deadline:
            return done
        time.sleep(2)
    return subprocess.CompletedProcess(command, 1, "", "the run is stopping")


def _poll(notes: Path, run_name: str) -> dict[str, str]:
    """Each job's state. A job that is left out counts as running, so an outage gives none."""
    submitted = dict(path.name.partition(";")[::2] for path in notes.glob("[0-9]*"))  # before asking, not after
    clusters = [f"--clusters={','.join(names)}"] if (names := set(submitted.values()) - {""}) else []
    query = ["squeue", "--format=%i|%T|%r", "--states=all", "--noheader", "--name", run_name, *clusters]
    if (done := _until_answered(notes, query, is_poll=True)).returncode:
        return {}
    states = dict.fromkeys(submitted, "UNKNOWN")  # forgotten: Snakemake then goes by whether the rows are there
    for line in filter(lambda line: "|" in line, done.stdout.splitlines()):
        job, state, reason = [*map(str.strip, line.split("|")), ""][:3]
        states[job] = _ENDED.get(state, state)
        if state in _ENDED and not (notes / f"note-{job}").exists():
            files.write_text(notes / f"note-{job}", f"SLURM job {job} ended as {state}.")
        if state == "PENDING" and _NEVER_STARTS.search(reason):
            files.write_text(notes / "stop", f"SLURM will never start job {job}: {reason}.")
    return states


def relay(folder: str, command: list[str]) -> int:
    notes = Path(folder)
    os.environ["PATH"] = os.pathsep.join(part for part in os.environ["PATH"].split(os.pathsep) if part != folder)
    if command[0] in ("squeue", "sacct"):
        if not {"--format=%i|%T", "--format=JobIdRaw,State"} & set(command) or "--name" not in command:
            os.execvp(command[0], command)
        # Both are answered from squeue, since sacct needs accounting, and can miss a cancelled job.
        for job, state in _poll(notes, command[command.index("--name") + 1]).items():
            print(f"{job}|{state}")
        return 0
    done = _until_answered(notes, command, is_poll=False)
    if command[0] == "sbatch" and (submitted := re.search(r"^\d+(;[\w.-]+)?$", done.stdout, re.MULTILINE)):
        (notes / submitted[0]).touch()
    sys.stdout.write(done.stdout)
    sys.stderr.write(done.stderr)
    return done.returncode


def _watch(notes: Path, patience: float) -> None:
    from snakemake.logging import logger

    since = 0.0  # when the present outage began
    told: set[Path] = set()
    while not (notes / "stop").exists():
        time.sleep(0.5)
        for note in set(notes.glob("note-*")) - told:
            logger.warning(note.read_text())
            told.add(note)
        try:
            cause = (notes / "away").read_text()
        except FileNotFoundError:
            since = 0.0
            continue
        if not since:
            since = time.monotonic()
            logger.warning(f"SLURM does not answer: {cause}\nWaiting for up to {patience:g} minutes.")
        elif time.monotonic() - since > 60 * patience:
            files.write_text(notes / "stop", f"SLURM has not answered for {patience:g} minutes: {cause}")
    if (notes / "stop").read_text():
        os.kill(os.getpid(), signal.SIGUSR1)


def _finish(notes: Path) -> None:
    with suppress(FileNotFoundError):
        if cause := (notes / "stop").read_text():
            print(f"cilnoise: {cause}\nFinished jobs are kept. The same command carries on from here.", file=sys.stderr)
    shutil.rmtree(notes, ignore_errors=True)


def interrupt(*_: object) -> None:
    """Stop as after Ctrl-C: Snakemake cancels its jobs and unlocks the folder."""
    for notes in _GUARDED:
        (notes / "stop").touch()  # or the submissions that are still to come would each wait for the controller
    raise KeyboardInterrupt


_GUARDED: list[Path] = []


def guard(workflow: Any) -> None:
    if _GUARDED:  # by another use of our Snakefile as a module
        return
    patience = values.count("CILNOISE_SLURM_PATIENCE", os.environ.get("CILNOISE_SLURM_PATIENCE", 30), 0, 10**6)
    Path(".snakemake", "cilnoise").mkdir(parents=True, exist_ok=True)
    # Relative, since a colon in the working folder's path would split it within PATH.
    folder = os.path.relpath(tempfile.mkdtemp(prefix="slurm-", dir=".snakemake/cilnoise"))
    _GUARDED.append(notes := Path(folder).absolute())
    for name in filter(shutil.which, _COMMANDS):
        words = shlex.join([sys.executable, "-P", "-m", "cilnoise", "_slurm", folder, name])
        (notes / name).write_text(f'#!/bin/sh\nexec {words} "$@"\n')
        (notes / name).chmod(0o700)
    os.environ["PATH"] = folder + os.pathsep + os.environ["PATH"]

    workflow.execution_settings.keep_incomplete = True  # or stopping would delete rows that no poll has reported yet
    for rule in workflow.rules:
        # A site's default would take the place of our estimate, which doubles with each retry.
        is_default = "mem_mb_per_cpu" not in workflow.resource_settings._parsed_overwrite_resources.get(rule.name, {})
        if "{params.cilnoise} simulate" in (rule.shellcmd or "") and "mem_mb_per_cpu" in rule.resources and is_default:
            rule.resources["mem_mb_per_cpu"] = rule.resources["mem_mb"]._value

    signal.signal(signal.SIGUSR1, interrupt)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    threading.Thread(target=_watch, args=(notes, patience), daemon=True).start()
    atexit.register(_finish, notes)
