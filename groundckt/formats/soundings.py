"""Soil soundings in tables."""

from collections.abc import Sequence

from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.formats.table import Table, read_table
from groundckt.spec import quoted

# For each key, the headings that give it, with the factor from each.
_HEADINGS: dict[str, dict[str, float]] = {
    "spacing_m": dict.fromkeys(("spacing", "a", "probe_spacing", "electrode_spacing", "spacing_a"), 1),
    "half_ab_m": {"half_ab": 1, "ab_2": 1, "ab2": 1, "ab": 0.5},
    "mn_m": {"mn": 1, "mn_2": 2, "mn2": 2, "half_mn": 2},
    "length_m": dict.fromkeys(("length", "rod_length", "depth", "l"), 1),
    "resistance_ohm": dict.fromkeys(("resistance", "r"), 1),
    "apparent_resistivity_ohm_m": dict.fromkeys(("apparent_resistivity", "resistivity", "rho", "rho_a", "rhoa"), 1),
}


def _column(table: Table, key: str) -> Array | None:
    unit = "ohm m" if key.endswith("ohm_m") else key.rpartition("_")[2]
    if (at := table.find(*_HEADINGS[key])) is None:
        return None
    values = table.quantity(at, unit) * next(
        factor for name, factor in _HEADINGS[key].items() if table.find(name) == at
    )
    if (wrong := ~((values > 1e-9) & (values < 1e9))).any():
        raise InputError(
            f"line {table.rows[wrong.argmax()][0]}: {quoted(table.names[at])} must be above zero; correct it"
        )
    return values


def read_sounding(path: str, lengths: Sequence[str]) -> dict[str, Array]:
    """The `lengths` columns, and the resistances or, without them, the apparent resistivities."""
    table, found = read_table(path), {}
    for choices in [*([key] for key in lengths), ["resistance_ohm", "apparent_resistivity_ohm_m"]]:
        for key in choices:
            if (values := _column(table, key)) is not None:
                found[key] = values
                break
        else:
            raise InputError(
                f"has no column {' or '.join(choices)}; its headings are {quoted(table.names)}. Rename one"
            )
    return found
