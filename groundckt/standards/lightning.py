"""The strength of insulator strings, and how often lines are struck (IEEE Std 1243 and CIGRE 63, second-hand)."""

import numpy as np

from groundckt.constants import Array

_LEADER_M2_PER_V2_S = 1.2e-6
_LEADER_V_PER_M = 520e3
"""CIGRE's constants for cap-and-pin strings at positive polarity, which is the weaker one."""


def volt_time_flashover(time: Array, volts: Array, length_m: float) -> Array:
    """When each row of `volts` first passes the standard volt-time curve, or infinity. The curve ends at 16 us."""
    begun = time - time[(abs(volts - volts[:, :1]) > 0.01 * np.ptp(volts, axis=1)[:, None]).argmax(axis=1), None]
    over = abs(volts) >= 1e3 * length_m * (400 + 710 / np.clip(begun * 1e6, 1e-3, 16) ** 0.75)
    return np.where(over.any(axis=1), time[over.argmax(axis=1)], np.inf)


def leader_flashover(time: Array, volts: Array, length_m: float) -> Array:
    """When a leader has crossed the gap under each row of `volts`, or infinity."""
    found, gap, volts = np.full(len(volts), np.inf), np.full(len(volts), float(length_m)), abs(volts)
    for at in range(max(1, int((volts > _LEADER_V_PER_M * length_m).any(axis=0).argmax())), len(time)):
        excess = np.maximum(volts[:, at] / np.maximum(gap, 1e-9) - _LEADER_V_PER_M, 0) * (gap > 0)
        gap -= _LEADER_M2_PER_V2_S * volts[:, at] * excess * (time[at] - time[at - 1])
        found[(gap <= 0) & (found == np.inf)] = time[at]
        if at % 64 == 0 and not (volts[:, at:].max(axis=1) > _LEADER_V_PER_M * gap)[gap > 0].any():
            break
    return found


FLASHOVER_MODELS = {"volt-time": volt_time_flashover, "leader": leader_flashover}


def share_above(current_a: Array) -> Array:
    """The share of first strokes with a higher peak (Anderson)."""
    return 1 / (1 + (current_a / 31e3) ** 2.6)


def strokes_per_100km_year(flashes_per_km2_year: float, height_m: float, width_m: float) -> float:
    """Eriksson's number of strokes to a line."""
    return flashes_per_km2_year * (28 * height_m**0.6 + width_m) / 10


SPAN_FACTOR = 0.6
"""Strokes along the span stress the insulators less than those to a tower (Hileman)."""
