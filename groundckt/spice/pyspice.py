"""A circuit as a PySpice subcircuit."""

from typing import Any

from groundckt.circuit import elements as el
from groundckt.circuit.network import Circuit
from groundckt.spice.cards import cards
from groundckt.spice.netlist import EARTH_PIN, on_earth_pin

_METHODS = {
    el.Resistor: "R",
    el.Capacitor: "C",
    el.Inductor: "L",
    el.Battery: "V",
    el.VoltageGain: "VCVS",
    el.Transconductance: "VCCS",
}


def to_pyspice(circuit: Circuit, name: str) -> Any:
    """A `SubCircuit` of PySpice's own elements, with the circuit's pins and then earth."""
    from PySpice.Spice.Netlist import SubCircuit

    result = SubCircuit(name, *circuit.pins, EARTH_PIN)
    for element in map(on_earth_pin, circuit.elements):
        match element:
            case el.Note():
                pass
            case el.Coupling():
                result.K(element.name, *(f"L{ref}" for ref in element.refs), element.value)
            case el.CurrentGain():
                result.CCCS(element.name, *element.nodes, f"V{element.refs[0]}", element.value)
            case el.DelayLine():
                result.TransmissionLine(
                    element.name, *element.nodes, impedance=element.impedance, time_delay=element.delay
                )
            case el.Valued() if type(element) in _METHODS:
                getattr(result, _METHODS[type(element)])(element.name, *element.nodes, element.value)
            case _:
                result.raw_spice += "\n".join(cards(element)) + "\n"
    return result
