"""What every ground model answers in the frequency domain."""

from typing import NamedTuple, Protocol

import numpy as np

from groundckt.constants import Array
from groundckt.geometry.mesh import Mesh


class Response(NamedTuple):
    """For one ampere into each terminal (columns): terminal volts, and amperes along and out of each segment."""

    impedance: Array
    along: Array
    leaking: Array


class Responder(Protocol):
    """A ground model that can be solved at any complex frequency."""

    def respond(self, s: complex) -> Response: ...


def terminals(mesh: Mesh) -> list[int]:
    """The nodes that have ports, each once, in the order of the ports."""
    return list(dict.fromkeys(mesh.ports.values()))


def feeds(mesh: Mesh) -> Array:
    """One ampere into each terminal, shaped (nodes, terminals)."""
    return (np.arange(mesh.node_count)[:, None] == terminals(mesh)).astype(float)


def node_names(mesh: Mesh) -> tuple[list[str], list[str]]:
    """An identifier for each node, and those of the terminals."""
    pins = {node: f"p{number}" for number, node in enumerate(terminals(mesh), 1)}
    return [pins.get(node, f"n{node + 1}") for node in range(mesh.node_count)], list(pins.values())


def activity(impedance: Array) -> Array:
    """How far below zero the resistance of each symmetric matrix goes, against its smallest own impedance."""
    own = abs(np.diagonal(impedance, axis1=-2, axis2=-1)).min(axis=-1)
    return np.maximum(-np.linalg.eigvalsh(impedance.real)[..., 0] / own - 1e-6, 0)


def active_above(frequency_hz: float) -> str:
    """The start of a warning about a field solution that gives out power."""
    return (
        f"from {frequency_hz:.3g} Hz the field solution has a negative resistance, because the soil has little loss "
        "and the lead to the port, which would radiate, is not modelled"
    )


def relative_error(approximate: Array, exact: Array) -> Array:
    """The largest error of each impedance matrix, each entry against the impedances of its two terminals."""
    own = np.sqrt(abs(np.diagonal(exact, axis1=-2, axis2=-1)))
    return (abs(approximate - exact) / (own[..., None] * own[..., None, :])).max(axis=(-2, -1))
