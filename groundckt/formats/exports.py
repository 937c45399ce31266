"""A ground's circuit and its port impedances, in the files of other programs."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from groundckt.circuit import elements as el
from groundckt.circuit.network import Circuit
from groundckt.constants import Array
from groundckt.ground.modal import Modes
from groundckt.spice.cards import comment

POLES_FORMAT = 1
_REFERENCE_OHM = 50
_ATP_SHORT_OHM = 1e-6
_ATP_FIELDS = {el.Resistor: (0, 1.0), el.Battery: (0, 1.0), el.Inductor: (1, 1e3), el.Capacitor: (2, 1e6)}


def atp_library(circuit: Circuit, name: str) -> str:
    """Branch cards in ATP's wide format, for $INCLUDE. Nodes start with the first two letters of `name`."""
    prefix = name[:2].upper()
    nodes = {el.EARTH: ""} | {pin: f"{prefix}_{pin.upper()}" for pin in circuit.pins}
    lines = ["/BRANCH", f"C groundckt: the pins are nodes {prefix}_P1 and so on; R in ohms, L in mH, C in uF"]
    lines += ["$UNITS, 0., 0.", "$VINTAGE, 1"]
    for element in circuit.elements:
        if isinstance(element, el.Note):
            lines.append(f"C {comment(element.text)[2:78]}")
        elif isinstance(element, el.Valued):
            ends = [nodes.setdefault(node, prefix + np.base_repr(len(nodes), 36).zfill(4)) for node in element.nodes]
            field, factor = _ATP_FIELDS[type(element)]
            first, second = ends if ends[0] else ends[::-1]
            lines.append(
                f"  {first:<6}{second:<6}{'':<{12 + 16 * field}}{element.value * factor or _ATP_SHORT_OHM:16.9E}"
            )
    return "\n".join([*lines, "$VINTAGE, 0", "$UNITS, -1., -1.", "$EOF", ""])


def touchstone(frequency_hz: Array, impedance: Array, ports: Sequence[str]) -> str:
    """S-parameters in Touchstone 1.1. The matrices are symmetric, so a two-port's own order changes nothing."""
    unit = _REFERENCE_OHM * np.eye(len(ports))
    lines = [f"! port {number}: {comment(port)[2:]}" for number, port in enumerate(ports, 1)]
    lines.append(f"# Hz S RI R {_REFERENCE_OHM}")
    for frequency, matrix in zip(frequency_hz, np.linalg.solve(impedance + unit, impedance - unit), strict=True):
        rows = matrix.reshape(1, -1) if len(ports) <= 2 else matrix
        parts = [
            " ".join(f"{one.real:.12e} {one.imag:.12e}" for one in row[at : at + 4])
            for row in rows
            for at in range(0, len(row), 4)
        ]
        lines.append(f"{frequency:.9e} " + "\n  ".join(parts))
    return "\n".join([*lines, ""])


def pscad_table(frequency_hz: Array, impedance: Array) -> str:
    """Impedance parameters for PSCAD's FDNE: the counts, then each frequency and its matrix by rows."""
    lines = [str(impedance.shape[1]), str(len(frequency_hz))]
    for frequency, matrix in zip(frequency_hz, impedance, strict=True):
        lines += [f"{frequency:.9e}", *(f"{one.real:.12e} {one.imag:.12e}" for one in matrix.ravel())]
    return "\n".join([*lines, ""])


def poles_json(modes: Modes, ports: Sequence[str], rows: Sequence[int], about: Mapping[str, Any]) -> str:
    """Z(s) = constant + sum of residue / (s - pole), with every conjugate listed. `rows` is each port's terminal."""
    among = np.ix_(rows, rows)
    terms: dict[complex, Array] = {}
    for pole, into, out in zip(modes.poles, modes.inputs, modes.outputs, strict=True):
        terms[pole] = terms.get(pole, 0) + np.outer(out, into)[among]
    terms |= {pole.conjugate(): residue.conj() for pole, residue in terms.items() if pole.imag}
    poles, residues = np.array(list(terms)), np.array(list(terms.values()))
    record = {
        "format_version": POLES_FORMAT,
        **about,
        "ports": list(ports),
        "constant_ohm": modes.constant[among].tolist(),
    }
    record |= {"poles_per_s": np.stack([poles.real, poles.imag], -1).tolist()}
    record |= {"residues_ohm_per_s": np.stack([residues.real, residues.imag], -1).tolist()}
    return json.dumps(record, indent=1) + "\n"
