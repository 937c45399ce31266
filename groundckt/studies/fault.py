"""The `fault` study."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from groundckt.case.circuit_studies import FaultStudy
from groundckt.circuit.phasor import Solver
from groundckt.constants import Array
from groundckt.notices import warn
from groundckt.power.network import Network
from groundckt.power.system import ISOLATED, System
from groundckt.signals.phasors import TO_SEQUENCES, last_cycle, running
from groundckt.spec import quoted
from groundckt.spice.cards import Start
from groundckt.spice.engine import Simulation, simulate
from groundckt.spice.netlist import Transient
from groundckt.studies.fault_figures import cycle_figures, grid_currents, probed, x_over_r
from groundckt.studies.grounds import Ground
from groundckt.studies.result import Result
from groundckt.studies.site import Site
from groundckt.studies.strokes import rounded_down, time_base

_GROUND_BAND_HZ = 1e4
_STEPS_PER_CYCLE = 800
_OPEN_A = 0.01
_FAULT_A = 1e4


def _measured(done: Simulation, frequency_hz: float, begin_s: float, end_s: float) -> dict[str, complex] | None:
    if end_s - begin_s < (1 - 1e-9) / frequency_hz:
        return None
    return {name: last_cycle(done.time, values, frequency_hz, end_s) for name, values in done.signals.items()}


def _pole_openings(done: Simulation, trip_s: float, until_s: float) -> list[float] | None:
    """When each pole's current last reached zero."""
    window = (done.time >= trip_s) & (done.time <= until_s)
    time, openings = done.time[window], []
    for phase in "abc":
        current = abs(done.signals[f"i{phase}_a"][window])
        flowing = np.flatnonzero(current > _OPEN_A)
        if len(time) < 3 or (len(flowing) and flowing[-1] >= len(time) - 2):
            warn(f"pole {phase} found no current zero after the trip order, and is still closed; lengthen the study")
            return None
        last = flowing[-1] if len(flowing) else 0
        slope = (current[last - 1] - current[last]) / (time[last] - time[last - 1]) if last else 0
        openings.append(min(time[last] + current[last] / slope, time[last + 1]) if slope > 0 else time[last])
    return openings


def _columns(done: Simulation, time: Array, before: Mapping[str, complex], frequency_hz: float) -> dict[str, Array]:
    signals = {name: np.interp(time, done.time, values) for name, values in done.signals.items()}
    phases = ["ia_a", "ib_a", "ic_a"]
    columns = {"time_s": time} | {name: signals[name] for name in phases}
    columns["i0_a"] = np.mean([signals[name] for name in phases], axis=0)
    sequences = TO_SEQUENCES @ [running(time, signals[name], frequency_hz, before[name]) for name in phases]
    columns |= {f"i{number}_rms_a": abs(values) for number, values in enumerate(sequences)}
    return columns | dict(sorted(signals.items(), key=lambda item: item[0].startswith("port_")))


def _network(site: Site, study: FaultStudy, system: System) -> tuple[Network, dict[str, Any]]:
    earthings = [study.ground, *(earthing for _, earthing in system.earthings)]
    if not any(isinstance(earthing, str) and earthing != ISOLATED for earthing in earthings):
        return Network(system, study, None, []), {"segments": 0}
    ground, ports = Ground(site, study, _GROUND_BAND_HZ), site.case.port_names
    network = Network(system, study, ground.circuit(ports), ports)
    ground.judge(system.frequency_hz)
    return network, ground.figures()


def run(site: Site, study: FaultStudy) -> Result:
    system = site.case.system
    assert system is not None
    frequency, trip_s = system.frequency_hz, study.trip_s(system)
    time = time_base(study.duration_s, study.step_s or rounded_down(1 / (_STEPS_PER_CYCLE * frequency)))
    network, about_ground = _network(site, study, system)
    steady = Solver(network.circuit, 2j * np.pi * frequency).steady_state()
    for bus, kv in system.rated_kv:
        if not 0.75 < (ratio := abs(steady.voltage(*network.bus[bus][:2])) / (1e3 * kv)) < 1.25:
            warn(f"before the fault, bus {quoted(bus)} is at {ratio:.0%} of a rated {kv:g} kV; check the system's data")
    transient = Transient(network.circuit, Start(time[1], _FAULT_A, steady), study.duration_s, network.probes)
    done = simulate(transient, study.engine, study.time_limit_s)

    settled_s = min(filter(None, (trip_s, study.end_s, study.duration_s)))
    figures: dict[str, Any] = {"phases": study.phases}
    for name, span in (("prefault", (0, study.start_s)), ("fault", (study.start_s, settled_s))):
        if phasors := _measured(done, frequency, *span):
            figures[name] = cycle_figures(site, network, phasors)
    before = probed(network, steady)
    during = probed(network, Solver(network.circuit, 1j * network.omega, study.start_s).steady_state())
    figures["x_over_r"] = x_over_r(study, before, during)
    columns = _columns(done, time, before, frequency)
    figures["peak_current_a"] = max(abs(columns[f"i{phase}_a"]).max() for phase in "abc")
    figures["peak_i0_a"] = abs(columns["i0_a"]).max()
    figures["port_peak_v"] = {name: abs(columns[f"port_{name}_v"]).max() for name in network.port} or None
    if trip_s:
        until_s = min(study.reclose_s or np.inf, study.duration_s)
        opened = _pole_openings(done, trip_s, until_s)
        figures |= {
            "trip_s": trip_s,
            "pole_open_s": opened,
            "clearing_time_s": max(opened) - study.start_s if opened else None,
        }
    figures |= {"engine": study.engine, "step_s": time[1], **about_ground}
    events = {"fault": study.start_s, "trip order": trip_s, "fault ends": study.end_s, "reclose": study.reclose_s}
    return Result(
        "fault",
        figures,
        columns,
        deck=done.deck,
        _scene={"events": events, "breaker": study.breaker, "grid_currents": grid_currents(site, network, during)},
    )
