"""A case's ground for other tools."""

from typing import Any

import numpy as np

from groundckt.case.model import Case
from groundckt.case.options import GroundOptions
from groundckt.circuit.network import Circuit
from groundckt.circuit.phasor import port_impedance
from groundckt.errors import InputError, RunError
from groundckt.formats import exports
from groundckt.ground.foster import foster
from groundckt.ground.response import relative_error, terminals
from groundckt.spec import quoted, suggestion
from groundckt.spice.dialects import in_dialect
from groundckt.spice.netlist import subcircuit
from groundckt.spice.pyspice import to_pyspice
from groundckt.studies.grounds import TOP_HZ, Ground
from groundckt.studies.site import Site

_SPICES = ("ngspice", "ltspice", "pspice", "xyce")
_FORMATS = (*_SPICES, "atp", "touchstone", "json", "pscad")
_LIGHTNING_HZ = 2.5e5
_EXPLICIT_UP_TO = 40
_LADDER_HZ = 2e6
"""A ladder is too rough to gain from a finer mesh, and is meant to be read."""


def exported_ports(case: Case) -> list[str]:
    """The buried ports in file order, then the lumped nodes that a study or the system names; or else all of those."""
    named = [getattr(study, key, None) for study in case.study.values() for key in ("port", "ground", "footing")]
    named += [earthing for _, earthing in case.system.earthings] if case.system else []
    return [name for name in case.port_names if name in case.ports or name in named] or case.port_names


def exported(case: Case, name: str, options: dict[str, Any]) -> Ground:
    """The ground for export."""
    if not (name.isascii() and name.isidentifier() and name[0].isalpha()):
        raise InputError("a subcircuit's name takes a letter, then letters, digits and underscores; change it")
    if not case.port_names:
        raise InputError("a netlist needs a port; add [ports] with a point on a conductor")
    is_ladder = options.get("model") == "ladder" or options.get("ionisation")
    top_hz = _LADDER_HZ if is_ladder else TOP_HZ
    ground = Ground(Site(case), GroundOptions(**options), top_hz, explicit_up_to=_EXPLICIT_UP_TO)
    ground.judge(min(ground.top_hz, _LIGHTNING_HZ))
    return ground


def _frequencies(ground: Ground) -> Any:
    return np.unique(np.r_[np.geomspace(1, 1e3, 16), 50, 60, np.geomspace(1e3, ground.top_hz, 240)].round(6))


def _of_rlc(ground: Ground, ports: list[str]) -> Circuit:
    if ground.name in ("ladder", "lumped"):
        return ground.circuit(ports)
    modes, error = ground.fitted()
    buried, s = foster(modes), 2j * np.pi * _frequencies(ground)[::8]
    if relative_error(port_impedance(buried, s), modes.impedance(s)).max() > 1e-4:
        raise RunError('the fit has no accurate network of R, L and C; use model = "ladder", or fewer ports')
    return ground.assembled(buried, {"order": modes.order, "model_error_percent": 100 * error}, ports)


def _poles(ground: Ground) -> str:
    case = ground.site.case
    if case.element or not ground.buried:
        raise InputError("poles and residues describe the buried conductors alone; remove the [[element]] tables")
    (modes, error), mesh = ground.fitted(), ground.field.mesh
    about = {"title": case.title, **ground.figures(realised=False), "model_error_percent": 100 * error}
    return exports.poles_json(
        modes, list(mesh.ports), [terminals(mesh).index(node) for node in mesh.ports.values()], about
    )


def netlist(
    case: Case, model: str | None = None, *, name: str = "ground", format: str = "ngspice", **options: Any
) -> str:
    """The text of `.subckt ground <ports> earth`, or of another `format`. `options` are a study's ground keys."""
    if format not in _FORMATS:
        raise InputError(f"there is no format {quoted(format)}; {suggestion(format, _FORMATS)}")
    if format not in _SPICES and (options.get("ionisation") or options.get("section") == "line"):
        raise InputError(f"the {format} format takes neither ionisation nor line sections; use a SPICE format")
    ground, ports = exported(case, name, {"model": model, **options}), exported_ports(case)
    if format in _SPICES:
        return in_dialect(subcircuit(ground.circuit(ports), name), format)
    if format == "atp":
        return exports.atp_library(_of_rlc(ground, ports), name)
    if format == "json":
        return _poles(ground)
    frequency = _frequencies(ground)
    impedance = port_impedance(ground.circuit(ports), 2j * np.pi * frequency)
    return (
        exports.pscad_table(frequency, impedance)
        if format == "pscad"
        else exports.touchstone(frequency, impedance, ports)
    )


def pyspice_subcircuit(case: Case, model: str | None = None, *, name: str = "ground", **options: Any) -> Any:
    """The subcircuit as a PySpice `SubCircuit`, to add to your own `Circuit`."""
    return to_pyspice(exported(case, name, {"model": model, **options}).circuit(exported_ports(case)), name)
