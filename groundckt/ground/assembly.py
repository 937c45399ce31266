"""Joins the model of the buried conductors to the lumped elements, under the ports' names."""

from collections.abc import Mapping, Sequence

from groundckt.circuit.elements import EARTH, Capacitor, Inductor, Resistor
from groundckt.circuit.network import Builder, Circuit
from groundckt.ground.lumped import EARTH_NAME, Element


def assemble(
    buried: Circuit | None, ports: Mapping[str, int], elements: Sequence[Element], pins: Sequence[str], notes: list[str]
) -> Circuit:
    """The whole ground, with one pin for each name in `pins`. `ports` gives the mesh node of each buried port."""
    builder = Builder()
    node = {name: f"p{number}" for number, name in enumerate(pins, 1)}
    for note in [*notes, *(f"pin {pin}: {name}" for name, pin in node.items())]:
        builder.note(note)
    outer = list(node.values())
    node[EARTH_NAME] = EARTH
    terminal: dict[int, str] = {}
    for name, at in ports.items():
        if terminal.setdefault(at, node[name]) != node[name]:
            builder.meter(node[name], terminal[at], "same")
    if buried:
        builder.include(buried, list(terminal.values()), "")
    for number, element in enumerate(elements, 1):
        ends = [node.setdefault(name, f"e{len(node)}") for name in element.between]
        values = {Resistor: element.resistance_ohm, Inductor: element.inductance_h, Capacitor: element.capacitance_f}
        for kind, value in values.items():
            if value:
                builder.add(kind, ends, value, name=f"lumped{number}")
    return builder.build(outer)
