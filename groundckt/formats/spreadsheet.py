"""Waveforms in tables: a spreadsheet's, or an oscilloscope's."""

from pathlib import Path

from groundckt.errors import InputError
from groundckt.formats.numbers import is_number, parse
from groundckt.formats.table import Row, Table, read_rows, table_of
from groundckt.formats.units import key_of, to_si
from groundckt.formats.waveform import Waveforms, in_si
from groundckt.spec import quoted

_TIMES = ("time", "t", "x", "tiempo", "zeit", "temps", "tempo", "second", "seconds")
_COUNTERS = ("n", "no", "index", "sample", "row", "id", "column_1")


def _rigol(rows: list[Row], delimiter: str | None) -> Waveforms:
    """The first column counts samples, and the second row holds the units, the start and the increment."""
    names, units = rows[0][1], rows[1][1]
    table = Table(names[:-2], units[:-2], rows[2:], rows[:2], delimiter)
    start, increment = (parse(cell, ",") if "," in cell else parse(cell, ".") for cell in ("", "", *units)[-2:])
    if start is None or increment is None or len(units) != len(names) or len(names) < 4:
        raise InputError(
            f"line {rows[1][0]} should give each channel's unit, then Start and Increment; export it again"
        )
    channels = (in_si(names[at], units[at], table.numbers(at)) for at in range(1, len(names) - 2))
    return Waveforms(start + table.numbers(0) * increment, tuple(channels))


def _tektronix(rows: list[Row], delimiter: str | None) -> Waveforms:
    """Settings stand in the first two columns, beside the time and the value; each channel has six columns."""
    table = Table([f"column {at + 1}" for at in range(len(rows[0][1]))], [], rows, [], delimiter)
    channels = []
    for first in range(0, len(table.names) - 4, 6):
        settings = dict(zip(table.text(first), table.text(first + 1), strict=True))
        if parse(settings.get("Record Length", ""), table.decimal) not in (None, len(rows)):
            raise InputError(f"is truncated or inconsistent: it has {len(rows)} of {settings['Record Length']} samples")
        channels.append(
            in_si(settings.get("Source", "CH1"), settings.get("Vertical Units", ""), table.numbers(first + 4))
        )
    return Waveforms(table.numbers(3), tuple(channels))


def _plain(table: Table) -> Waveforms:
    """Time is the column in seconds, or the one named so, or the first."""
    timed = [at for at, unit in enumerate(table.units) if (to_si(unit) or ("",))[0] == "s"]
    named = [at for at, name in enumerate(table.names) if key_of(name) in _TIMES]
    if not (timed or named) and table.above and key_of(table.names[0]) in _COUNTERS[:-1]:
        raise InputError(f'its first column, {quoted(table.names[0])}, is not a time; head the time column "time_s"')
    time = ([at for at in named if at in timed] or named or timed or [0])[0]
    channels = [
        in_si(table.names[at], table.units[at], table.numbers(at))
        for at in range(len(table.names))
        if at != time
        and any(map(is_number, table.text(at)))
        and not (at < time and key_of(table.names[at]) in _COUNTERS)
    ]
    return Waveforms(table.quantity(time, "s"), tuple(channels))


def read_spreadsheet(path: Path) -> Waveforms:
    rows, delimiter = read_rows(path)
    first = [key_of(cell) for cell in rows[0][1]] if len(rows) > 2 else []
    if first[-2:] == ["start", "increment"]:
        return _rigol(rows, delimiter)
    if first[:1] == ["record_length"] and len(first) >= 5:
        return _tektronix(rows, delimiter)
    return _plain(table_of(rows, delimiter))
