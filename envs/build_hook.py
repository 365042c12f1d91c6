"""Put the workflow into the wheel, with the commit that it was built from."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class IncludeWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # an editable install reads the checkout itself
            return
        commit = Path(self.scratch.name, "COMMIT")
        commit.write_text(self.describe())
        for source in ("Snakefile", "config.yaml", "workflow", commit):
            build_data["force_include"][str(source)] = f"cilnoise/pipeline/{Path(source).name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()

    def describe(self) -> str:
        command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
        if not Path(self.root, ".git").exists():
            return "unknown"
        try:
            return subprocess.check_output(command, cwd=self.root, text=True).strip()
        except (OSError, subprocess.CalledProcessError):
            return "unknown"
