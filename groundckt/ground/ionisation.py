"""Soil that breaks down around an electrode."""

import numpy as np

from groundckt.circuit.elements import EARTH, IonisingResistor, IonisingSheath
from groundckt.circuit.network import Builder, Circuit
from groundckt.field.extraction import Extraction
from groundckt.ground.ladder import Ladder
from groundckt.ground.response import terminals
from groundckt.notices import warn

_CONCENTRATED_UP_TO_M = 30


def ionising_resistor(
    name: str, node: str, ohm: float, resistivity: float, breakdown_v_per_m: float
) -> IonisingResistor:
    """Weck's concentrated electrode (CIGRE brochure 63, 1991), from `node` to earth."""
    return IonisingResistor(name, (node, EARTH), ohm, breakdown_v_per_m * resistivity / (2 * np.pi * ohm**2))


def concentrated(field: Extraction, breakdown_v_per_m: float) -> Circuit:
    """The whole electrode as one resistor, with all its terminals on it."""
    mesh, builder = field.mesh, Builder()
    if mesh.extent > _CONCENTRATED_UP_TO_M:
        warn(f'an electrode over {_CONCENTRATED_UP_TO_M} m across is not concentrated; use ionisation = "segments"')
    pins = builder.nodes(len(terminals(mesh)), "p")
    around = field.medium.resistivity_at(mesh.centre) @ field.own_leakage / field.own_leakage.sum()
    builder.elements.append(ionising_resistor("soil", pins[0], field.group_resistance[0, 0], around, breakdown_v_per_m))
    for pin in pins[1:]:
        builder.meter(pin, pins[0])
    return builder.build(pins)


class IonisingLadder(Ladder):
    """Each half segment's radius grows until the field at its surface is the breakdown field."""

    def __init__(self, field: Extraction, section: str, breakdown_v_per_m: float) -> None:
        super().__init__(field, section)
        self._breakdown, self._radius = breakdown_v_per_m, field.sources.radius
        self._around = field.medium.resistivity_at(field.mesh.centre)

    def _leakage(self, builder: Builder, segment: int, name: str, node: str) -> None:
        ohm, rho = 2 / self.siemens[segment], self._around[segment]
        if length := self.mesh.length[segment]:
            per_log = rho / (np.pi * length)
            onset = self._breakdown * self._radius[segment] / per_log
            builder.elements.append(IonisingSheath(name, (node, EARTH), ohm, onset, per_log))
        else:
            builder.elements.append(ionising_resistor(name, node, ohm, rho / 2, self._breakdown))
