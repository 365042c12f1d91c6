"""`cilnoise _verdict`: fail if the verification table holds a failed comparison."""

import csv
from argparse import Namespace

from cilnoise.errors import CilnoiseError


def run(arguments: Namespace) -> None:
    with arguments.table.open(encoding="utf-8") as handle:
        rows = list(csv.DictReader(handle))
    failed = [f"{row['observable']} at {row['case']} ({row['against']})" for row in rows if row["verdict"] == "differs"]
    passed = sum(row["verdict"] == "agrees" for row in rows)
    if failed or not passed:
        raise CilnoiseError(f"verification failed: {'; '.join(failed) or 'too few cells'}. See {arguments.table}.")
    print(f"Verification passed: {passed} of {len(rows)} comparisons agree and none differs. See {arguments.table}.")
