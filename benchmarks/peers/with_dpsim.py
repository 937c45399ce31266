"""The fault of cases/against-dpsim.toml in DPsim, with the source and transformer as one equivalent.

Arguments: line sections, time step, and a folder for fault.csv. Prints the simulation's seconds, as JSON.
"""

import json
import sys
import time

import dpsimpy
import numpy as np
from dpsimpy.emt import SimNode, ph3

sections, step = int(sys.argv[1]), float(sys.argv[2])
omega, km, earth = 120 * np.pi, 100 / sections, SimNode.gnd
leakage = (0.003 + 0.1j) * 230**2 / 200
z1, z0 = (0.005 + 0.1j) * (230 / 13.8) ** 2 + leakage, leakage + 1.5


def balanced(positive, zero):
    return positive * np.eye(3) + (zero - positive) / 3


# The steady state, from the load back to the source.
volts, amperes, half = [1.0 + 0j], (100 - 30j) / 230**2, 0.5j * omega * 8.8e-9 * km
for _ in range(sections):
    amperes += half * volts[0]
    volts.insert(0, volts[0] + (0.09 + 0.5j) * km * amperes)
    amperes += half * volts[0]
volts = np.array([volts[0] + z1 * amperes, volts[0] + 1j * z1.imag * amperes, *volts])
volts *= 230e3 * np.exp(1j * np.pi / 6) / volts[0]
nodes = [SimNode(f"n{at}", dpsimpy.PhaseType.ABC) for at in range(len(volts))]
for node, value in zip(nodes, volts, strict=True):
    node.set_initial_voltage(value)
parts = []


def add(kind, ends, *parameters):
    parts.append(kind(f"part{len(parts)}", dpsimpy.LogLevel.off))
    parts[-1].set_parameters(*parameters)
    parts[-1].connect(ends)
    return parts[-1]


add(ph3.VoltageSource, [earth, nodes[0]], volts[0] * np.exp(-2j * np.pi / 3 * np.arange(3))[:, None], 60)
add(ph3.Resistor, nodes[:2], balanced(z1.real, z0.real))
feeder = add(ph3.Inductor, [nodes[2], nodes[1]], balanced(z1.imag, z0.imag) / omega)
for at in range(2, 2 + sections):
    add(
        ph3.PiLine,
        nodes[at : at + 2],
        km * balanced(0.09, 0.35),
        km * balanced(0.5, 1.3) / omega,
        km * balanced(8.8e-9, 6e-9),
    )
add(ph3.Resistor, [earth, nodes[-1]], 230**2 / 100 * np.eye(3))
add(ph3.Inductor, [earth, nodes[-1]], 230**2 / 30 / omega * np.eye(3))
fault = add(ph3.Switch, [earth, nodes[2 + sections // 2]], 1e9 * np.eye(3), np.diag([10.01, 1e9, 1e9]), False)

dpsimpy.Logger.set_log_dir(sys.argv[3])
logger = dpsimpy.Logger("fault")
logger.log_attribute("i", "i_intf", feeder)
simulation = dpsimpy.Simulation("fault")
simulation.set_system(dpsimpy.SystemTopology(60, nodes, parts))
simulation.set_domain(dpsimpy.Domain.EMT)
simulation.set_time_step(step)
simulation.set_final_time(0.35)
simulation.add_logger(logger)
simulation.add_event(dpsimpy.event.SwitchEvent3Ph(0.05, fault, True))
start = time.perf_counter()
simulation.run()
print(json.dumps({"seconds": time.perf_counter() - start}))
