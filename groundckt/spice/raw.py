"""SPICE raw files of transient runs, as ngspice and LTspice write them."""

import re

import numpy as np

from groundckt.constants import Array
from groundckt.errors import InputError


def _header(data: bytes) -> tuple[str, bool, bytes, str]:
    """The header's text, whether the values are binary, the values, and the encoding."""
    encoding = "utf-16-le" if b"\0" in data[:8] else "latin-1"
    marks = [word + ending for word in ("\nBinary:", "\nValues:") for ending in ("\n", "\r\n")]
    found = [(at, mark) for mark in marks if (at := data.find(mark.encode(encoding))) >= 0]
    if not found:
        raise InputError('has no "Binary:" or "Values:" line; is it a SPICE raw file?')
    at, mark = min(found)
    return data[:at].decode(encoding, "replace"), "Binary" in mark, data[at + len(mark.encode(encoding)) :], encoding


def _field(header: str, key: str) -> str:
    found = re.search(rf"^{re.escape(key)}:[ \t]*(.*)$", header, re.MULTILINE)
    return found[1].strip() if found else ""


def _binary(body: bytes, points: int, count: int, single: bool, by_trace: bool) -> Array:
    types = ["<f8"] + ["<f4" if single else "<f8"] * (count - 1)
    wanted = points * sum(int(kind[2]) for kind in types)
    if len(body) != wanted:
        raise InputError(
            f"is truncated or holds several plots: {len(body)} bytes of values where {wanted} are declared; "
            "write one transient run again"
        )
    layout = np.dtype([(f"v{at}", kind, (points,) if by_trace else ()) for at, kind in enumerate(types)])
    records = np.frombuffer(body, layout)
    with np.errstate(invalid="ignore"):
        return np.array([records[f"v{at}"].ravel().astype(float) for at in range(count)])


def _text(body: str, points: int, count: int) -> Array:
    words = body.split()
    if len(words) != points * (count + 1):
        raise InputError(f"is truncated or holds several plots: it does not have the {points} points that it declares")
    try:
        return np.array(words, float).reshape(points, count + 1).T[1:]
    except ValueError:
        raise InputError("has a value that is not a number; write it again") from None


def read_raw(data: bytes) -> tuple[list[tuple[str, str]], Array]:
    """The name and type of each variable, time first, and their values in rows."""
    header, binary, body, encoding = _header(data)
    flags = _field(header, "Flags").lower()
    rows = [line.split() for line in header.rpartition("Variables:")[2].strip().splitlines()]
    try:
        count, points = int(_field(header, "No. Variables")), int(_field(header, "No. Points"))
        offset = float(_field(header, "Offset") or 0)
    except ValueError:
        raise InputError("has no readable counts of variables and points; is it a SPICE raw file?") from None
    if count != len(rows) or count < 2 or points < 1 or any(len(row) < 3 for row in rows):
        raise InputError(f"is inconsistent: it declares {count} variables and {points} points, and lists {len(rows)}")
    if "complex" in flags or "stepped" in flags or rows[0][1].lower() != "time":
        raise InputError("is not a single transient run; save one .tran analysis without .step")
    ltspice = encoding != "latin-1" or "ltspice" in _field(header, "Command").lower()
    if binary:
        values = _binary(body, points, count, ltspice and "double" not in flags, "fastaccess" in flags)
    else:
        values = _text(body.decode(encoding, "replace"), points, count)
    values[0] = abs(values[0]) + offset  # LTspice marks some points by the sign of their time
    return [(row[1], row[2]) for row in rows], values
