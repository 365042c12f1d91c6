"""Every figure of docs/performance.md, measured side by side in one run: ./run python benchmarks/run.py

It takes about 20 minutes on two cores, most of it for the whole paper. Run nothing else meanwhile.
"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import engines
import kernel_profile
import peers
import tenfold
import whole_paper
from llvmlite import binding
from timing import Baseline

SECTIONS = ("cell", "scaling", "profile", "peers", "tenfold", "paper")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--cores", type=int, default=os.cpu_count(), help="for the whole paper")
    parser.add_argument("--paper-folder", type=Path, help="run the paper here and keep it; must have no results yet")
    arguments = parser.parse_args()
    print(f"{binding.get_host_cpu_name()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    baseline = Baseline()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        sections = {
            "cell": lambda: engines.one_cell(baseline),
            "scaling": lambda: engines.scaling(scratch),
            "profile": kernel_profile.report,
            "peers": lambda: peers.report(baseline),
            "tenfold": lambda: tenfold.report(scratch),
            "paper": lambda: whole_paper.report(baseline, arguments.paper_folder or scratch, scratch, arguments.cores),
        }
        for name in arguments.only:
            print(f"\n## {name}", flush=True)
            sections[name]()


if __name__ == "__main__":
    main()
