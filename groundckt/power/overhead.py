"""Series impedances and capacitances of overhead conductors."""

from typing import NamedTuple

import numpy as np

from groundckt.constants import EPSILON_0, MU_0, Array
from groundckt.errors import InputError
from groundckt.power.towers import Tower
from groundckt.signals.phasors import TO_PHASES, TO_SEQUENCES
from groundckt.soil.model import Earth

_WIRE_DATA_HZ = 60


class PerKm(NamedTuple):
    """Series ohms and henries, and Maxwell's farads, of one kilometre."""

    ohm: Array
    henry: Array
    farad: Array


def _earth_return(x: Array, height: Array, earth: Earth, omega: float) -> Array:
    """Carson's integral (Bell Syst. Tech. J. 5, 1926) in ohms a metre, with the surface impedance of any layers."""
    if earth.dip_deg and not earth.is_uniform:
        raise InputError("a line cannot stand on dipping soil; give the tower an earth_resistivity_ohm_m")
    least = 1e-7 * min(np.sqrt(omega * MU_0 / max(earth.resistivities)), 1 / height.max())
    k = np.geomspace(least, 15 / height.min(), 2000 + int(300 * np.ptp(x) / height.min()))
    slabs = [np.sqrt(k**2 + 1j * omega * MU_0 / resistivity) for resistivity in earth.resistivities]
    below = slabs[-1]
    for own, thickness in list(zip(slabs, earth.thicknesses, strict=False))[::-1]:
        ratio = np.tanh(own * thickness)
        below = own * (below + own * ratio) / (own + below * ratio)
    waves = np.exp(-np.outer(height, k) + 1j * np.outer(x, k))
    weight = k * np.log(k[1] / k[0]) / (k + below)
    return 1j * omega * MU_0 / np.pi * ((waves.real * weight) @ waves.real.T + (waves.imag * weight) @ waves.imag.T)


def _merged(admittance: Array, owner: Array) -> Array:
    """The admittances between sets of conductors that are bonded to each other."""
    members = (owner[:, None] == np.unique(owner)).astype(float)
    return members.T @ admittance @ members


def _as_constants(series: Array, farad: Array, omega: float) -> PerKm:
    return PerKm(series.real, series.imag / omega, farad)


def tower_constants(tower: Tower, earth: Earth | None, frequency_hz: float, one_shield: bool) -> PerKm:
    """The three phases and then the shield wires, apart or as one. With no `earth`, nothing has any loss."""
    omega, strands = 2 * np.pi * frequency_hz, tower.strands
    x, height, owner = (np.array([strand[at] for strand in strands]) for at in (0, 1, 3))
    radius, gmr, ohm = np.array(
        [(one.wire.radius_m, one.wire.gmr_m, one.wire.resistance_ohm_per_km) for one in strands]
    ).T
    apart = np.hypot(x[:, None] - x, height[:, None] - height) + np.diag(radius)
    logs = np.log(np.hypot(x[:, None] - x, height[:, None] + height) / apart)
    series = 1j * omega * MU_0 / (2 * np.pi) * logs
    if earth:
        # Above power frequency, skin effect raises the resistance and the internal reactance as its root.
        inner = _WIRE_DATA_HZ * MU_0 * np.log(radius / gmr) * 1e3
        own = ohm + 1j * inner * frequency_hz / _WIRE_DATA_HZ
        if frequency_hz > 1000:
            own = (1 + 1j) * np.sqrt(2 * ohm * inner * frequency_hz / _WIRE_DATA_HZ) + ohm / 4
        series = series + _earth_return(x, height, earth, omega) + np.diag(own) / 1e3
    owner = np.minimum(owner, 3) if one_shield else owner
    farad = 2e3 * np.pi * EPSILON_0 * _merged(np.linalg.inv(logs), owner)
    return _as_constants(1e3 * np.linalg.inv(_merged(np.linalg.inv(series), owner)), farad, omega)


def without_shields(constants: PerKm, omega: float) -> PerKm:
    """The phases alone, with the shield wires at earth potential all along."""
    series = np.linalg.inv(np.linalg.inv(constants.ohm + 1j * omega * constants.henry)[:3, :3])
    return _as_constants(series, constants.farad[:3, :3], omega)


def transposed(constants: PerKm) -> PerKm:
    """The mean over the three positions of the phases."""
    orders = [np.r_[np.roll([0, 1, 2], turn), 3 : len(constants.ohm)] for turn in range(3)]
    return PerKm(*(np.mean([matrix[np.ix_(order, order)] for order in orders], axis=0) for matrix in constants))


def in_sequences(matrix: Array) -> Array:
    """A matrix of three phases in the sequences 0, 1 and 2."""
    return TO_SEQUENCES @ matrix @ TO_PHASES
