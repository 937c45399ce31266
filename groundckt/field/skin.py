"""The internal impedance of a solid round conductor."""

from functools import cache

import numpy as np

from groundckt.constants import MU_0, Array
from groundckt.geometry.mesh import Conductors

PERFECT_OHM_PER_M = 1e-6
"""What a perfect conductor is given, since a loop without resistance has no DC solution."""

_MODES = 3**9


def dc_resistance(pieces: Conductors) -> Array:
    """Ohms of each segment."""
    per_metre = np.maximum(pieces.resistivity / (np.pi * pieces.radius**2), PERFECT_OHM_PER_M)
    return per_metre * np.where(pieces.length > 0, pieces.length, 1.0)


def dc_inductance(pieces: Conductors) -> Array:
    """Internal henries of each segment, without skin effect."""
    return np.where(pieces.resistivity > 0, MU_0 * pieces.permeability / (8 * np.pi) * pieces.length, 0.0)


def internal_impedance(pieces: Conductors, s: complex) -> Array:
    """Ohms of each segment at the complex frequency `s`, by the Bessel-function solution."""
    from scipy.special import ive

    resistance = dc_resistance(pieces)
    x = np.sqrt(8 * complex(s) * dc_inductance(pieces) / resistance) + 1e-30
    return resistance * x / 2 * ive(0, x) / ive(1, x)


@cache
def _bands() -> tuple[Array, Array]:
    """Count and share of the internal inductance, for bands of the conductor's diffusion modes."""
    from scipy.special import jn_zeros

    zeros = np.r_[jn_zeros(1, 20), np.pi * (np.arange(21, _MODES) + 0.25)]
    first = (3 ** np.arange(9) - 1) // 2
    return np.diff(np.r_[first, len(zeros)]), np.add.reduceat(8 / zeros**2, first)


def skin_sections(pieces: Conductors, neglect_h_per_m: float) -> tuple[Array, Array]:
    """Ohms and henries, shaped (sections, segments), of parallel R-L sections in series with the DC resistance.

    The internal impedance is R (1 + sum of s / (s + p_k)), with one pole for each zero of J1. Each section stands
    for a band of them; the bands that hold less than `neglect_h_per_m` together are folded into the last section.
    A segment that needs fewer sections than another has zeros for the rest.
    """
    modes, share = _bands()
    inductance = dc_inductance(pieces)
    remaining = np.cumsum(share[::-1])[::-1, None] * inductance
    needed = remaining > neglect_h_per_m * pieces.length
    needed[0] = inductance > 0
    last = needed & ~np.roll(needed, -1, axis=0)
    henry = np.where(last, remaining, share[:, None] * inductance) * needed
    ohm = modes[:, None] * dc_resistance(pieces) * henry / np.maximum(share[:, None] * inductance, 1e-300)
    count = int(needed.sum(axis=0).max())
    return ohm[:count], henry[:count]
