"""What was written against release 5665f89 keeps working, and what was stored with it still opens."""

import inspect
import shutil

import pandas as pd
import pytest
from support import CILNOISE, ROOT, SUMMARY, call, jobs_of, row_files

import cilnoise

RELEASED_RUN = ROOT / "tests/data/release-run"
SIGNATURES = {
    "simulate": lambda n_sim=100, *, first=0, master_seed=1, progress=True, **parameters: None,
    "trajectory": lambda realization=0, *, master_seed=1, **parameters: None,
    "summarise": lambda rows: None,
    "load_sweep": lambda name, results_dir="results", *, comparisons=False: None,
    "diffusion_theory": lambda **parameters: None,
}
FIELDS = {
    "Trajectory": ["kymograph", "dtheta", "dtheta_bar", "peaks_at_contact"],
    "DiffusionTheory": ["reactions", "membrane_diffusion", "cytosol_diffusion"],
}
NUMBERED = {"fig0": "123456789", "fig1": "012", "figA": "1", "figC": "1", "figD": "123", "figX": "123456"}
FIGURES = [prefix + digit for prefix, digits in NUMBERED.items() for digit in digits]


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_takes_the_released_arguments(name):
    released, ours = (
        inspect.signature(function).parameters for function in (SIGNATURES[name], getattr(cilnoise, name))
    )
    for argument in released.values():
        assert (ours[argument.name].kind, ours[argument.name].default) == (argument.kind, argument.default)
    assert [name for name in ours if name in released] == list(released)
    for added in (ours[name] for name in ours.keys() - released.keys()):
        assert added.kind == added.KEYWORD_ONLY and added.default is not added.empty


def test_the_released_classes_keep_their_fields_and_parents():
    for name, fields in FIELDS.items():
        taken = list(inspect.signature(getattr(cilnoise, name)).parameters.values())
        assert [field.name for field in taken[: len(fields)]] == fields
        assert all(field.default is not field.empty for field in taken[len(fields) :])
    assert cilnoise.DiffusionTheory(1, 2, 4).total == 7
    errors = ["InputError", "RowsError", "NoStablePeakError"]
    assert all(issubclass(getattr(cilnoise, name), cilnoise.CilnoiseError) for name in errors)
    assert issubclass(cilnoise.InputError, ValueError) and issubclass(cilnoise.ModelWarning, UserWarning)
    assert {*SIGNATURES, *FIELDS, *errors, "CilnoiseError", "ModelWarning", "__version__"} <= set(cilnoise.__all__)


def test_the_released_targets_exist_in_a_short_list(tmp_path):
    listed = call([*CILNOISE, "run", "--list-target-rules"], tmp_path).stdout.splitlines()
    released = {"all", "paper", "beyond", "verification", "study", "claims", "findings", *FIGURES}
    assert released <= {line.split()[0] for line in listed if line} and len(listed) <= 70


def test_a_released_results_folder_runs_again_without_simulating(tmp_path):
    shutil.copytree(RELEASED_RUN, tmp_path, dirs_exist_ok=True)
    rows, released = row_files(tmp_path), pd.read_csv(tmp_path / SUMMARY)
    assert len(cilnoise.load_sweep("mine", tmp_path / "results")) == 6
    # The config that the release saved, which has every key, and the targets that it had for a sweep.
    flags = [
        "--cores",
        2,
        "--configfile",
        shutil.copy(tmp_path / "results/studies/mine.config.yaml", tmp_path / "mine.yaml"),
    ]
    done = call([*CILNOISE, "run", *flags, "--", "summarise_mine", "plot_mine", "page_mine"], tmp_path)
    assert jobs_of(done).keys().isdisjoint({"simulate", "solve"}) and row_files(tmp_path) == rows and len(rows) == 5
    assert (tmp_path / "results/studies/mine.html").is_file()
    ours = pd.read_csv(tmp_path / SUMMARY)
    assert set(released.columns) <= set(ours.columns)
    same = ["cohort", "n", "mean", "sd", "snr", "deterministic", "control_mean", "point"]
    pd.testing.assert_frame_equal(ours[same], released[same])
