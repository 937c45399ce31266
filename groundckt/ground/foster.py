"""A rational impedance as a network of R, L and C alone (Gustavsen, IEEE Trans. Power Delivery 17(4), 2002)."""

import numpy as np

from groundckt.circuit.elements import EARTH, Capacitor, Inductor, Resistor
from groundckt.circuit.network import Builder, Circuit
from groundckt.ground.modal import Modes


def _add_term(builder: Builder, ends: tuple[str, str], pole: complex, residue: complex) -> None:
    """The admittance residue / (s - pole), with its conjugate if it is complex."""
    first, second = builder.nodes(2)
    if pole.imag == 0:
        builder.add(Resistor, (ends[0], first), -pole.real / residue.real)
        builder.add(Inductor, (first, ends[1]), 1 / residue.real)
        return
    henry, cross = 1 / (2 * residue.real), 2 * (residue * pole.conjugate()).real
    ohm = (cross * henry - 2 * pole.real) * henry
    farad = 1 / ((abs(pole) ** 2 + cross * ohm) * henry)
    builder.add(Resistor, (ends[0], first), ohm)
    builder.add(Inductor, (first, second), henry)
    builder.add(Capacitor, (second, ends[1]), farad)
    builder.add(Resistor, (second, ends[1]), -1 / (cross * farad * henry))


def foster(modes: Modes) -> Circuit:
    """Branches between the terminals and earth. Some values are negative, and the whole is as passive as `modes`."""
    a, b, c = modes.state_space()
    siemens = np.linalg.inv(modes.constant)
    poles, shapes = np.linalg.eig(a - b @ siemens @ c)
    outputs, inputs = -(siemens @ c @ shapes).T, np.linalg.solve(shapes, b @ siemens)
    builder, scale = Builder(), abs(np.linalg.inv(modes.impedance(np.zeros(1))[0])).max()
    pins = builder.nodes(len(siemens), "p")
    builder.shunt_matrix(Resistor, pins, siemens)
    for pole, out, into in zip(poles.astype(complex), outputs, inputs, strict=True):
        residue = (np.outer(out, into) + np.outer(into, out)) / 2
        for i, j in zip(*np.triu_indices(len(pins) * (pole.imag >= 0)), strict=True):
            value = complex(residue[i].sum() if i == j else -residue[i, j])
            if abs(value / pole.real) > 1e-9 * scale:
                _add_term(builder, (pins[i], EARTH if i == j else pins[j]), pole, value)
    return builder.build(pins)
