"""A result's figures as labelled values with units."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from groundckt.spec import quoted
from groundckt.studies.result import Result

_UNITS = {
    "ohm_per_km": "ohm/km",
    "nf_per_km": "nF/km",
    "per_100km_year": "per 100 km a year",
    "ohm_m": "ohm m",
    "percent": "%",
    "mm2": "mm2",
    "m2": "m2",
    "deg": "deg",
    "ohm": "ohm",
    "mva": "MVA",
    "km": "km",
    "kv": "kV",
    "ka": "kA",
    "kg": "kg",
    "hz": "Hz",
    **{unit.lower(): unit for unit in ("V", "A", "F", "H", "J", "s", "m")},
}
_SCALED = ("V", "A", "F", "H", "J", "s", "Hz")
_PREFIXES = {-4: "p", -3: "n", -2: "u", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}
_CAPITALS = re.compile(r"\b(gpr|bil|bsl|rms|[ivzrxc][012]|[iv][abc])\b")

HEADLINES = {
    "resistance": r"resistance_ohm|current_a|gpr_v|segments",
    "safety": r"verdict|(max|tolerable)_(touch|step)_v|resistance_ohm|gpr_v|grid_current_a|longest_safe_clearing_s",
    "soil-fit": r"resistivity_ohm_m|thickness_m|misfit_percent",
    "ranking": r"best|ranking\..*\.resistance_ohm",
    "clearing-time": r"(?!segments).*",
    "impulse": r"peak_.*|time_to_peak_s|impulse_.*|(difference|step)_peak_v|model|segments",
    "impedance": r"(low|high)_.*|model|segments",
    "effective-length": r"effective_length_m|impulse_impedance_ohm|model",
    "fault": r"fault\.(i[abc0]_a|port_voltage_v.*)|peak_i0_a|pole_open_s|earth_fault_factor|split_factor|tower_gpr_v",
    "line-constants": r"[zc][01]_.*|surge_impedance_ohm",
    "strike": r"(tower_top|insulator|footing)_peak_.|flashover|critical_current_a|backflashovers.*|arrester_energy_j",
    "coordination": r"rated_voltage_kv|discharge_current_a|.*ternal_b.l_kv|.*margin_percent|coordinated",
}
"""For each kind of study, the figures that its summary shows."""


def split_unit(key: str) -> tuple[str, str]:
    """The words of a key, and the unit that it ends in."""
    suffix = next((suffix for suffix in _UNITS if key.endswith(f"_{suffix}")), "")
    words, unit = key.removesuffix(f"_{suffix}").replace("_", " "), _UNITS.get(suffix, "")
    return _CAPITALS.sub(lambda found: found[0].upper() if len(found[0]) > 2 else found[0].capitalize(), words), unit


def engineering(size: float, unit: str) -> tuple[float, str]:
    """The factor and prefixed unit in which `size` reads well."""
    power = max(-4, min(3, math.floor(math.log10(abs(size)) / 3))) if size and unit in _SCALED else 0
    return 1000.0**power, _PREFIXES[power] + unit


def with_unit(value: Any, unit: str = "") -> str:
    """A figure in four digits, or with one decimal where it is as large as a survey coordinate."""
    if isinstance(value, tuple):
        if value and all(isinstance(item, float) for item in value):
            factor, unit = engineering(max(map(abs, value)), unit)
            value = tuple(item / factor for item in value)
        items = [f"[{with_unit(item)}]" if isinstance(item, tuple) else with_unit(item) for item in value[:8]]
        return f"{', '.join(items)}{', ...' * (len(value) > 8)} {unit}".strip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value if value.isprintable() else quoted(value)
    if isinstance(value, int):
        return f"{value} {unit}".strip()
    if unit in ("V", "A") and abs(value) < 1e-6:
        value = 0.0
    factor, unit = engineering(value, unit)
    value /= factor
    return f"{round(value, 1) if abs(value) >= 1000 else float(f'{value:.4g}'):.12g} {unit}".strip()


def rows(figures: Mapping[str, Any], path: str = "", label: str = "", unit: str = "") -> Iterator[tuple[str, str, str]]:
    """The dotted key, the label and the value of every figure. Under a key with a unit, keys are the user's names."""
    for key, value in figures.items():
        words, own = (key, unit) if unit or path.endswith(("groups.", "ranking.")) else split_unit(key)
        if isinstance(value, Mapping):
            yield from rows(value, f"{path}{key}.", f"{label}{words}: ", own)
        elif isinstance(value, tuple) and value and isinstance(value[0], Mapping):
            for number, item in enumerate(value, 1):
                yield from rows(item, f"{path}{key}.{number - 1}.", f"{label}{words} {number}: ")
        else:
            yield path + key, with_unit(label + words), with_unit(value, own)


def headlines(result: Result) -> list[tuple[str, str]]:
    """The label and value of the figures that matter most."""
    wanted = re.compile(HEADLINES[result.kind], re.DOTALL)
    return [(label, value) for key, label, value in rows(result.figures) if wanted.fullmatch(key)]


def aligned(table: list[list[str]]) -> str:
    """Rows of text in columns."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def summary(results: Mapping[str, Result]) -> str:
    """A table for the terminal."""
    shown = {name: headlines(result) for name, result in results.items()}
    width = max((len(label) for lines in shown.values() for label, _ in lines), default=0)
    blocks = [
        [f"{with_unit(name)} ({results[name].kind})", *(f"  {label:<{width}}  {value}" for label, value in lines)]
        for name, lines in shown.items()
    ]
    return "\n".join(line for block in blocks for line in block)
