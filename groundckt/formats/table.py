"""Tables of numbers as people save them: any separator, with title rows, empty rows and units in the headings."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.formats.numbers import decimal_mark, is_number, parse
from groundckt.formats.text import decode, read_bytes
from groundckt.formats.units import key_of, split_heading, to_si
from groundckt.formats.workbook import workbook_cells
from groundckt.notices import warn
from groundckt.spec import quoted

Row = tuple[int, list[str]]
"""A line number and its cells."""

_DELIMITERS = ("\t", ";", "|", ",", None)
_SAMPLE = 300
_SUMMARIES = ("total", "totals", "grand_total", "subtotal", "sum", "mean", "average")


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of text under headings. `above` holds the rows before the data, headings included."""

    names: list[str]
    units: list[str]
    rows: list[Row]
    above: list[Row]
    delimiter: str | None

    @cached_property
    def decimal(self) -> str:
        return decimal_mark((cell for _, cells in self.rows for cell in cells), self.delimiter)

    def text(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def numbers(self, column: int, blank: float | None = None) -> Array:
        """A column's values, with `blank` for its empty cells if they are allowed."""
        cells = self.text(column)
        if self.decimal == "." and not re.search(r"[^-+.0-9eE]", "".join(cells)):
            try:
                if np.isfinite(values := np.array(cells, float)).all():
                    return values
            except ValueError:
                pass  # the slow way below names the cell
        values = np.empty(len(cells))
        for at, cell in enumerate(cells):
            value = parse(cell, self.decimal) if cell else blank
            if value is None or abs(value) == np.inf:
                raise InputError(
                    f"line {self.rows[at][0]}, column {quoted(self.names[column])}: "
                    f"{quoted(cell) if cell else 'an empty cell'} is not a number written with a decimal "
                    f"{'point' if self.decimal == '.' else 'comma'}; correct it, or remove the line"
                )
            values[at] = value
        return values

    def find(self, *keys: str) -> int | None:
        """The column whose name is one of `keys`."""
        found = [at for at, name in enumerate(self.names) if key_of(name) in keys]
        if len(found) > 1:
            raise InputError(f"columns {found[0] + 1} and {found[1] + 1} both give {keys[0]}; remove one")
        return found[0] if found else None

    def quantity(self, column: int, unit: str, blank: float | None = None) -> Array:
        """A column in the SI `unit`, converted from the unit in its heading."""
        stated, name = self.units[column], quoted(self.names[column])
        if not stated:
            warn(f"column {name} states no unit and is read in {unit}")
        base, factor = (to_si(stated) or ("", 0.0)) if stated else (unit, 1.0)
        if base != unit:
            raise InputError(f"column {name} is in {quoted(stated)}, which is no known multiple of {unit}; convert it")
        return self.numbers(column, blank) * factor


def _split(lines: Sequence[str], delimiter: str | None) -> list[list[str]]:
    """The cells of each line. A quoted cell that spans lines goes to the first of them."""
    if delimiter is None:
        return [line.split() for line in lines]
    rows: list[list[str]] = [[] for _ in lines]
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            rows[start], start = [cell.strip() for cell in cells], reader.line_num
    except csv.Error:
        raise InputError(f"line {start + 1}: a quotation mark is never closed; close or remove it") from None
    return rows


def _delimiter(lines: Sequence[str]) -> str | None:
    """The separator that leaves the most numbers and the fewest other cells."""
    sample = [line[:5000] for line in lines if line.strip()][-_SAMPLE:]

    def score(delimiter: str | None) -> float:
        counts = [(sum(map(is_number, row)), sum(map(bool, row))) for row in _split(sample, delimiter) if len(row) > 1]
        return sum(numbers / cells for numbers, cells in counts if numbers > 1)

    scores = [score(delimiter) for delimiter in _DELIMITERS]
    return next(mark for mark, value in zip(_DELIMITERS, scores, strict=True) if value >= 0.7 * max(scores))


def _headings(above: list[Row], numeric: list[int], width: int) -> tuple[list[str], list[str]]:
    """Names and units from the last row or two before the data."""
    rows = [[*cells, *[""] * width][:width] for _, cells in above[-2:]]
    if rows and any(is_number(rows[-1][column]) for column in numeric):
        raise InputError(f"line {above[-1][0]} is neither a heading nor a whole row of numbers; correct or remove it")
    if not rows or sum(bool(rows[-1][column]) for column in numeric) < min(2, len(numeric)):
        return [f"column {at + 1}" for at in range(width)], [""] * width
    units = [cell.strip("()[] ") for cell in rows[-1]]
    units = ["" if unit in ("-", "1") else unit for unit in units]
    known = [not units[column] or to_si(units[column]) is not None for column in numeric]
    has_units = len(rows) == 2 and known[0] and sum(known) >= len(known) / 2 and all(rows[0][at] for at in numeric)
    pairs = [
        split_heading(cell.lstrip("# ") or f"column {at + 1}") for at, cell in enumerate(rows[0 if has_units else -1])
    ]
    if not has_units:
        return [name for name, _ in pairs], [unit for _, unit in pairs]
    for (name, own), unit in zip(pairs, units, strict=True):
        if to_si(own) and to_si(unit) and to_si(own) != to_si(unit):
            raise InputError(f"column {quoted(name)} is headed both {quoted(own)} and {quoted(unit)}; remove one")
    return [name for name, _ in pairs], [unit or own for (_, own), unit in zip(pairs, units, strict=True)]


def table_of(rows: list[Row], delimiter: str | None) -> Table:
    """Find the data and its headings among rows that are not empty."""
    sample = rows[-_SAMPLE:]
    counts = Counter(at for _, cells in sample for at, cell in enumerate(cells) if is_number(cell))
    numeric = sorted(at for at, count in counts.items() if count > 0.5 * max(counts.values()))
    if not numeric:
        raise InputError("holds no table of numbers; check that it is the right file")

    def is_data(cells: list[str]) -> bool:
        filled = [cells[at] for at in numeric if at < len(cells) and cells[at]]
        return len(filled) >= min(2, len(numeric)) and all(map(is_number, filled))

    first = next((at for at, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if first is None:
        raise InputError("has no whole row of numbers; check its separators")
    data = [row for row in rows[first:] if not row[1][0].startswith("#")]
    heading = len(rows[first - 1][1]) if first else 0
    width = max(heading, Counter(len(cells) for _, cells in data).most_common(1)[0][0], numeric[-1] + 1)
    for line, cells in data:
        if len(cells) > width or (len(cells) > heading > 1 and heading <= numeric[-1] and first == 1):
            raise InputError(
                f"line {line} has more cells than the table has columns; is a comma used for decimals too?"
            )
    for line, cells in data[-3:]:
        if any(key_of(cell) in _SUMMARIES for cell in cells):
            raise InputError(f"line {line} sums the others up and is no data; remove it")
    names, units = _headings(rows[:first], numeric, width)
    return Table(names, units, data, rows[:first], delimiter)


def filled(rows: Sequence[list[str]]) -> list[Row]:
    """The rows that hold something, numbered from 1 and without their empty last cells."""
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [(number, cells) for number, cells in enumerate(rows, 1) if cells]


def text_rows(text: str) -> tuple[list[Row], str | None]:
    """The rows of a text table, and its separator."""
    lines = text.split("\n")
    if stated := re.fullmatch(r'"?sep=([;,|\t])"?[;,]*', lines[0].strip(" "), re.IGNORECASE):
        lines[0] = ""
    delimiter = stated[1] if stated else _delimiter(lines)
    return filled(_split(lines, delimiter)), delimiter


def read_rows(path: str | Path, sheet: str | None = None) -> tuple[list[Row], str | None]:
    """The rows of a text file or of a workbook, and their separator."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return filled(workbook_cells(data, sheet)), "\t"
    return text_rows(decode(data))


def read_table(path: str | Path, sheet: str | None = None) -> Table:
    return table_of(*read_rows(path, sheet))
