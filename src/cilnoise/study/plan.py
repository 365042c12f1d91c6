"""From a config to everything that can be built: the simulation jobs, and the products of each target."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cilnoise.errors import InputError
from cilnoise.installation import WORKFLOW
from cilnoise.model import checks
from cilnoise.model.parameters import Point
from cilnoise.sources import PACKAGE
from cilnoise.study.catalogue import BEYOND_FIGURES, PAPER_FIGURES, FigureEntry
from cilnoise.study.config import Config
from cilnoise.study.jobs import Batches, Job
from cilnoise.study.products import Product, digest
from cilnoise.study.sweeps import Sweep
from cilnoise.study.table_catalogue import TableEntry, table_entries

TARGETS = ("all", "paper", "study", "beyond", "verification")


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self._batches = Batches(config)
        self.summaries = {name: self._summary(sweep) for name, sweep in config.sweeps.items()}
        self.kymographs = {
            name: self._kymographs(name)
            for figure in PAPER_FIGURES
            for name in figure.kymographs
            if name in config.sweeps
        }
        self.tables: dict[str, Product] = {}
        for table in table_entries(config):
            self.tables[table.name] = self._table(table)
        self.figures = {
            entry: self._figure(entry)
            for entry in (*PAPER_FIGURES, *BEYOND_FIGURES)
            if {*entry.sweeps, *entry.kymographs} <= config.sweeps.keys()
        }
        self.plots = {name: self._plots(sweep) for name, sweep in config.sweeps.items()}
        self.study_page = self._study_page()
        self._beyond = [product for entry, product in self.figures.items() if entry in BEYOND_FIGURES]
        self._beyond.append(self.tables["findings"])
        self._reports = {with_beyond: self._report(with_beyond) for with_beyond in (False, True)}

    def report(self, targets: Collection[str]) -> Product:
        """Once built, our own section stays in the report for as long as it is current."""
        try:
            return self._reports["beyond" in targets or all(product.is_current for product in self._beyond)]
        except InputError:  # the config no longer suits its sweeps
            return self._reports[False]

    def _goals(self, target: str) -> list[Product]:
        if target == "verification":
            return [self.tables["verification_table"]]
        study = [self.study_page] if self.config.own_sweeps and target in ("all", "study") else []
        if target == "study" and not study:
            raise InputError("there is no sweep of yours. Define one in a file, and pass it with --configfile.")
        return study if target == "study" else [self.report([target]), *study]

    def points(self) -> dict[str, Point]:
        """Every point that a job may be asked to simulate, by its id."""
        found = [point for sweep in self.config.sweeps.values() for point in sweep.simulated_points()]
        return {point.id: point for point in found}

    def products_of(self, target: str) -> list[Product]:
        return list(dict.fromkeys(found for product in self._goals(target) for found in product.lineage()))

    def jobs_of(self, target: str) -> list[Job]:
        paths = dict.fromkeys(path for product in self.products_of(target) for path in product.rows)
        return [self._batches.jobs[path] for path in paths]

    def cautions(self, targets: Collection[str]) -> list[str]:
        """Warnings about the sweeps that these targets may run. The user's own always count."""
        products = {product for target in targets if target in TARGETS for product in self.products_of(target)}
        found = (
            f"sweep '{name}': {caution}"
            for name, sweep in self.config.sweeps.items()
            if self.summaries[name] in products or name in self.config.own_sweeps
            for point in sweep.points
            for caution in checks.cautions(point)
        )
        return list(dict.fromkeys(found))

    def _product(
        self,
        name: str,
        action: str,
        outputs: Iterable[str],
        settings: dict[str, Any] | Callable[[], dict[str, Any]],
        needs: Sequence[Product] = (),
    ) -> Product:
        specify = settings if callable(settings) else settings.copy
        return Product(name, f"cilnoise.{action}", self.config.results_dir, list(outputs), needs, specify)

    def _manifest(self, sweep: Sweep) -> dict[str, Any]:
        def request(point: Point) -> dict[str, Any]:
            cells, starts = sweep.cells(self.config.n_sim), self.config.deterministic_starts
            batches = {
                role: self._batches.request(simulated, starts if role == "deterministic" else cells)
                for role, simulated in sweep.roles(point).items()
            }
            return {"parameters": point.changes(), "batches": batches}

        sweep.validate()
        return {"name": sweep.name, "varied": list(sweep.vary), "points": list(map(request, sweep.points))}

    def _summary(self, sweep: Sweep) -> Product:
        names = ["summary.csv", "sweep.json", "cells.parquet", "distributions.csv", "traces.csv"]
        if any(point.is_free for point in sweep.points):
            names += ["diffusion.csv", "msd.csv"]
        if any(point.canonical.cells_per_contact > 1 for point in sweep.points):
            names += ["variance.csv"]
        outputs = (f"sweeps/{sweep.name}/{name}" for name in names)
        return self._product(
            f"summarise_{sweep.name}", "analysis.sweep_tables:build", outputs, lambda: self._manifest(sweep)
        )

    def _kymographs(self, name: str) -> Product:
        sweep = replace(self.config.sweeps[name], comparisons=False)
        outputs = (f"sweeps/{name}/{file}" for file in ("kymographs.parquet", "kymograph_cells.csv"))
        return self._product(f"replay_{name}", "analysis.replay:build", outputs, lambda: self._manifest(sweep))

    def _table(self, entry: TableEntry) -> Product:
        present = [sweep for sweep in entry.sweeps if sweep in self.summaries]
        return self._product(
            entry.name,
            f"analysis.{entry.action}",
            (f"tables/{file}.csv" for file in entry.files or [entry.name]),
            settings={"sweeps": present, **entry.settings},
            needs=[*(self.summaries[sweep] for sweep in present), *(self.tables[table] for table in entry.tables)],
        )

    def _figure(self, entry: FigureEntry) -> Product:
        needs = [self.summaries[name] for name in entry.sweeps] + [self.tables[name] for name in entry.tables]
        return self._product(
            entry.key,
            f"figures.{entry.module}:{entry.key}",
            (entry.stem + ending for ending in (".pdf", ".png", ".parquet" if entry.kymographs else ".csv")),
            settings={
                "cohort": self.config.cohort,
                "sweeps": entry.sweeps,
                "kymographs": entry.kymographs,
                "varied": {name: list(self.config.sweeps[name].vary) for name in entry.sweeps + entry.kymographs},
            },
            needs=needs + [self.kymographs[name] for name in entry.kymographs],
        )

    def _plots(self, sweep: Sweep) -> Product:
        summary = self.summaries[sweep.name]
        # The first varied parameter is the horizontal axis. A line for each setting of the rest, or a map, or both.
        lines = math.prod(len(values) for values in list(sweep.vary.values())[1:])
        suitable = {"response": lines <= 7, "map": lines >= 3, "distributions": True}
        subjects = [name for name, suits in suitable.items() if suits]
        subjects += [name for name in ("diffusion", "variance") if f"sweeps/{sweep.name}/{name}.csv" in summary.outputs]
        return self._product(
            f"plot_{sweep.name}",
            "figures.sweep_plots:draw",
            (f"sweeps/{sweep.name}/plot_{s}{ending}" for s in subjects for ending in (".pdf", ".png", ".csv")),
            settings={
                "cohort": self.config.cohort,
                "sweeps": [sweep.name],
                "varied": {sweep.name: list(sweep.vary)},
                "subjects": subjects,
            },
            needs=[summary],
        )

    def _page(self, name: str, stem: str, action: str, needs: list[Product], **settings: Any) -> Product:
        lineage = {found for need in needs for found in need.lineage()}
        sweeps = [s for s in self.config.sweeps if lineage & {self.summaries[s], self.kymographs.get(s)}]
        templates = sorted((PACKAGE / "report" / "templates").iterdir())
        settings["config"] = self.config.resolved(sweeps)
        settings["templates"] = digest(b"".join(map(Path.read_bytes, templates)))
        outputs = [f"{stem}.html", f"{stem}.config.yaml"]
        return self._product(name, f"report.pages:{action}", outputs, settings=settings, needs=needs)

    def _report(self, with_beyond: bool) -> Product:
        entries = [entry for entry in self.figures if with_beyond or entry in PAPER_FIGURES]
        tables = [self.tables[name] for name in (["claims", "findings"] if with_beyond else ["claims"])]
        figures = [
            {
                "key": entry.key,
                "label": entry.label,
                "title": entry.title,
                "caption": caption_file(entry).read_text(encoding="utf-8"),
                "files": self.figures[entry].outputs,
                "sweeps": entry.sweeps + entry.kymographs,
                "ours": entry in BEYOND_FIGURES,
            }
            for entry in entries
        ]
        needs = tables + [self.figures[entry] for entry in entries]
        return self._page("index_page", "index", "paper", needs, figures=figures, beyond=with_beyond)

    def _study_page(self) -> Product:
        own, name = self.config.own_sweeps, self.config.name
        files = {sweep: [*self.summaries[sweep].outputs, *self.plots[sweep].outputs] for sweep in own}
        needs = [product[sweep] for sweep in own for product in (self.summaries, self.plots)]
        return self._page(f"page_{name}", f"studies/{name}", "study", needs, title=name, files=files)


def caption_file(entry: FigureEntry) -> Path:
    return WORKFLOW / "report" / f"{entry.key}.rst"
