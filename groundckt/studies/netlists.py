"""A case's ground as a subcircuit for other tools."""

from typing import Any

from groundckt.case.model import Case
from groundckt.case.options import GroundOptions
from groundckt.circuit.network import Circuit
from groundckt.errors import InputError
from groundckt.spice.netlist import subcircuit
from groundckt.spice.pyspice import to_pyspice
from groundckt.studies.grounds import TOP_HZ, Ground
from groundckt.studies.site import Site

_LIGHTNING_HZ = 2.5e5
_LADDER_HZ = 2e6
"""A ladder is too rough to gain from a finer mesh, and is meant to be read."""


def exported_ports(case: Case) -> list[str]:
    """The buried ports in file order, then the lumped nodes that a study or the system names; or else all of those."""
    named = [getattr(study, key, None) for study in case.study.values() for key in ("port", "ground", "footing")]
    named += [earthing for _, earthing in case.system.earthings] if case.system else []
    return [name for name in case.port_names if name in case.ports or name in named] or case.port_names


def exported(case: Case, name: str, options: dict[str, Any]) -> tuple[Ground, Circuit]:
    """The ground for export, and its circuit."""
    if not (name.isascii() and name.isidentifier()):
        raise InputError("a subcircuit's name takes letters, digits and underscores only; change it")
    is_ladder = options.get("model") == "ladder" or options.get("ionisation")
    ground = Ground(Site(case), GroundOptions(**options), _LADDER_HZ if is_ladder else TOP_HZ)
    circuit = ground.circuit(exported_ports(case))
    ground.judge(min(ground.top_hz, _LIGHTNING_HZ))
    return ground, circuit


def netlist(case: Case, model: str | None = None, *, name: str = "ground", **options: Any) -> str:
    """The text of `.subckt ground <ports> earth`. `options` are a study's keys for the ground."""
    return subcircuit(exported(case, name, {"model": model, **options})[1], name)


def pyspice_subcircuit(case: Case, model: str | None = None, *, name: str = "ground", **options: Any) -> Any:
    """The same subcircuit as a PySpice `SubCircuit`, to add to your own `Circuit`."""
    return to_pyspice(exported(case, name, {"model": model, **options})[1], name)
