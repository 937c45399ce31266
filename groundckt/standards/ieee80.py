"""The limits and factors of IEEE Std 80 (equations second-hand, checked against its annex B)."""

import math

from groundckt.standards.materials import Material

SHOCK_RANGE_S = (0.03, 3.0)
"""The durations that Dalziel's limit on body current covers."""

_BODY_OHM = 1000.0
_FOOT_RADIUS_M = 0.08
_SHOCK_CONSTANT = {50: 0.116, 70: 0.157}

# Wet values, at the low end of each range. Enriquez Harper, Elementos de diseno de subestaciones electricas,
# p. 476 (second-hand).
SURFACES = {
    "crushed-granite": 1300.0,
    "crushed-limestone": 2000.0,
    "washed-granite": 5000.0,
    "granite-gravel": 500.0,
    "concrete": 21.0,
    "asphalt": 10000.0,
}


def surface_factor(soil_ohm_m: float, surface_ohm_m: float, thickness_m: float) -> float:
    """Cs, by the standard's empirical equation."""
    return 1 - 0.09 * (1 - soil_ohm_m / surface_ohm_m) / (2 * thickness_m + 0.09)


def thapar_surface_factor(soil_ohm_m: float, surface_ohm_m: float, thickness_m: float) -> float:
    """Cs of Thapar, Gerez and Kejriwal (IEEE Trans. Power Delivery 9(1), 1994), for layers up to 0.3 m."""
    k = (soil_ohm_m - surface_ohm_m) / (soil_ohm_m + surface_ohm_m)
    spreading = 4 * k / (math.pi * (1 - k)) * math.atan(2 * thickness_m / _FOOT_RADIUS_M)
    return (1 + k) / (1 - k) - spreading - 0.21 * k**2 * (math.exp(-7 * thickness_m) - math.exp(-30 * thickness_m))


def tolerable_touch_v(underfoot_ohm_m: float, duration_s: float, body_kg: int) -> float:
    """`underfoot_ohm_m` is Cs times the surface's resistivity."""
    return (_BODY_OHM + 1.5 * underfoot_ohm_m) * _SHOCK_CONSTANT[body_kg] / math.sqrt(duration_s)


def tolerable_step_v(underfoot_ohm_m: float, duration_s: float, body_kg: int) -> float:
    return (_BODY_OHM + 6 * underfoot_ohm_m) * _SHOCK_CONSTANT[body_kg] / math.sqrt(duration_s)


def decrement_factor(x_over_r: float, frequency_hz: float, duration_s: float) -> float:
    """Df: the RMS of a fully offset current over the fault, against its symmetrical value."""
    decay_s = x_over_r / (2 * math.pi * frequency_hz)
    return math.sqrt(1 - decay_s / duration_s * math.expm1(-2 * duration_s / decay_s)) if decay_s else 1.0


def conductor_area_mm2(
    material: Material, current_a: float, duration_s: float, ambient_c: float, most_c: float
) -> float:
    """The cross-section that an adiabatic current heats from `ambient_c` to `most_c`."""
    alpha = material.temperature_coefficient_per_c
    zero_c = 1 / alpha - 20
    heat = material.heat_capacity_j_per_cm3_c * 1e6 * math.log((zero_c + most_c) / (zero_c + ambient_c))
    return 1e6 * current_a * math.sqrt(duration_s * alpha * material.resistivity_ohm_m / heat)
