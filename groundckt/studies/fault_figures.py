"""What a fault study reports of one cycle, whether its phasors were measured or solved."""

from collections.abc import Mapping
from typing import Any

from groundckt.case.circuit_studies import FaultStudy
from groundckt.circuit.phasor import Phasors
from groundckt.ground.lumped import EARTH_NAME
from groundckt.power.network import Network
from groundckt.signals.phasors import TO_SEQUENCES
from groundckt.studies.site import Site


def probed(network: Network, solution: Phasors) -> dict[str, complex]:
    return {name: solution.at(probe) for name, probe in network.probes.items()}


def grid_currents(site: Site, network: Network, phasors: Mapping[str, complex]) -> dict[str, complex]:
    """The current that each group with a port sends into the soil."""
    if not (network.port and site.case.ports):
        return {}
    volts = {name: phasors[f"port_{name}_v"] for name in network.port} | {EARTH_NAME: 0j}
    into = {name: phasors[f"port_{name}_a"] for name in network.port} | {EARTH_NAME: 0j}
    for element in site.case.element:
        first, second = element.between
        current = (volts[first] - volts[second]) * element.admittance(1j * network.omega)
        into[first] -= current
        into[second] += current
    spans, totals = site.spans, dict[str, complex]()
    for name, node in spans.ports.items():
        group = spans.group_names[spans.group[(spans.nodes == node).any(axis=1)][0]]
        totals[group] = totals.get(group, 0) + into[name]
    return totals


def earth_current(phasors: Mapping[str, complex]) -> complex:
    return sum(phasors[f"fault_i{phase}_a"] for phase in "abc")


def cycle_figures(site: Site, network: Network, phasors: Mapping[str, complex]) -> dict[str, Any]:
    """RMS magnitudes: each probe, the sequences, and the ports."""
    figures: dict[str, Any] = {name: abs(value) for name, value in phasors.items() if not name.startswith("port_")}
    for letter, unit in (("i", "a"), ("v", "v")):
        sequences = TO_SEQUENCES @ [phasors[f"{letter}{phase}_{unit}"] for phase in "abc"]
        figures |= {f"{letter}{number}_{unit}": abs(value) for number, value in enumerate(sequences)}
    return figures | {
        "earth_current_a": abs(earth_current(phasors)),
        "port_voltage_v": {name: abs(phasors[f"port_{name}_v"]) for name in network.port} or None,
        "port_current_a": {name: abs(phasors[f"port_{name}_a"]) for name in network.port} or None,
        "grid_current_a": {name: abs(value) for name, value in grid_currents(site, network, phasors).items()} or None,
    }


def x_over_r(study: FaultStudy, before: Mapping[str, complex], during: Mapping[str, complex]) -> float:
    """That of the loop which the fault closes: its open-circuit voltage over its current."""
    faulted = study.phases.removesuffix("g")
    common = sum(before[f"v{phase}_v"] for phase in faulted) / len(faulted)
    if study.earthed and len(faulted) < 3:
        power = common * earth_current(during).conjugate()
    else:
        power = (before[f"v{faulted[0]}_v"] - common) * during[f"fault_i{faulted[0]}_a"].conjugate()
    return abs(power.imag) / max(abs(power.real), 1e-6 * abs(power), 1e-300)
