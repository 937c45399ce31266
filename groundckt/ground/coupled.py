"""The coupled model: frequency-independent R, L and C with every mutual term."""

from functools import cached_property

import numpy as np

from groundckt.circuit.elements import Capacitor, Resistor
from groundckt.circuit.network import Builder, Circuit
from groundckt.constants import Array
from groundckt.field.extraction import Extraction
from groundckt.ground.metal import Metal
from groundckt.ground.response import Response, feeds, node_names

_NEGLECT_H_PER_M = 1e-8


class Coupled:
    """Node voltages, which vary linearly along each segment, and one current along each segment."""

    def __init__(self, field: Extraction) -> None:
        self.field, self.mesh = field, field.mesh
        self.drop, self.mean = self.mesh.incidence(1, -1), self.mesh.incidence(0.5, 0.5)
        self.feed = feeds(self.mesh)
        self.metal = Metal.of(self.mesh, _NEGLECT_H_PER_M)

    def _nodal(self, matrix: Array) -> Array:
        """A matrix of segments, moved to the nodes.

        The mean voltage of a segment drives the coupled leakage. Its slope drives a leakage that sums to zero and so
        stays local; without that term the matrix of a grid would be singular.
        """
        slope = self.drop.T @ self.drop.multiply(np.diag(matrix)[:, None] / 12)
        return self.mean.T @ (self.mean.T @ matrix).T + slope.toarray()

    @cached_property
    def conductance(self) -> Array:
        return self._nodal(self.field.conductance)

    @cached_property
    def capacitance(self) -> Array:
        return self._nodal(self.field.capacitance)

    def solve(self, s: complex) -> tuple[Array, Array]:
        """Node voltages and segment currents, for one ampere into each terminal."""
        from scipy.linalg import lu_factor, lu_solve

        series = s * self.field.inductance
        series[np.diag_indices_from(series)] += self.metal.impedance(s)
        factors = lu_factor(series.T, overwrite_a=True, check_finite=False)
        per_volt = lu_solve(factors, self.drop.toarray(order="F") + 0j, overwrite_b=True, check_finite=False)
        nodal = self.drop.T @ per_volt + self.conductance + s * self.capacitance
        volts = lu_solve(lu_factor(nodal, overwrite_a=True, check_finite=False), self.feed)
        return volts, per_volt @ volts

    def respond(self, s: complex) -> Response:
        volts, along = self.solve(complex(s))
        mean = self.mean @ volts
        return Response(self.feed.T @ volts, along, self.field.conductance @ mean + s * (self.field.capacitance @ mean))

    def circuit(self) -> Circuit:
        """Every element of the model. Their number grows with the square of the segments."""
        builder = Builder()
        names, pins = node_names(self.mesh)
        wires = np.flatnonzero(self.mesh.length > 0)
        inner = [self.metal.add(builder, int(segment), names[self.mesh.nodes[segment, 0]]) for segment in wires]
        builder.note("partial inductances, in the order of the segments")
        builder.inductors(inner, [names[n] for n in self.mesh.nodes[wires, 1]], self.field.inductance[wires][:, wires])
        builder.note("leakage and capacitance; some mutual values are negative, and the whole is passive")
        builder.shunt_matrix(Resistor, names, self.conductance)
        builder.shunt_matrix(Capacitor, names, self.capacitance)
        return builder.build(pins)
