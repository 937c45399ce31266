"""The `impulse` study."""

import numpy as np

from groundckt.case.circuit_studies import ImpulseStudy
from groundckt.circuit.elements import EARTH, DelayLine, Injection
from groundckt.circuit.network import Circuit, Probe
from groundckt.circuit.phasor import Solver
from groundckt.errors import RunError
from groundckt.notices import warn
from groundckt.signals.pulse import Pulse
from groundckt.spice.cards import Start
from groundckt.spice.engine import Simulation, simulate
from groundckt.spice.netlist import Transient
from groundckt.studies.grounds import TOP_HZ, Ground
from groundckt.studies.result import Result
from groundckt.studies.site import Site
from groundckt.studies.strokes import impulse_step, pulse_of, time_base


def band_of(pulse: Pulse) -> float:
    """The highest frequency that the ground must be meshed for."""
    if pulse.rise_s < 1 / TOP_HZ:
        warn(f"a front of {pulse.rise_s:.2g} s reaches past the {TOP_HZ / 1e6:g} MHz that the models are meant for")
    return float(f"{min(max(2 / pulse.rise_s, 1e4), TOP_HZ):.2g}")


def _resistance(circuit: Circuit, pin: str) -> float | None:
    """The resistance at DC, unless only capacitors lead to earth."""
    slow, slower = (Solver(circuit, s).injected({pin: 1}).voltage(pin).real for s in (1e-4, 1e-5))
    return slower if abs(slow - slower) < 1e-3 * slower else None


def _simulate(circuit: Circuit, pins: dict[str, str], study: ImpulseStudy, pulse: Pulse, step_s: float) -> Simulation:
    delays = [element.delay for element in circuit.elements if isinstance(element, DelayLine)]
    step_s = min([step_s, *(delay / 2 for delay in delays)])  # a longer step makes a T line diverge
    time_base(pulse.time[-1], step_s)
    fed = Circuit((*circuit.elements, Injection("stroke", (EARTH, pins[study.port]), pulse)))
    run = Transient(
        fed, Start(step_s, abs(pulse.peak)), pulse.time[-1], {name: Probe(pin) for name, pin in pins.items()}
    )
    done = simulate(run, study.engine or "ngspice", study.time_limit_s)
    power = done.signals[study.port] * pulse(done.time)
    energy = np.cumsum((power[1:] + power[:-1]) * np.diff(done.time))
    if energy.min() < -0.02 * energy.max():
        raise RunError(
            "ngspice diverged: the ground gave back more energy than it took; lower step_s", done.deck, done.log
        )
    return done


def run(site: Site, study: ImpulseStudy) -> Result:
    pulse = pulse_of(study.current, study.duration_s)
    step_s = impulse_step(pulse, study.step_s)
    time = time_base(pulse.time[-1], step_s)
    ground = Ground(site, study, band_of(pulse))
    circuit = ground.circuit(site.case.port_names)
    ground.judge(0.25 / pulse.rise_s, study.port)
    pins = dict(zip(site.case.port_names, circuit.pins, strict=True))
    done = _simulate(circuit, pins, study, pulse, step_s)
    fed = abs(done.signals[study.port])
    impedance, resistance = fed.max() / abs(pulse.peak), _resistance(circuit, pins[study.port])
    figures = {
        "port": study.port,
        "peak_voltage_v": fed.max(),
        "time_to_peak_s": done.time[fed.argmax()],
        "peak_current_a": abs(pulse.peak),
        "impulse_impedance_ohm": impedance,
        "resistance_ohm": resistance,
        "impulse_coefficient": impedance / resistance if resistance else None,
        "port_peak_v": {name: abs(values).max() for name, values in done.signals.items()},
        "engine": study.engine or "ngspice",
        "step_s": time[1],
        **ground.figures(),
    }
    columns = {"time_s": time, "current_a": pulse(time)}
    columns |= {f"v_{name}_v": np.interp(time, done.time, values) for name, values in done.signals.items()}
    return Result("impulse", figures, columns, deck=done.deck, _scene={"rise_s": pulse.rise_s})
