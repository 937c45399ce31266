"""A circuit, and the means to build one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np

from groundckt.circuit.elements import (
    EARTH,
    Battery,
    Capacitor,
    Coupling,
    Element,
    Inductor,
    Note,
    Resistor,
    Transconductance,
    Valued,
)
from groundckt.constants import Array


@dataclass(frozen=True)
class Circuit:
    """Elements, and the nodes that others may connect to."""

    elements: tuple[Element, ...]
    pins: tuple[str, ...] = ()


@dataclass(frozen=True)
class Probe:
    """The voltage of a node to earth, or the current of a battery."""

    name: str
    is_current: bool = False


class Builder:
    """Collects elements, and hands out names that do not clash."""

    def __init__(self) -> None:
        self.elements: list[Element] = []
        self._counts: Counter[str] = Counter()

    def fresh(self, stem: str = "n") -> str:
        """A new identifier: the stem and a number."""
        self._counts[stem] += 1
        return f"{stem}{self._counts[stem]}"

    def nodes(self, count: int, stem: str = "n") -> list[str]:
        return [self.fresh(stem) for _ in range(count)]

    def note(self, text: str) -> None:
        self.elements.append(Note("", (), text))

    def add(self, kind: type[Valued], nodes: Sequence[str], value: float, *refs: str, name: str = "") -> str:
        """Add an element that one number describes, and return its name."""
        self.elements.append(kind(name or self.fresh("x"), tuple(nodes), float(value), refs=refs))
        return self.elements[-1].name

    def meter(self, first: str, second: str, stem: str = "m") -> str:
        """Add an ammeter, and return its name."""
        return self.add(Battery, (first, second), 0.0, name=self.fresh(stem))

    def shunt_matrix(self, kind: type[Resistor | Capacitor], nodes: Sequence[str], matrix: Array) -> None:
        """Add a nodal conductance or capacitance matrix as two-terminal elements, of which some may be negative."""
        branches = [((node, EARTH), total) for node, total in zip(nodes, matrix.sum(axis=1), strict=True)]
        branches += [((nodes[i], nodes[j]), -matrix[i, j]) for i, j in combinations(range(len(nodes)), 2)]
        for ends, value in branches:
            if abs(value) > 1e-12 * abs(matrix).max():
                self.add(kind, ends, 1 / value if kind is Resistor else value)

    def inductors(self, first: Sequence[str], second: Sequence[str], henry: Array) -> None:
        """Add coupled inductors."""
        names = [self.add(Inductor, ends, own) for *ends, own in zip(first, second, np.diag(henry), strict=True)]
        for i, j in combinations(range(len(names)), 2):
            if abs(factor := henry[i, j] / np.sqrt(henry[i, i] * henry[j, j])) > 1e-12:
                self.add(Coupling, (), factor, names[i], names[j])

    def resistors(self, first: Sequence[str], second: Sequence[str], ohm: Array) -> None:
        """Add series resistors with mutual terms, in Norton's form, which costs the solver no unknowns."""
        siemens = np.linalg.inv(ohm)
        for *ends, own in zip(first, second, np.diag(siemens), strict=True):
            self.add(Resistor, ends, 1 / own)
        for i, j in permutations(range(len(ohm)), 2):
            if abs(siemens[i, j]) > 1e-12 * siemens[i, i]:
                self.add(Transconductance, (first[i], second[i], first[j], second[j]), siemens[i, j])

    def series(self, first: Sequence[str], second: Sequence[str], ohm: Array, henry: Array) -> None:
        """Add coupled R-L branches."""
        middle = self.nodes(len(first))
        self.resistors(first, middle, ohm)
        self.inductors(middle, second, henry)

    def include(self, other: Circuit, at: Sequence[str], prefix: str) -> None:
        """Copy a circuit in, with its pins on the nodes `at`."""
        outer = dict(zip(other.pins, at, strict=True)) | {EARTH: EARTH}
        for element in other.elements:
            nodes = tuple(outer.get(node, prefix + node) for node in element.nodes)
            refs = tuple(prefix + ref for ref in element.refs)
            self.elements.append(replace(element, name=prefix + element.name, nodes=nodes, refs=refs))

    def build(self, pins: Sequence[str] = ()) -> Circuit:
        return Circuit(tuple(self.elements), tuple(pins))
