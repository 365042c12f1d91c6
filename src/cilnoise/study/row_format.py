"""The parquet format of simulation rows: one row a cell. docs/outputs.md describes it."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from cilnoise import files
from cilnoise.errors import RowsError
from cilnoise.model.parameters import DRAWABLE, PARAMETERS

FORMAT_VERSION = 1
_METADATA_KEY = b"cilnoise"
_TYPES = {int: pa.int64(), float: pa.float64(), str: pa.string()}

SCHEMA = pa.schema(
    [
        ("point", pa.string()),
        ("master_seed", pa.int64()),
        ("realization", pa.int64()),
        ("dtheta_bar", pa.float64()),
        ("peaks_at_contact", pa.int64()),
        ("peaks_after", pa.int64()),
        ("dtheta_release", pa.float64()),
        ("centre_at_contact", pa.float64()),
        ("bound_fraction", pa.float64()),
        ("membrane_order", pa.float64()),
        ("cytosol_order", pa.float64()),
        ("dtheta", pa.list_(pa.float32())),
        ("dtheta_interval", pa.float64()),
        ("contact", pa.int64()),
        *((f"contact_{name}", pa.float64()) for name in DRAWABLE),
        *((name, _TYPES[type(parameter.default)]) for name, parameter in PARAMETERS.items()),
    ]
)


def to_table(rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    return pa.Table.from_pydict({name: [row[name] for row in rows] for name in SCHEMA.names}, schema=SCHEMA)


def write(path: Path, table: pa.Table, provenance: Mapping[str, Any]) -> None:
    metadata = {_METADATA_KEY: json.dumps({"format_version": FORMAT_VERSION, **provenance})}
    with files.atomic(path) as temporary, temporary.open("wb") as handle:
        pq.write_table(table.replace_schema_metadata(metadata), handle, write_page_checksum=True)


def damaged(path: Path, problem: str) -> RowsError:
    return RowsError(f"{path} {problem}. Delete it and run the same command again: only that job is redone.")


def read(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """A file's rows in today's schema, and its provenance."""
    if not path.is_file():
        raise RowsError(f"{path} is missing. Run the workflow again to simulate it.")
    try:
        with path.open("rb") as handle:
            file = pq.ParquetFile(handle, page_checksum_verification=True)
            provenance = json.loads(file.schema_arrow.metadata[_METADATA_KEY])
            if provenance["format_version"] > FORMAT_VERSION:
                raise RowsError(
                    f"{path} has row format {provenance['format_version']}, and this cilnoise reads up to "
                    f"{FORMAT_VERSION}. Upgrade cilnoise, or use another results_dir."
                )
            table = file.read(use_threads=False)
        # A parameter that is newer than the file had its default there.
        for name in PARAMETERS.keys() - set(table.column_names):
            table = table.append_column(name, pa.repeat(PARAMETERS[name].default, table.num_rows))
        table = table.select(SCHEMA.names).cast(SCHEMA)
    except (KeyError, TypeError, json.JSONDecodeError):
        raise damaged(path, "was not written by cilnoise") from None
    except (pa.ArrowException, OSError):
        raise damaged(path, "is truncated or damaged") from None
    if any(column.null_count for column in table.columns):
        raise damaged(path, "has empty values")
    return table, provenance
