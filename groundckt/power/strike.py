"""A few towers of a line under a lightning stroke, as a circuit.

Voltages on the phases are changes from their power-frequency values, which stay constant for so short a time.
Batteries put those values in series wherever a phase meets an arrester or an arc.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from groundckt.circuit import elements as el
from groundckt.circuit.network import Builder, Circuit, Probe
from groundckt.constants import LIGHT_SPEED, Array
from groundckt.power.arresters import Arrester
from groundckt.power.stroke import Stroke
from groundckt.power.towers import Tower
from groundckt.power.waves import ModalLine
from groundckt.signals.pulse import Pulse

_TOWER_SPEED = 0.85 * LIGHT_SPEED
_ARC_OHM = 1.0
COLLAPSE_S = 8e-8
"""How long an insulator's voltage takes to collapse. A jump would leave spikes on the lines that vary with the step."""
_GAP_OHM = 200.0
"""About what an arc sees: half a phase's surge impedance."""


def phase_volts(voltage_kv: float, angle_deg: float) -> Array:
    """The three phases at an instant."""
    return voltage_kv * 1e3 * np.sqrt(2 / 3) * np.cos(np.radians(angle_deg - np.array([0, 120, 240])))


class StruckLine:
    """The passive circuit. `footing` has the tower's foot as its first pin."""

    def __init__(
        self, stroke: Stroke, tower: Tower, line: ModalLine, footing: Circuit, arrester: Arrester | None
    ) -> None:
        self.stroke, self.tower, self.builder = stroke, tower, (builder := Builder())
        self.middle = stroke.towers // 2
        self.offsets = phase_volts(stroke.voltage_kv, stroke.angle_deg)
        self.probes: dict[str, Probe] = {}
        self.gaps: list[tuple[str, str]] = []
        """The tower's and the phase's node of each insulator, tower by tower."""
        self.arresters: list[tuple[int, str]] = []
        """The insulator that each arrester spans, and its ammeter."""
        wires, modes = len(line.impedance), []
        for number in range(1, stroke.towers + 1):
            builder.note(f"tower {number}")
            nodes = [f"t{number}{name}" for name in ("a", "b", "c", "top")]
            arms = self._tower(number, nodes[3], footing)
            self.gaps += list(zip(arms, nodes, strict=False))
            modes.append(line.add_transformer(builder, nodes[:wires]))
        builder.note("spans, and the ends matched")
        self.struck = f"t{self.middle + 1}{'top' if stroke.at in ('tower', 'shield') else stroke.at}"
        for at in range(stroke.towers - 1):
            stops, lengths = modes[at : at + 2], [stroke.span_m / 1e3]
            if at == self.middle and (share := stroke.span_share):
                nodes = [f"span{name}" for name in ("a", "b", "c", "shield")]
                stops.insert(1, line.add_transformer(builder, nodes[:wires]))
                self.struck, lengths = f"span{stroke.at}", [share * lengths[0], (1 - share) * lengths[0]]
            for near, far, length in zip(stops, stops[1:], lengths, strict=False):
                line.add_length(builder, near, far, length)
        for end in (modes[0], modes[-1]):
            for node, ohm in zip(end, line.impedance, strict=True):
                builder.add(el.Resistor, (node, el.EARTH), ohm)
        if stroke.channel_ohm:
            builder.add(el.Resistor, (self.struck, el.EARTH), stroke.channel_ohm)
        for gap in range(len(self.gaps)) if arrester else ():
            if arrester and "abc"[gap % 3] in stroke.arrester_phases and stroke.has_arresters(gap // 3):
                self._arrester(gap, arrester)
        self.probes |= {node: Probe(node) for gap in self.gaps for node in gap}

    def _tower(self, number: int, top: str, footing: Circuit) -> list[str]:
        """Add a tower on its footing, and return the node of each phase's cross-arm."""
        builder, stroke, foot = self.builder, self.stroke, f"t{number}foot"
        builder.include(footing, pins := builder.nodes(len(footing.pins)), f"f{number}_")
        self.probes |= {
            top: Probe(top),
            foot: Probe(foot),
            f"t{number}earth": Probe(builder.meter(foot, pins[0]), True),
        }
        if stroke.tower_inductance_h:
            builder.add(el.Inductor, (top, foot), stroke.tower_inductance_h)
            return [top] * 3
        levels = {self.tower.height: top}
        arms = [height + (stroke.insulator_m or 0) for _, height in self.tower.phases_m]
        for height in sorted(arms, reverse=True):
            if height < min(levels) - 2:
                levels[height] = builder.fresh("arm")
        heights, nodes = [*levels, 0.0], [*levels.values(), foot]
        for at in range(len(levels)):
            ends, delay = (nodes[at], el.EARTH, nodes[at + 1], el.EARTH), (heights[at] - heights[at + 1]) / _TOWER_SPEED
            builder.elements.append(
                el.DelayLine(builder.fresh("t"), ends, stroke.tower_surge_impedance_ohm or 0, delay)
            )
        return [levels[min(levels, key=lambda level: abs(level - height))] for height in arms]

    def _live(self, builder: Builder, gap: int, stem: str) -> str:
        """Add a battery that gives a phase's whole voltage, and return its name, which is that of its node too."""
        name = f"{stem}{gap + 1}"
        return builder.add(el.Battery, (name, self.gaps[gap][1]), self.offsets[gap % 3], name=name)

    def _arrester(self, gap: int, arrester: Arrester) -> None:
        live = self._live(self.builder, gap, "moa")
        self.builder.elements.append(el.Varistor.through(live, (self.gaps[gap][0], live), arrester.corners()))
        self.probes[live] = Probe(live, True)
        self.arresters.append((gap, live))

    def circuit(self, pulse: Pulse, flashovers: Mapping[int, float]) -> Circuit:
        """The circuit with its stroke, and with an arc across each insulator of `flashovers` from its time on."""
        more = Builder()
        more.elements.append(el.Injection("stroke", (el.EARTH, self.struck), pulse))
        for gap, time in flashovers.items():
            live = self._live(more, gap, "arc")
            ends, orders = (self.gaps[gap][0], live), ((time, True),)
            arc = el.Pole(live, ends, _ARC_OHM, False, orders, order_s=COLLAPSE_S, against_ohm=_GAP_OHM)
            more.elements.append(arc)
        return Circuit((*self.builder.elements, *more.elements))

    def surges(self, signals: Mapping[str, Array]) -> Array:
        """The tower's voltage less the phase's across each insulator, without the power-frequency part."""
        return np.array([signals[arm] - signals[phase] for arm, phase in self.gaps])

    def with_offsets(self, surges: Array, offsets: Sequence[float] | Array) -> Array:
        return surges - np.tile(offsets, self.stroke.towers)[:, None]
