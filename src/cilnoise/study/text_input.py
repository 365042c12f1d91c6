"""Text files as people and their editors save them."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from cilnoise.errors import InputError

MAX_INPUT_BYTES = 50_000_000
MAX_LINE = 1_000_000
# UTF-32's mark begins like UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4:  # UTF-16 without a mark
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def _decodes(handle: TextIO) -> bool:
    handle.seek(0)
    try:
        while chunk := handle.read(MAX_LINE):
            if "\0" in chunk:
                raise InputError(
                    f"{handle.name} is not a text file. Save it as UTF-8 text; from a spreadsheet, as CSV."
                )
    except UnicodeError:
        return False
    finally:
        handle.seek(0)
    return True


def _seekable(path: Path, max_bytes: int) -> Any:
    if path.is_file():
        return path.open("rb")
    with path.open("rb") as pipe:
        copy = io.BytesIO(pipe.read(min(max_bytes, MAX_INPUT_BYTES) + 1))
    copy.name = str(path)
    return copy


@contextmanager
def open_text(path: Path, max_bytes: int = MAX_INPUT_BYTES) -> Iterator[TextIO]:
    """With plain newlines. Keys and numbers are ASCII, so a legacy code page can only garble comments and labels."""
    try:
        raw = _seekable(path, max_bytes)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
    with raw:
        encoding = _marked_encoding(raw.read(200))
        limit = min(max_bytes, MAX_INPUT_BYTES) if isinstance(raw, io.BytesIO) else max_bytes
        if raw.seek(0, io.SEEK_END) > limit:
            raise InputError(f"{path} is larger than {limit // 10**6} MB.")
        if not _decodes(handle := io.TextIOWrapper(raw, encoding)):
            _decodes(handle := io.TextIOWrapper(handle.detach(), "cp1252", "replace"))
        yield handle


def lines_of(handle: TextIO) -> Iterator[str]:
    """From the start of the file, without holding more than a line of it."""
    handle.seek(0)
    while line := handle.readline(MAX_LINE):
        if len(line) == MAX_LINE:
            raise InputError(f"{handle.name} has a line of over {MAX_LINE} characters, so it is no table.")
        yield line.removesuffix("\x1a")


def read_text(path: Path) -> str:
    with open_text(path) as handle:
        return handle.read().removesuffix("\x1a")
