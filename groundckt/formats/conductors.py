"""Conductors listed in a table, one straight piece to a row."""

import numpy as np

from groundckt.constants import Array
from groundckt.errors import InputError, located
from groundckt.formats.table import Table, read_table
from groundckt.formats.units import key_of
from groundckt.geometry.drawing import Part
from groundckt.geometry.electrodes import ConductorTable, Metal
from groundckt.notices import warn
from groundckt.spec import quoted

_SPELLINGS = {"aluminum": "aluminium", "galvanized-steel": "galvanised-steel", "cu": "copper"}


def _ends(table: Table, depth_m: float | None) -> Array:
    """Start and end of each row."""
    ends = np.empty((len(table.rows), 2, 3))
    for end, words in enumerate((("1", "start", "from"), ("2", "end", "to"))):
        for axis, letters in enumerate((["x"], ["y"], ["z", "depth"])):
            names = [name for a in letters for b in words for name in (f"{a}{b}", f"{a}_{b}", f"{b}_{a}")]
            at = table.find(*names, *(letters if axis == 2 else ()))
            if at is not None and not (axis == 2 and depth_m is not None):
                ends[:, end, axis] = table.quantity(at, "m")
            elif at is None and axis == 2 and depth_m is not None:
                ends[:, end, axis] = depth_m
            elif at is None:
                raise InputError(f"has no column {names[0]}_m; its headings are {quoted(table.names)}. Rename one")
            else:
                raise InputError("has a column of depths, and the electrode has depth_m too; remove one")
    wrong = (ends[..., 2] < 0).any(axis=1) | (abs(ends) > 1e8).any(axis=(1, 2)) | (ends[:, 0] == ends[:, 1]).all(axis=1)
    if wrong.any():
        raise InputError(
            f"line {table.rows[wrong.argmax()][0]}: a conductor needs two different ends, and z is depth, positive down"
        )
    return ends


def read_conductors(electrode: ConductorTable, groups_taken: set[str]) -> list[Part]:
    """The rows of the electrode's group. `groups_taken` are those that some electrode reads from this file."""
    table = read_table(electrode.file, electrode.sheet)
    ends, count = _ends(table, electrode.depth_m), len(table.rows)
    radius = np.full(count, electrode.radius_m or (electrode.diameter_m or np.nan) / 2)
    for name, share in (("diameter", 0.5), ("radius", 1)):
        if (at := table.find(name, name[0])) is not None:
            given = share * table.quantity(at, "m", np.nan)
            radius = np.where(np.isnan(given), radius, given)
    material, group = (
        [""] * count if (at := table.find(name)) is None else table.text(at) for name in ("material", "group")
    )
    group = [name.casefold() or "main" if any(group) else electrode.group.casefold() for name in group]
    if left := sorted(set(group) - {name.casefold() for name in groups_taken}):
        warn(f"the conductors of group {quoted(left[0])} in a table are left out; give that group an electrode too")
    rows: dict[tuple[float, str], list[int]] = {}
    for row in (row for row in range(count) if group[row] == electrode.group.casefold()):
        if np.isnan(radius[row]):
            raise InputError(
                f"line {table.rows[row][0]} has no radius; add a radius_m column, or give the electrode one"
            )
        name = key_of(material[row]).replace("_", "-") or electrode.material
        rows.setdefault((float(radius[row]), _SPELLINGS.get(name, name)), []).append(row)
    if not rows:
        raise InputError(f"has no conductor of group {quoted(electrode.group)}; check its group column")
    parts: list[Part] = []
    for (own_radius, name), members in rows.items():
        with located(f"line {table.rows[members[0]][0]}"):
            parts.append((ends[members], Metal(radius_m=own_radius).replace(material=name)))
    return parts
