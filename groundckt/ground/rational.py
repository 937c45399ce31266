"""Fits a symmetric impedance matrix with common stable poles, exactly at DC.

The poles come from relaxed vector fitting (Gustavsen, IEEE Trans. Power Delivery 21(3), 2006).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundckt.constants import Array
from groundckt.ground.modal import Modes

_ITERATIONS = 8
_HEADROOM = 10


def fractions(s: Array, poles: Array) -> Array:
    """Partial fractions with real coefficients: one column for each real pole, then two for each complex one."""
    real, pairs = poles[poles.imag == 0], poles[poles.imag != 0]
    upper, lower = abs(pairs) / (s[:, None] - pairs), abs(pairs) / (s[:, None] - pairs.conj())
    return np.hstack([abs(real) / (s[:, None] - real), upper + lower, 1j * (upper - lower)])


def _stacked(values: Array) -> Array:
    return np.concatenate([values.real, values.imag], axis=-2)


@dataclass(frozen=True, eq=False)
class Data:
    """Matrices at complex frequencies `s` and at DC, and how much the error at each frequency counts."""

    s: Array
    impedance: Array
    dc: Array
    importance: Array

    @cached_property
    def upper(self) -> tuple[Array, Array]:
        rows, columns = np.triu_indices(len(self.dc))
        return rows, columns

    @cached_property
    def weights(self) -> Array:
        """For each distinct entry (row) and frequency: one over the impedances of its two terminals."""
        own = np.sqrt(abs(np.diagonal(self.impedance, axis1=1, axis2=2))).T
        return self.importance / (own[self.upper[0]] * own[self.upper[1]])

    @cached_property
    def change(self) -> Array:
        """Each distinct entry less its value at DC."""
        return (self.impedance - self.dc)[:, *self.upper].T


def from_dc(s: Array, poles: Array) -> Array:
    """The partial fractions less their values at DC, so that no coefficient can spoil the resistance."""
    return fractions(s, poles) - fractions(np.zeros(1), poles)


def _relocated(data: Data, poles: Array) -> Array:
    count = fractions(data.s, poles).shape[1]
    own, shared = from_dc(data.s, poles), np.c_[fractions(data.s, poles), np.ones(len(data.s))]
    weights = data.weights[:, :, None]
    blocks = _stacked(np.concatenate([weights * own, -weights * data.change[:, :, None] * shared], axis=2))
    rows = np.asarray(np.linalg.qr(blocks, mode="r"))[:, count:, count:].reshape(-1, count + 1)
    scale = np.linalg.norm(data.weights * data.change) / len(data.s) + 1e-12
    rows = np.vstack([rows, scale * shared.real.sum(axis=0)])
    sigma = np.linalg.lstsq(rows, np.r_[np.zeros(len(rows) - 1), scale * len(data.s)], rcond=1e-13)[0]

    real, pairs = poles[poles.imag == 0].real, poles[poles.imag != 0]
    a, b = np.diag(pairs.real), np.diag(pairs.imag)
    matrix = np.zeros((count, count))
    matrix[: len(real), : len(real)], matrix[len(real) :, len(real) :] = np.diag(real), np.block([[a, b], [-b, a]])
    inputs = np.r_[abs(real), 2 * abs(pairs), np.zeros(len(pairs))]
    zeros = np.linalg.eigvals(matrix - np.outer(inputs, sigma[:-1]) / (sigma[-1] if abs(sigma[-1]) > 1e-8 else 1e-8))
    zeros = zeros[zeros.imag >= 0].astype(complex)
    zeros = -np.maximum(abs(zeros.real), 5e-3 * abs(zeros) + 1e-9) + 1j * zeros.imag
    size = np.clip(abs(zeros), abs(data.s).min() / _HEADROOM, abs(data.s).max() * _HEADROOM)
    return zeros * size / abs(zeros)


@dataclass(frozen=True, eq=False)
class Rational:
    """Z(s) = DC value + `from_dc` times the coefficients, which have one row for each distinct entry."""

    data: Data
    poles: Array
    coefficients: Array
    triangles: Array
    """For each entry, the factor R of its least-squares problem: a change c costs |R c|."""

    @classmethod
    def fitted(cls, data: Data, poles: Array) -> "Rational":
        basis = _stacked(data.weights[:, :, None] * from_dc(data.s, poles))
        # A little damping keeps poles that are close together from taking large, cancelling residues.
        damping = 1e-3 * np.min(data.weights, axis=1)[:, None, None] * np.eye(basis.shape[2])
        q, r = np.linalg.qr(np.concatenate([basis, damping], axis=1))
        projected = q[:, : basis.shape[1]].transpose(0, 2, 1) @ _stacked((data.weights * data.change)[:, :, None])
        return cls(data, poles, np.linalg.solve(r, projected)[..., 0], r)

    @cached_property
    def error(self) -> float:
        """The largest weighted error."""
        found = self.coefficients @ from_dc(self.data.s, self.poles).T
        return float((self.data.weights * abs(found - self.data.change)).max())

    def modes(self) -> Modes:
        """One mode for each pole and terminal."""
        count, real, pairs = len(self.data.dc), self.poles[self.poles.imag == 0], self.poles[self.poles.imag != 0]
        matrices = np.zeros((self.coefficients.shape[1], count, count))
        matrices[:, *self.data.upper] = matrices[:, *self.data.upper[::-1]] = self.coefficients.T
        constant = self.data.dc - np.tensordot(fractions(np.zeros(1), self.poles)[0].real, matrices, 1)
        first, second, third = np.split(matrices, [len(real), len(real) + len(pairs)])
        poles = np.r_[real, pairs]
        residues = np.concatenate([first, second + 1j * third]) * abs(poles)[:, None, None]
        return Modes(
            np.repeat(poles, count), np.tile(np.eye(count) + 0j, (len(poles), 1)), residues.reshape(-1, count), constant
        )


def vector_fit(data: Data, order: int) -> Rational:
    """The best fit of this order that the iteration meets, starting from poles where the response moves most."""
    omega, unit = abs(data.s), data.weights * data.change
    travel = np.r_[0, np.cumsum(abs(np.diff(unit)).max(axis=0) + 0.3 / len(omega))]
    at = np.interp(np.linspace(0, travel[-1], order // 2 + 1)[1:], travel, omega)
    poles, fits = at * (-0.3 + 1j), []
    for _ in range(_ITERATIONS):
        poles = _relocated(data, poles)
        fits.append(Rational.fitted(data, poles))
    return min(fits, key=lambda fit: fit.error)
