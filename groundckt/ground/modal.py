"""An impedance matrix as a sum of modes, and its realisation in portable SPICE elements."""

from dataclasses import dataclass

import numpy as np

from groundckt.circuit.elements import EARTH, Capacitor, CurrentGain, Resistor, Transconductance, VoltageGain
from groundckt.circuit.network import Builder, Circuit
from groundckt.constants import Array


@dataclass(frozen=True, eq=False)
class Modes:
    """Z(s) = constant + sum over k of outputs[k] inputs[k]' / (s - poles[k]), and each complex term's conjugate."""

    poles: Array
    inputs: Array
    outputs: Array
    constant: Array

    @property
    def order(self) -> int:
        """The number of states."""
        return len(self.poles) + int(np.count_nonzero(self.poles.imag))

    def impedance(self, s: Array) -> Array:
        """The matrices at each complex frequency."""
        residues = self.outputs[:, :, None] * self.inputs[:, None, :]
        direct, mirrored = 1 / (s[:, None] - self.poles), (self.poles.imag != 0) / (s[:, None] - self.poles.conj())
        return self.constant + np.tensordot(direct, residues, 1) + np.tensordot(mirrored, residues.conj(), 1)

    def state_space(self) -> tuple[Array, Array, Array]:
        """Real A, B and C, with Z = constant + C (s - A)^-1 B, and B and C of like size."""
        pairs = np.flatnonzero(self.poles.imag)
        root = np.sqrt((np.linalg.norm(self.outputs, axis=1) + 1e-30) / (np.linalg.norm(self.inputs, axis=1) + 1e-30))
        inputs, outputs = self.inputs * root[:, None], self.outputs * ((1 + (self.poles.imag != 0)) / root)[:, None]
        a, twins = np.diag(np.r_[self.poles.real, self.poles.real[pairs]]), np.arange(len(self.poles), self.order)
        a[pairs, twins], a[twins, pairs] = -self.poles.imag[pairs], self.poles.imag[pairs]
        return a, np.vstack([inputs.real, inputs.imag[pairs]]), np.vstack([outputs.real, -outputs.imag[pairs]]).T

    def circuit(self) -> Circuit:
        """One RC node for each state, scaled so that it holds about a volt for each ampere."""
        builder = Builder()
        pins, sums = builder.nodes(len(self.constant), "p"), builder.nodes(len(self.constant), "sum")
        meters = []
        for pin, total in zip(pins, sums, strict=True):
            meters.append(builder.meter(pin, inner := builder.fresh("in")))
            builder.add(VoltageGain, (inner, EARTH, total, EARTH), 1)
            builder.add(Resistor, (total, EARTH), 1)

        def drive(node: str, gains: Array) -> None:
            for meter, gain in zip(meters, gains, strict=True):
                if gain:
                    builder.add(CurrentGain, (EARTH, node), gain, meter)

        for total, row in zip(sums, self.constant, strict=True):
            drive(total, row)
        for pole, into, out in zip(self.poles, self.inputs, self.outputs, strict=True):
            builder.note(f"pole {pole.real:.6g}" + (f" +/- j{pole.imag:.6g}" if pole.imag else "") + " rad/s")
            scale = into[abs(into).argmax()] or 1.0
            into, out = into / scale, out * scale / abs(pole)
            parts = [(into.real, 2 * out.real), (into.imag, -2 * out.imag)] if pole.imag else [(into.real, out.real)]
            states = builder.nodes(len(parts), "z")
            for state, (gains, weights) in zip(states, parts, strict=True):
                builder.add(Capacitor, (state, EARTH), 1 / abs(pole))
                builder.add(Resistor, (state, EARTH), -abs(pole) / pole.real)
                drive(state, gains)
                for total, weight in zip(sums, weights, strict=True):
                    if weight:
                        builder.add(Transconductance, (EARTH, total, state, EARTH), weight)
            if pole.imag:
                builder.add(Transconductance, (states[0], EARTH, states[1], EARTH), pole.imag / abs(pole))
                builder.add(Transconductance, (EARTH, states[1], states[0], EARTH), pole.imag / abs(pole))
        return builder.build(pins)

    def test_frequencies(self) -> Array:
        """Angular frequencies from zero to far past the last pole, close together around each resonance."""
        size = abs(self.poles)
        around = abs(self.poles.imag[:, None] + self.poles.real[:, None] * np.linspace(-3, 3, 13))
        return np.unique(np.r_[0, np.geomspace(size.min() / 100, size.max() * 100, 600), around.ravel()])

    def least_resistance(self, omega: Array) -> Array:
        """The smallest eigenvalue of the impedance's Hermitian part; a passive model has none below zero."""
        impedance = self.impedance(1j * omega)
        return np.linalg.eigvalsh((impedance + impedance.conj().transpose(0, 2, 1)) / 2)[:, 0]
