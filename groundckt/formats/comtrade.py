"""Reads COMTRADE records (IEEE C37.111 of 1991, 1999 and 2013)."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from groundckt.constants import Array
from groundckt.errors import InputError, located
from groundckt.formats.text import decode, read_bytes, sibling
from groundckt.formats.waveform import Channel, Waveforms, in_si
from groundckt.notices import warn
from groundckt.spec import quoted

_BINARY = {"BINARY": "<i2", "BINARY32": "<i4", "FLOAT32": "<f4"}
_SECTION = re.compile(rb"--- *file type: *(\w+)[ A-Za-z0-9]*(?:: *(\d{1,12}))? *---[ \t]*\r?\n", re.IGNORECASE)


class _Analog(NamedTuple):
    name: str
    unit: str
    gain: float
    offset: float
    least: float
    most: float
    to_primary: float


class _Layout(NamedTuple):
    analogs: list[_Analog]
    statuses: list[str]
    rates: list[tuple[float, int]]
    form: str
    tick_s: float


def _analog(cells: list[str]) -> _Analog:
    is_secondary = len(cells) > 12 and cells[12].upper() == "S"
    ratio = float(cells[10]) / float(cells[11]) if is_secondary else 1.0
    return _Analog(
        cells[1],
        cells[4],
        float(cells[5]),
        float(cells[6] or 0),
        float(cells[8] or "-inf"),
        float(cells[9] or "inf"),
        ratio,
    )


def _layout(text: str) -> _Layout:
    lines, at = text.split("\n"), 1

    def take() -> list[str]:
        nonlocal at
        at += 1
        return [cell.strip() for cell in lines[at - 1].split(",")]

    try:
        total, analog, status = (int(cell.upper().rstrip("AD")) for cell in take()[:3])
        if total != analog + status or min(analog, status) < 0:
            raise ValueError
        analogs, statuses = [_analog(take()) for _ in range(analog)], [take()[1] for _ in range(status)]
        take()  # the line frequency
        rates = [(float(cells[0]), int(cells[1])) for cells in (take() for _ in range(max(1, int(take()[0]))))]
        decimals = len(take()[1].partition(".")[2])
        take()  # the trigger's time
        if (form := take()[0].upper()) not in ("ASCII", *_BINARY):
            raise ValueError
        multiplier = float(take()[0] or 1) if at < len(lines) else 1.0
    except (ValueError, IndexError, ZeroDivisionError):
        shown = f"reads {quoted(lines[at - 1])}" if at <= len(lines) else "is missing"
        raise InputError(f"is truncated or is no COMTRADE configuration: line {at} {shown}; export it again") from None
    return _Layout(analogs, statuses, rates, form, multiplier * (1e-9 if decimals > 6 else 1e-6))


def _ascii(data: bytes, layout: _Layout) -> Array:
    """One row for each sample: its timestamp, then every channel."""
    width = 2 + len(layout.analogs) + len(layout.statuses)
    rows = [line.split(",") for line in decode(data).split("\n") if line.strip()]
    for number, cells in enumerate(rows, 1):
        if len(cells) < width or any(cell.strip() for cell in cells[width:]):
            raise InputError(f"is truncated or inconsistent: sample {number} has {len(cells)} values, not {width}")
    try:
        return np.array([[cell.strip() or "nan" for cell in cells[1:width]] for cells in rows], float).reshape(
            -1, width - 1
        )
    except ValueError:
        raise InputError("has a sample that is not a number; is the data really ASCII?") from None


def _binary(data: bytes, layout: _Layout) -> Array:
    words = -(-len(layout.statuses) // 16)
    row = np.dtype(
        [("n", "<u4"), ("t", "<u4"), ("a", _BINARY[layout.form], (len(layout.analogs),)), ("s", "u1", (2 * words,))]
    )
    whole = len(data) // row.itemsize * row.itemsize
    if data[whole:].strip(b"\x1a\r\n"):
        raise InputError(f"is truncated or inconsistent: {len(data)} bytes are no whole number of samples")
    rows = np.frombuffer(data[:whole], row)
    with np.errstate(invalid="ignore"):
        bits = np.unpackbits(rows["s"], axis=1, bitorder="little")[:, : len(layout.statuses)]
        return np.c_[np.where(rows["t"] == 0xFFFFFFFF, np.nan, rows["t"]), rows["a"], bits]


def _times(layout: _Layout, stamps: Array) -> Array:
    rates, ends = (np.array(column, float) for column in zip(*layout.rates, strict=True))
    if not (rates > 1e-12).all():
        return stamps * layout.tick_s
    if (np.diff(ends, prepend=0) <= 0).any():
        raise InputError("is inconsistent: its sampling rates' last samples do not increase")
    return np.r_[0, np.cumsum(np.repeat(1 / rates, np.diff(ends, prepend=0).astype(int))[1:])]


def _waveforms(layout: _Layout, data: bytes, primary: bool) -> Waveforms:
    table = (_ascii if layout.form == "ASCII" else _binary)(data, layout)
    if len(table) != (count := layout.rates[-1][1]):
        fault = "truncated" if len(table) < count else "inconsistent"
        raise InputError(f"is {fault}: it has {len(table)} samples where {count} are declared; copy it again")
    missing = {"ASCII": 99999, "BINARY": -(2**15), "BINARY32": -(2**31)}.get(layout.form, np.nan)
    channels = []
    with np.errstate(over="ignore", invalid="ignore"):
        for one, raw in zip(layout.analogs, table.T[1:], strict=False):
            raw = raw if one.least <= missing <= one.most else np.where(raw == missing, np.nan, raw)
            channels.append(
                in_si(one.name, one.unit, (one.gain * raw + one.offset) * (one.to_primary if primary else 1))
            )
        time = _times(layout, table[:, 0])
    if not primary and any(one.to_primary != 1 for one in layout.analogs):
        warn("the record holds secondary values, which are kept; `groundckt convert --primary` applies its ratios")
    channels += [
        Channel(name, "", bits) for name, bits in zip(layout.statuses, table.T[1 + len(channels) :], strict=True)
    ]
    return Waveforms(time, tuple(channels))


def read_pair(path: Path, primary: bool) -> Waveforms:
    """A .cfg file with its .dat."""
    layout = _layout(decode(read_bytes(sibling(path, ".cfg"))))
    with located((data := sibling(path, ".dat")).name):
        return _waveforms(layout, read_bytes(data), primary)


def read_cff(path: Path, primary: bool) -> Waveforms:
    """Both parts in one file."""
    data, marks = read_bytes(path), {}
    for mark in _SECTION.finditer(data):
        marks[mark[1].upper()] = mark
        if mark[1].upper() == b"DAT":
            break
    if b"CFG" not in marks or b"DAT" not in marks:
        raise InputError('is truncated or is no COMTRADE file: it lacks "--- file type: CFG ---" or its DAT part')
    start, size = marks[b"CFG"].end(), marks[b"DAT"][2]
    layout = _layout(decode(data[start : min(mark.start() for mark in marks.values() if mark.start() >= start)]))
    return _waveforms(
        layout, data[marks[b"DAT"].end() :][: int(size) if size and layout.form != "ASCII" else None], primary
    )
