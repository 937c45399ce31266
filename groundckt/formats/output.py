"""Writes files whole or not at all, and keeps users' text inert in them."""

import csv
import io
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from groundckt.constants import Array
from groundckt.errors import InputError, RunError


def inert(text: str) -> str:
    """Text on one line that no spreadsheet takes for a formula, even if it splits the line at semicolons."""
    text = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", text)
    return re.sub(r'(^|;)(?=[\s"]*[-=+@])', r"\1'", text)


def csv_bytes(columns: Iterable[tuple[str, Array]]) -> bytes:
    """A table with one heading row. Empty cells stand for values that do not exist."""
    names, values = zip(*columns, strict=True)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(inert, names))
    if all(column.dtype.kind in "fiub" and np.isfinite(column).all() for column in values):
        pattern = ",".join(["%.12g"] + ["%.10g"] * (len(values) - 1)) + "\n"
        text.writelines(pattern % tuple(row) for row in (np.column_stack(values) + 0.0).tolist())
    else:
        for row in zip(*(column.tolist() for column in values), strict=True):
            writer.writerow(
                inert(cell) if isinstance(cell, str) else "" if cell is None or cell != cell else f"{cell:.12g}"
                for cell in row
            )
    return text.getvalue().encode("utf-8", "replace")


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    """Refuse to write over a file that is being read."""
    existing = [path for path in inputs if os.path.exists(path)]
    for output in outputs:
        if os.path.exists(output) and any(os.path.samefile(output, path) for path in existing):
            raise InputError(f"{output} is an input and would be overwritten; write somewhere else")


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write every file to a staging folder, and only then move them into place, in order."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in files:
            if os.path.lexists(folder / name) and not (folder / name).is_file():
                raise InputError(f"{folder / name} is not an ordinary file; write somewhere else")
        with tempfile.TemporaryDirectory(prefix=".groundckt-", dir=folder) as staging:
            for name, content in files.items():
                Path(staging, name).write_bytes(content)
            for name in files:
                os.replace(Path(staging, name), folder / name)
    except OSError as error:
        raise RunError(f"cannot write in {folder} ({error.strerror}); choose another place") from None
