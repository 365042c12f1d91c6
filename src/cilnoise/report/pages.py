"""The report on the paper, and the page of a user's study. Both are plain files that need no network."""

import csv
import platform
from collections import Counter
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import yaml

from cilnoise.installation import commit
from cilnoise.report import formatting
from cilnoise.study.products import Task
from cilnoise.version import __version__

_PACKAGES = ("numpy", "numba", "pandas", "pyarrow", "scipy", "matplotlib", "snakemake")
_VERDICTS = ("differs", "inconclusive", "agrees", "not testable")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as handle:
        return list(csv.DictReader(handle))


def _render(task: Task, template: str, stem: str, **content: Any) -> None:
    config = task.settings["config"]
    config_text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cilnoise.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["measured"] = formatting.measured
    versions = {"cilnoise": __version__, "commit": commit(), "Python": platform.python_version()}
    page = environment.get_template(template).render(
        config=config,
        config_text=config_text,
        config_file=f"{stem}.config.yaml",
        versions=versions | {name: metadata.version(name) for name in _PACKAGES},
        parameters={name: formatting.parameters_of(s, config["parameters"]) for name, s in config["sweeps"].items()},
        **content,
    )
    task.output(f"{stem}.html").write_text(page, encoding="utf-8")
    task.output(f"{stem}.config.yaml").write_text(config_text, encoding="utf-8")


def paper(task: Task) -> None:
    tables, figures = task.results / "tables", task.settings["figures"]
    claims = _rows(tables / "claims.csv")
    counts = Counter(claim["verdict"] for claim in claims)
    by_size = task.sweep_file("paper_copy_number", "summary.csv")
    _render(
        task,
        "paper.html",
        "index",
        claims=claims,
        counts={verdict: counts[verdict] for verdict in _VERDICTS},
        figures=figures,
        labels={figure["key"]: figure["label"] for figure in figures},
        cohorts=_rows(by_size) if "paper_copy_number" in task.settings["config"]["sweeps"] else [],
        findings=_rows(tables / "findings.csv") if task.settings["beyond"] else [],
    )


def study(task: Task) -> None:
    sweeps = []
    for name, files in task.settings["files"].items():
        rows = _rows(task.sweep_file(name, "summary.csv"))
        free = _rows(task.sweep_file(name, "diffusion.csv")) if f"sweeps/{name}/diffusion.csv" in files else []
        sweeps.append(
            {
                "name": name,
                "files": files,
                "varied": list(task.settings["config"]["sweeps"][name].get("vary", {})),
                "rows": rows,
                "diffusion": {(row["entry"], row["cohort"]): row for row in free},
                "doubts": [row for row in rows if row["note"] and row["cohort"] == "all"],
            }
        )
    _render(task, "study.html", task.settings["title"], title=task.settings["title"], sweeps=sweeps)
