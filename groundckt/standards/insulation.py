"""Conventional insulation coordination, as Guerra Porras (2007, section 2.2) gives it after Enriquez Harper."""

import math

DISCHARGE_CLASSES_A = (5e3, 10e3, 20e3, 40e3)
# The standard lightning withstand voltages of IEC 60071-1 (second-hand).
BIL_KV = (
    *(20, 40, 60, 75, 95, 125, 145, 170, 200, 250, 325, 380, 450, 550, 650, 750, 850, 950),
    *(1050, 1175, 1300, 1425, 1550, 1675, 1800, 1950, 2100, 2250, 2400),
)
LIGHTNING_RATIO = 1.2
SWITCHING_RATIO = 1.15
CHOPPED_WAVE_RATIO = 1.15
_HUMIDITY = 0.96


def air_density(altitude_m: float) -> float:
    """Relative to sea level, by the exponential of IEC 60071-2."""
    return math.exp(-altitude_m / 8150)


def lightning_correction(density: float) -> float:
    """What external insulation needs beyond internal insulation."""
    return 1 / (_HUMIDITY * density)


def switching_correction(density: float, clearance_m: float) -> float:
    """The same for switching surges, which longer gaps feel less."""
    return (_HUMIDITY * density) ** -(1.08 - 0.035 * clearance_m / 0.3048)


def next_standard(value: float, standard: tuple[float, ...]) -> float | None:
    return next((level for level in standard if level >= value), None)
