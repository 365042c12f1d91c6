"""The docs' examples, run as they are written."""

import re
from pathlib import Path

import pandas as pd
import pytest
from cilnoise.study.plan import Plan
from support import BRIEF, ONE_SWEEP, ROOT, copy_of_code, workflow

from cilnoise.study import config

PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link


def test_every_study_in_the_docs_can_be_planned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    studies = [text for page in PAGES for text in blocks(page, "yaml") if "sweeps:" in text]
    assert len(studies) >= 3
    for text in studies:
        Path("mine.yaml").write_text(text, encoding="utf-8")
        assert Plan(config.load([Path("mine.yaml")])).jobs_of("study")


def test_the_python_page_runs(tmp_path, monkeypatch):
    brief_tour = ONE_SWEEP | {"n_sim": 4, "sweeps": {"tour_strength": {"vary": {"strength": [1]}}}}
    workflow(tmp_path, brief_tour, "results/sweeps/tour_strength/summary.csv")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(ROOT / "docs/python.md", "python")), names)
    assert (names["summary"].query("strength == 1")["snr"] > 1).all()
    assert set(names["with_controls"]["role"]) == {"rows", "control", "deterministic"}


def apply_diff(code, diff):
    header, *lines = diff.splitlines()
    path = code / header.removeprefix("--- ")
    old, new = ("".join(line[1:] + "\n" for line in lines if line[0] in marks) for marks in (" -", " +"))
    text = path.read_text(encoding="utf-8") if old else ""
    assert text.count(old) == 1, diff
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_how_tos_add_a_parameter_a_profile_and_a_figure(tmp_path):
    environment = copy_of_code(tmp_path / "code")
    for diff in blocks(ROOT / "docs/extending.md", "diff"):
        apply_diff(tmp_path / "code", diff)
    parameters = BRIEF | {"engine": "deterministic", "profile": "tailed"}  # the quickest to compile
    sweeps = {"paper_strength": {"vary": {"falloff": [0.5, 8]}, "comparisons": False}}
    workflow(tmp_path, {"n_sim": 5, "parameters": parameters, "sweeps": sweeps}, "figX7", **environment)
    long_tail, short_tail = pd.read_csv(tmp_path / "results/sweeps/paper_strength/summary.csv")["mean"][::2]
    assert abs(long_tail - short_tail) > 0.01
    assert len(pd.read_csv(tmp_path / "results/figures/figX7_spread.csv")) == 2
