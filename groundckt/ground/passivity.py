"""Checks a rational model's passivity at all frequencies, and enforces it with the least change."""

from dataclasses import replace

import numpy as np

from groundckt.constants import Array
from groundckt.ground.modal import Modes
from groundckt.ground.rational import Rational, from_dc

_ROUNDS = 40
_MARGIN = 5e-4
_FAR = 1e6


def _crossings(modes: Modes) -> Array:
    """The imaginary parts of the Hamiltonian's eigenvalues, among which is every frequency where passivity changes."""
    a, b, c = modes.state_space()
    inverse = np.linalg.inv(modes.constant + modes.constant.T)
    a = a - b @ inverse @ c
    hamiltonian = np.block([[a, -b @ inverse @ b.T], [c.T @ inverse @ c, -a.T]])
    return abs(np.linalg.eigvals(hamiltonian).imag)


def violations(modes: Modes) -> Array:
    """The worst angular frequency of each band in which the model can give out power. None means passive."""
    omega = np.r_[modes.test_frequencies(), _FAR * abs(modes.poles).max()]
    least = modes.least_resistance(omega)
    if least.min() >= 0:
        omega = np.unique(np.r_[omega, _crossings(modes)])
        omega = np.sort(np.r_[omega, (omega[1:] + omega[:-1]) / 2])
        least = modes.least_resistance(omega)
    padded = np.r_[np.inf, least, np.inf]
    return omega[(least < 0) & (least <= padded[:-2]) & (least < padded[2:])]


def made_passive(fit: Rational) -> Rational | None:
    """The nearest fit with the same poles and DC value that is passive, by cutting planes; None if none is found."""
    from scipy.optimize import nnls

    rows, columns = fit.data.upper
    untwist = np.linalg.inv(fit.triangles)
    least = np.linalg.svd(fit.data.impedance, compute_uv=False)[:, -1]
    planes: list[Array] = []
    needs: list[float] = []
    current = fit
    for _ in range(_ROUNDS):
        modes = current.modes()
        if len(omega := violations(modes)) == 0:
            return current
        omega = np.r_[np.outer(omega, [0.9, 0.98, 1, 1.02, 1.1]).ravel(), [] if planes else abs(fit.data.s)]
        bases, margins = (
            from_dc(1j * omega, fit.poles).real,
            np.atleast_1d(_MARGIN * np.interp(omega, abs(fit.data.s), least)),
        )
        for basis, matrix, margin in zip(bases, modes.impedance(1j * omega).real, margins, strict=True):
            sizes, vectors = np.linalg.eigh(matrix)
            for vector in vectors.T[sizes < margin]:
                gradient = np.outer(vector[rows] * vector[columns] * (2 - (rows == columns)), basis)
                plane = np.einsum("ek,ekj->ej", gradient, untwist).ravel()
                planes.append(plane / np.linalg.norm(plane))
                needs.append(
                    (2 * margin - vector @ fit.data.dc @ vector - (gradient * fit.coefficients).sum())
                    / np.linalg.norm(plane)
                )
        # The shortest change on the right side of every plane is a problem of least distance (Lawson and Hanson).
        system = np.vstack([np.transpose(planes), needs])
        try:
            left = system @ nnls(system, np.eye(1, len(system), len(system) - 1)[0], maxiter=30 * len(needs))[0]
        except RuntimeError:
            return None
        change = (left[:-1] / max(1 - left[-1], 1e-12)).reshape(fit.coefficients.shape)
        current = replace(fit, coefficients=fit.coefficients + np.einsum("ekj,ej->ek", untwist, change))
    return None
