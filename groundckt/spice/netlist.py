"""Whole netlists: a subcircuit for other tools, and a deck that runs by itself."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from groundckt import limits
from groundckt.circuit.elements import EARTH, DelayLine, Element, Note
from groundckt.circuit.network import Circuit, Probe
from groundckt.spice.cards import Start, cards, comment, number

EARTH_PIN = "earth"


@dataclass(frozen=True)
class Transient:
    """A circuit to simulate from zero to `duration_s`, and the signals to keep."""

    circuit: Circuit
    start: Start
    duration_s: float
    probes: Mapping[str, Probe]

    @classmethod
    def of(cls, circuit: Circuit, start: Start, duration_s: float, probes: Mapping[str, Probe]) -> "Transient":
        """With a step of at most half of every line's delay, since a longer one makes the run diverge."""
        step_s = min([start.step_s, *(one.delay / 2 for one in circuit.elements if isinstance(one, DelayLine))])
        limits.refuse_above(duration_s / step_s, limits.TIME_STEPS, "time steps", "shorten duration_s")
        return cls(circuit, start._replace(step_s=step_s), duration_s, probes)


def on_earth_pin(element: Element) -> Element:
    """The element as it stands inside a subcircuit."""
    return replace(element, nodes=tuple(EARTH_PIN if node == EARTH else node for node in element.nodes))


def vector(probe: Probe) -> str:
    """ngspice's name for a probe."""
    return f"i(v{probe.name})" if probe.is_current else f"v({probe.name})"


def subcircuit(circuit: Circuit, name: str = "ground") -> str:
    """`.subckt name <pins> earth`, under the circuit's opening notes."""
    body = next(at for at, element in enumerate(circuit.elements) if not isinstance(element, Note))
    lines = [comment("groundckt subcircuit. The last pin is remote earth.")]
    lines += [line for element in circuit.elements[:body] for line in cards(element)]
    lines.append(" ".join((".subckt", name, *circuit.pins, EARTH_PIN)))
    lines += [line for element in circuit.elements[body:] for line in cards(on_earth_pin(element))]
    return "\n".join([*lines, f".ends {name}", ""])


def deck(run: Transient) -> str:
    """A deck for `ngspice -b`. Gear's rule is used because the trapezoidal rule rings after each switching."""
    lines = ["groundckt transient"]
    lines += [line for element in run.circuit.elements for line in cards(element, run.start)]
    # Kiloamperes flow beside currents that are zero but for rounding. With SPICE's usual absolute tolerances that
    # rounding never converges, and the run crawls or ends in "timestep too small".
    small = 1e-5 * run.start.amperes
    tolerances = f"abstol={small:.2g} vntol={10 * small:.2g} chgtol={5 * small * run.start.step_s:.2g}"
    lines.append(f".options method=gear maxord=2 reltol=1e-4 {tolerances} itl4=50 noacct")
    step = number(run.start.step_s)
    lines.append(f".tran {step} {number(run.duration_s)} 0 {step} uic")
    for label, probe in run.probes.items():
        lines += [comment(label), f".save {vector(probe)}"]
    lines.append(".print tran " + " ".join(vector(probe) for probe in list(run.probes.values())[:6]))
    return "\n".join([*lines, ".end", ""])
