"""A line as coupled pi sections."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from groundckt import limits
from groundckt.circuit.elements import Capacitor
from groundckt.circuit.network import Builder
from groundckt.constants import Array
from groundckt.power.system import Line

SECTION_KM = 10.0
LEAST_OHM = 1e-6
"""The resistance or reactance that stands in for none."""


class PerKm(NamedTuple):
    """Series ohms and henries, and Maxwell's farads, of one kilometre."""

    ohm: Array
    henry: Array
    farad: Array


def balanced(positive: float, zero: float) -> Array:
    """The phase matrix with these sequence values."""
    return positive * np.eye(3) + (zero - positive) / 3


def series_matrices(z1: complex, z0: complex, omega: float) -> tuple[Array, Array]:
    """Ohms and henries of a balanced branch with these sequence impedances."""
    ohm = balanced(max(z1.real, LEAST_OHM), max(z0.real, LEAST_OHM))
    return ohm, balanced(max(z1.imag, LEAST_OHM), max(z0.imag, LEAST_OHM)) / omega


def sequence_constants(line: Line, omega: float) -> PerKm:
    series = series_matrices(complex(*line.z1_ohm_per_km), complex(*line.z0_ohm_per_km), omega)
    return PerKm(*series, balanced(line.c1_nf_per_km, line.c0_nf_per_km) * 1e-9)


def add_pi_sections(
    builder: Builder, first: Sequence[str], last: Sequence[str], per_km: PerKm, length_km: float, section_km: float
) -> None:
    """Add equal sections no longer than `section_km`."""
    count = max(1, int(np.ceil(length_km / section_km - 1e-9)))
    limits.refuse_above(count, limits.LINE_SECTIONS, "line sections", "lower sections")
    points = [first, *(builder.nodes(3) for _ in range(count - 1)), last]
    each = length_km / count
    for near, far in pairwise(points):
        builder.series(near, far, per_km.ohm * each, per_km.henry * each)
    for at, nodes in enumerate(points):
        builder.shunt_matrix(Capacitor, nodes, per_km.farad * each / (2 if at in (0, count) else 1))
