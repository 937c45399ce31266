"""A conductor's own impedance as circuit elements."""

from dataclasses import dataclass

import numpy as np

from groundckt.circuit.elements import Inductor, Resistor
from groundckt.circuit.network import Builder
from groundckt.constants import Array
from groundckt.field.skin import dc_resistance, skin_sections
from groundckt.geometry.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Metal:
    """Each segment's DC resistance, and the parallel R-L sections of its skin effect."""

    resistance: Array
    section_ohm: Array
    section_henry: Array

    @classmethod
    def of(cls, mesh: Mesh, neglect_h_per_m: float) -> "Metal":
        return cls(dc_resistance(mesh), *skin_sections(mesh, neglect_h_per_m))

    def inductor_share(self, s: complex) -> Array:
        """The part of each segment's current that flows in each section's inductor."""
        return self.section_ohm / (self.section_ohm + s * self.section_henry + 1e-300)

    def impedance(self, s: complex) -> Array:
        return self.resistance + (s * self.section_henry * self.inductor_share(s)).sum(axis=0)

    def add(self, builder: Builder, segment: int, node: str) -> str:
        """Add one segment's elements after `node`, and return the node that they end on."""
        stem = f"s{segment + 1}"
        builder.add(Resistor, (node, end := f"{stem}_0"), self.resistance[segment], name=f"{stem}_dc")
        for section in np.flatnonzero(self.section_henry[:, segment]):
            node, end = end, f"{stem}_{section + 1}"
            for kind, values in ((Resistor, self.section_ohm), (Inductor, self.section_henry)):
                builder.add(kind, (node, end), values[section, segment], name=f"{stem}_skin{section + 1}")
        return end
