"""The steady state of a linear circuit at one complex frequency, by modified nodal analysis."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from groundckt.circuit import elements as el
from groundckt.circuit.network import Circuit, Probe
from groundckt.constants import Array
from groundckt.errors import RunError


@dataclass(frozen=True, eq=False)
class Phasors:
    """Node voltages, and the currents of the elements that carry one as an unknown."""

    values: Array
    index: Mapping[str | tuple[str, int], int]
    s: complex

    def voltage(self, node: str, reference: str = el.EARTH) -> complex:
        return complex(self.values[self.index[node]] - self.values[self.index[reference]])

    def current(self, name: str, end: int = 0) -> complex:
        """The current into an element's first node, or with `end` = 1 into the far end of a line."""
        return complex(self.values[self.index[name, end]])

    def at(self, probe: Probe) -> complex:
        return self.current(probe.name) if probe.is_current else self.voltage(probe.name)


class Solver:
    """A factorised circuit. Poles stand as they do at `time_s`, had every order been obeyed at once."""

    def __init__(self, circuit: Circuit, s: complex, time_s: float = -np.inf) -> None:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        self._s, self._time = complex(s), time_s
        self._index: dict[str | tuple[str, int], int] = {el.EARTH: 0}
        self._entries: list[tuple[int, int, complex]] = []
        self._emfs: dict[int, complex] = {}
        self._henry = {one.name: one.value for one in circuit.elements if isinstance(one, el.Inductor)}
        for element in circuit.elements:
            self._stamp(element, [self._at(node) for node in element.nodes])
        rows, columns, values = zip(*self._entries, strict=True)
        self._matrix = csc_array((np.array(values, complex), (rows, columns)), shape=(len(self._index),) * 2)[1:, 1:]
        try:
            self._factors = splu(self._matrix)
        except RuntimeError:
            raise RunError("the circuit has no steady state; look for a loop without impedance") from None

    def _at(self, key: str | tuple[str, int]) -> int:
        return self._index.setdefault(key, len(self._index))

    def _put(self, rows: list[int], columns: list[int], value: complex) -> None:
        """Add `value` times (first column - second) to the first row, and take it from the second."""
        for row, row_sign in zip(rows, (1, -1), strict=False):
            for column, sign in zip(columns, (1, -1), strict=False):
                self._entries.append((row, column, row_sign * sign * value))

    def _branch(self, name: str, nodes: list[int], end: int = 0) -> list[int]:
        """A current unknown, whose equation starts with the voltage across `nodes`."""
        branch = [self._at((name, end))]
        self._put(nodes, branch, 1)
        self._put(branch, nodes, 1)
        return branch

    def _stamp(self, element: el.Element, nodes: list[int]) -> None:
        match element:
            case el.Resistor():
                self._put(nodes, nodes, 1 / element.value)
            case el.Capacitor():
                self._put(nodes, nodes, self._s * element.value)
            case el.Pole():
                closed = [element.closed, *(close for time, close in element.orders if time <= self._time)][-1]
                self._put(nodes, nodes, 1 / (element.resistance if closed else el.OPEN_POLE_OHM))
            case el.Inductor():
                branch = self._branch(element.name, nodes)
                self._put(branch, branch, -self._s * element.value)
            case el.Coupling():
                a, b = element.refs
                mutual = -self._s * element.value * np.sqrt(self._henry[a] * self._henry[b])
                self._put([self._at((a, 0))], [self._at((b, 0))], mutual)
                self._put([self._at((b, 0))], [self._at((a, 0))], mutual)
            case el.Battery():
                self._branch(element.name, nodes)
            case el.Emf():
                self._emfs[self._branch(element.name, nodes)[0]] = element.phasor
            case el.VoltageGain():
                self._put(self._branch(element.name, nodes[:2]), nodes[2:], -element.value)
            case el.Transconductance():
                self._put(nodes[:2], nodes[2:], element.value)
            case el.CurrentGain():
                self._put(nodes, [self._at((element.refs[0], 0))], element.value)
            case el.DelayLine():
                ends = [nodes[:2], nodes[2:]]
                branches = [self._branch(element.name, ends[end], end) for end in (0, 1)]
                delay = np.exp(-self._s * element.delay)
                for end in (0, 1):
                    self._put(branches[end], branches[end], -element.impedance)
                    self._put(branches[end], ends[1 - end], -delay)
                    self._put(branches[end], branches[1 - end], -delay * element.impedance)
            case el.Note() | el.Injection():
                pass
            case _:
                raise TypeError(f"{type(element).__name__} has no phasor model")

    def _solve(self, drive: Mapping[int, complex]) -> Phasors:
        right = np.zeros(len(self._index), complex)
        right[list(drive)] = list(drive.values())
        values = self._factors.solve(right[1:])
        values += self._factors.solve(right[1:] - self._matrix @ values)  # ohms span many orders of magnitude
        return Phasors(np.r_[0, values], self._index, self._s)

    def steady_state(self) -> Phasors:
        """The response to the circuit's own EMFs."""
        return self._solve(self._emfs)

    def injected(self, currents: Mapping[str, complex]) -> Phasors:
        """The response to currents driven into nodes, with every EMF short-circuited."""
        return self._solve({self._index[node]: current for node, current in currents.items()})


def port_impedance(circuit: Circuit, s: Array) -> Array:
    """The matrix between the circuit's pins at each complex frequency."""
    solutions = ([solver.injected({pin: 1}) for pin in circuit.pins] for solver in (Solver(circuit, one) for one in s))
    return np.array([[[fed.voltage(pin) for fed in row] for pin in circuit.pins] for row in solutions])
