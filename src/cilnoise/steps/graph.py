"""Which steps are stale. A step is a job that calls a plain function: a table, a figure or a page.

Its fingerprint covers its code, its params and the fingerprints of its inputs. If the stamp beside the results differs,
Snakemake is told to force the job. If not, its inputs are `ancient`. So no date has a say.
"""

import json
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient
from snakemake.iocontainers import InputFiles, Params

from cilnoise import files, sources
from cilnoise.steps import stamps

# This very Python, so that the environment need not be activated. -P keeps the working folder off the import path.
CILNOISE = f"{shlex.quote(sys.executable)} -P -m cilnoise"
_STEP = "{params.cilnoise} _step "


def call(function: str) -> str:
    """The shell command of a rule that calls `cilnoise.<function>`.

    The function gets each named input, output and param as a keyword, and the unnamed outputs as the list `output`.
    """
    return _STEP + function + " 2>&1 <<'CALL' | tee -- {log:q}\n{params.call}\nCALL"


def function_of(rule: Any) -> str:
    """Empty for a rule that does not use `call`."""
    command = rule.shellcmd or ""
    return "cilnoise." + command.removeprefix(_STEP).split()[0] if command.startswith(_STEP) else ""


@dataclass(eq=False)
class Step:
    rule: Any
    results: Path
    wildcards: dict[str, str]
    inputs: Any  # these two are Snakemake's named lists
    outputs: Any
    params: dict[str, Any]
    needs: list["Step"]
    rows: list[str]  # whose paths name all that they depend on
    other_files: list[str]

    @cached_property
    def stamp(self) -> Path:
        return stamps.stamp_of(self.results, (self.outputs or [self.rule.name])[0])

    @property
    def caption(self) -> str:
        return sources.docstring(function_of(self.rule))

    @cached_property
    def fingerprint(self) -> str:
        function = function_of(self.rule)
        content = [
            function,
            sources.fingerprint(function.rpartition(".")[0]),
            # Where the results lie decides nothing.
            {name: value for name, value in self.params.items() if name != "results"},
            [os.path.relpath(path, self.results) for path in self.outputs],
            [need.fingerprint for need in self.needs],
            [path.is_file() and sources.digest(path.read_bytes()) for path in map(Path, self.other_files)],
        ]
        return sources.digest(json.dumps(content, sort_keys=True, default=str))

    @property
    def is_stamped(self) -> bool:
        text = stamps.with_size(self.fingerprint, self.rows)
        return stamps.holds(self.stamp, text) and all(map(os.path.isfile, self.outputs))

    @cached_property
    def is_current(self) -> bool:
        return self.is_stamped and all(need.is_current for need in self.needs) and not self._is_forced()

    def _is_forced(self) -> bool:
        """Whether the user has forced it, or the rows that it reads."""
        dag, paths = self.rule.workflow.dag, [*self.outputs, *self.rows]
        return dag is not None and (
            not dag.forcefiles.isdisjoint(paths) or any(any(map(rule.is_producer, paths)) for rule in dag.forcerules)
        )

    @cached_property
    def lineage(self) -> list["Step"]:
        """All that it is made from, and then itself."""
        return list(dict.fromkeys([*(step for need in self.needs for step in need.lineage), self]))

    @property
    def sweeps(self) -> list[str]:
        """Those that it is made from."""
        return list(dict.fromkeys(step.wildcards["sweep"] for step in self.lineage if "sweep" in step.wildcards))

    def call(self) -> str:
        """What `runner.run` needs, as one line of JSON."""
        outputs = dict(self.outputs.items()) or ({"output": list(self.outputs)} if self.outputs else {})
        content = {
            "inputs": dict(self.inputs.items()),
            "outputs": outputs,
            "params": self.params,
            "stamp": self.stamp,
            "fingerprint": self.fingerprint,
            "rows": self.rows,
            "needs": {need.outputs[0]: [need.stamp, need.fingerprint] for need in self.needs},
        }
        return json.dumps(content, default=str)


class Steps:
    def __init__(self, workflow: Any, results: Path) -> None:
        self.workflow, self.results = workflow, results
        self._known: dict[tuple[str, frozenset[tuple[str, str]]], Step] = {}

    @cached_property
    def _rules(self) -> list[Any]:
        return [rule for rule in self.workflow.rules if function_of(rule)]

    def of(self, rule: Any, wildcards: Mapping[str, str]) -> Step:
        key = (rule.name, frozenset(wildcards.items()))
        if key not in self._known:
            self._known[key] = self._work_out(getattr(rule, "as_written", rule), dict(wildcards.items()))
        return self._known[key]

    def _work_out(self, rule: Any, wildcards: dict[str, str]) -> Step:
        inputs, outputs = rule.expand_input(wildcards)[0], rule.expand_output(wildcards)[0]
        params = dict(rule.expand_params(wildcards, inputs, outputs, None)[0].items())
        store = str(self.results / "rows") + os.sep
        makers = {str(path): self.maker(path) for path in inputs if not path.startswith(store)}
        needs = [step for step in dict.fromkeys(makers.values()) if step]
        rows = [str(path) for path in inputs if path.startswith(store)]
        other_files = [path for path, step in makers.items() if not step]
        return Step(rule, self.results, wildcards, inputs, outputs, params, needs, rows, other_files)

    def maker(self, path: str) -> Step | None:
        rule = next((rule for rule in self._rules if rule.is_producer(path)), None)
        return rule and self.of(rule, rule.get_wildcards(path))

    def are_current(self, paths: list[str]) -> bool:
        return all(map(os.path.isfile, paths)) and all((step := self.maker(path)) and step.is_current for path in paths)

    def adopt(self, rules: Iterable[Any], when_planning: Callable[[], None]) -> None:
        """Give each rule that uses `call` what all of them have alike."""
        for rule in filter(function_of, rules):
            self._adopt(rule, when_planning)

    def _adopt(self, rule: Any, when_planning: Callable[[], None]) -> None:
        def inputs(wildcards: Mapping[str, str]) -> list[str]:
            when_planning()
            step = self.of(rule, wildcards)
            paths = list(map(str, step.inputs))
            if step.is_current:
                return ancient(paths)
            self.workflow.dag.forcefiles.update(step.outputs)
            if not self.workflow.dryrun:
                # Snakemake fails a job, and deletes its outputs, if an input is dated ahead of the clock.
                files.undo_future_dates(paths)
            return paths

        rule.as_written = copy(rule)
        rule._input, rule._params = InputFiles(), Params()
        rule.set_input(inputs)
        # Snakemake keeps no record of a param that takes `output`, and so never reruns for it.
        rule.set_params(
            cilnoise=lambda wildcards, output: CILNOISE,
            call=lambda wildcards, output: self.of(rule, wildcards).call(),
            caption=lambda wildcards, output: self.of(rule, wildcards).caption,
        )
        wildcards = sorted(rule.wildcard_names)
        rule.log_modifier = self.workflow.modifier.path_modifier
        rule.set_log(self.results / "logs" / ("_".join([rule.name, *(f"{{{name}}}" for name in wildcards)]) + ".log"))
        title = (rule.docstring or "").replace("{", "{{").replace("}", "}}")
        rule.message = " ".join([rule.name, *(f"{{wildcards.{name}}}" for name in wildcards)]) + f": {title}"
        self.workflow.localrules(rule.name)
