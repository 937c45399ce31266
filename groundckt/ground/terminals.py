"""The buried conductors and the lumped elements together, in the frequency domain."""

from collections.abc import Mapping, Sequence

import numpy as np

from groundckt.constants import Array
from groundckt.ground.lumped import EARTH_NAME, Element


class Terminals:
    """The named nodes of a ground. `ports` gives the mesh node of each buried one."""

    def __init__(self, names: Sequence[str], ports: Mapping[str, int], elements: Sequence[Element]) -> None:
        keys = {name: ports.get(name, name) for name in names}
        order = list(dict.fromkeys(keys.values()))
        self._row = {name: order.index(key) for name, key in keys.items()} | {EARTH_NAME: -1}
        self._names, self._elements, self._nodes, self._buried = names, elements, len(order), len(set(ports.values()))

    def solve(self, s: Array, buried: Array, fed: Sequence[str]) -> tuple[Array, Array]:
        """Volts on each named node and amperes into each buried terminal, for one ampere into each of `fed`.

        `buried` holds the conductors' impedance matrix at each of `s`.
        """
        nodes, size, terminal = self._nodes, self._nodes + self._buried, np.arange(self._buried)
        matrix = np.zeros((len(s), size + 1, size + 1), complex)  # the last row and column are the earth's
        for element in self._elements:
            a, b = (self._row[name] for name in element.between)
            for row, column, sign in ((a, a, 1), (b, b, 1), (a, b, -1), (b, a, -1)):
                matrix[:, row, column] += sign * element.admittance(s)
        matrix[:, terminal, nodes + terminal] = matrix[:, nodes + terminal, terminal] = 1
        matrix[:, nodes:size, nodes:size] = -buried
        feed = np.eye(size)[:, [self._row[name] for name in fed]]
        solution = np.linalg.solve(matrix[:, :size, :size], feed[None])
        return solution[:, [self._row[name] for name in self._names]], solution[:, nodes:]
