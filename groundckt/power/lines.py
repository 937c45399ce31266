"""A line between two sets of nodes: coupled pi sections, travelling waves, or span by span."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from groundckt import limits
from groundckt.circuit.elements import Capacitor
from groundckt.circuit.network import Builder
from groundckt.constants import Array
from groundckt.power.overhead import PerKm, tower_constants, transposed, without_shields
from groundckt.power.system import Line
from groundckt.power.towers import Tower
from groundckt.power.waves import ModalLine
from groundckt.soil.model import Earth

SECTION_KM = 10.0
LEAST_OHM = 1e-6
"""The resistance or reactance that stands in for none."""

_SHORTEST_WAVE_KM = 12.0
"""A shorter length stays a pi section, since its delay would force a shorter time step."""


def balanced(positive: float, zero: float) -> Array:
    """The phase matrix with these sequence values."""
    return positive * np.eye(3) + (zero - positive) / 3


def series_matrices(z1: complex, z0: complex, omega: float) -> tuple[Array, Array]:
    """Ohms and henries of a balanced branch with these sequence impedances."""
    ohm = balanced(max(z1.real, LEAST_OHM), max(z0.real, LEAST_OHM))
    return ohm, balanced(max(z1.imag, LEAST_OHM), max(z0.imag, LEAST_OHM)) / omega


def line_constants(line: Line, on: tuple[Tower, Earth] | None, frequency_hz: float) -> PerKm:
    """Three phases, and where the footings are modelled, the shield wires as a fourth conductor."""
    omega = 2 * np.pi * frequency_hz
    if on is None:
        z1, z0, c1, c0 = line.sequence_data(omega)
        return PerKm(*series_matrices(z1, z0, omega), balanced(c1, c0))
    constants = tower_constants(*on, frequency_hz, one_shield=True)
    constants = constants if line.span_m else without_shields(constants, omega)
    return transposed(constants) if line.transposed else constants


def add_pi_sections(builder: Builder, points: Sequence[Sequence[str]], per_km: PerKm, each_km: float) -> None:
    """Add a section between each two sets of nodes."""
    for near, far in pairwise(points):
        builder.series(near, far, per_km.ohm * each_km, per_km.henry * each_km)
    for at, nodes in enumerate(points):
        builder.shunt_matrix(Capacitor, nodes, per_km.farad * each_km / (2 if at in (0, len(points) - 1) else 1))


def add_length(builder: Builder, line: Line, per_km: PerKm, ends: Sequence[Sequence[str]], length_km: float) -> None:
    """Add a part of a line of three conductors, in the line's own model."""
    if line.model == "travelling-wave" and length_km >= _SHORTEST_WAVE_KM:
        modal = ModalLine(per_km)
        first, last = (modal.add_transformer(builder, nodes) for nodes in ends)
        modal.add_length(builder, first, last, length_km)
        return
    count = max(1, int(np.ceil(length_km / (line.length_km / line.sections if line.sections else SECTION_KM) - 1e-9)))
    limits.refuse_above(count, limits.LINE_SECTIONS, "line sections", "lower sections")
    add_pi_sections(
        builder, [ends[0], *(builder.nodes(3) for _ in range(count - 1)), ends[1]], per_km, length_km / count
    )
