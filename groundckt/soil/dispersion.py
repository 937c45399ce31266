"""Frequency-dependent soil after Alipio and Visacro, IEEE Trans. EMC 56(5), 2014 (constants second-hand)."""

import math
from typing import Literal

from groundckt.constants import EPSILON_0

Dispersion = Literal["alipio-visacro", "alipio-visacro-relatively-conservative", "alipio-visacro-conservative"]

# The factor of h, the exponent, and the relative permittivity at high frequency.
_SETS = {
    "alipio-visacro": (1.26, 0.54, 12),
    "alipio-visacro-relatively-conservative": (0.95, 0.58, 8),
    "alipio-visacro-conservative": (0.70, 0.62, 4),
}


def dispersive_admittivity(name: Dispersion, resistivity: float, s: complex) -> complex:
    """sigma + s epsilon. The paper's two formulas are the real and imaginary parts of this one causal function."""
    factor, exponent, permittivity = _SETS[name]
    h = factor * (1e3 / resistivity) ** -0.73
    relaxation = h * (s / (2e6 * math.pi)) ** exponent / math.cos(math.pi * exponent / 2)
    return (1 + relaxation) / resistivity + s * EPSILON_0 * permittivity
