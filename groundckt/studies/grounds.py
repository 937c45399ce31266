"""A case's ground as the circuit that a study asks for."""

from functools import cached_property
from typing import Any

import numpy as np

from groundckt import limits
from groundckt.case.options import GroundOptions
from groundckt.circuit.network import Circuit
from groundckt.errors import InputError
from groundckt.field.extraction import Extraction
from groundckt.field.meshing import propagation, wave_size
from groundckt.geometry.bonds import bonded, find_bonds
from groundckt.ground.assembly import assemble
from groundckt.ground.coupled import Coupled
from groundckt.ground.ladder import Ladder
from groundckt.ground.reduction import reduce
from groundckt.ground.response import relative_error, terminals
from groundckt.notices import warn
from groundckt.soil.model import Earth
from groundckt.studies.site import Site

TOP_HZ = 1e7
"""The highest frequency for which the models are meant."""

EXPLICIT_UP_TO = 40
_EXPLICIT_LIMIT = 200
_BEYOND_BAND = 4


class Ground:
    """The buried conductors in one model, meshed for frequencies up to `top_hz`, with the lumped elements."""

    def __init__(self, site: Site, options: GroundOptions, top_hz: float) -> None:
        self.site, self.options, self.top_hz = site, options, options.max_frequency_hz or top_hz
        self.buried = bool(site.case.ports)
        self.name = (options.model or "coupled") if self.buried else "lumped"
        if site.case.electrode and not self.buried:
            warn("the electrodes have no [ports], so only the lumped elements are in the circuit")
        if self.buried and self.top_hz > TOP_HZ:
            warn(f"the ground models are meant for up to {TOP_HZ / 1e6:g} MHz")

    @property
    def _soils(self) -> list[Earth]:
        """Each soil that a conductor lies in, as if it were uniform."""
        spans, medium = self.site.spans, self.site.medium
        regions = medium.region(np.concatenate([spans.start, spans.end]))
        return [self.site.earth.all_of(value) for value in set(medium.resistivities[regions.min() : regions.max() + 1])]

    @cached_property
    def field(self) -> Extraction:
        case, spans = self.site.case, self.site.spans
        linked = [(a, b) for a in case.ports for b in case.joined_by_elements({a}, False) if b in case.ports]
        bonds = find_bonds(spans, linked)
        fed = spans.node_position[[*spans.ports.values(), *bonds.ravel()]]
        mesh = self.site.mesh(limits.CIRCUIT_SEGMENTS, [wave_size(fed, soil, self.top_hz) for soil in self._soils])
        return self.site.extract(bonded(mesh, bonds))

    @cached_property
    def model(self) -> Ladder | Coupled:
        return Ladder(self.field, self.options.section) if self.name == "ladder" else Coupled(self.field)

    def _realise(self) -> tuple[Circuit, dict[str, Any]]:
        model, count = self.model, len(self.field.mesh)
        if isinstance(model, Ladder):
            return model.circuit(), {"section": model.section}
        if self.options.form == "explicit" or (self.options.form is None and count <= EXPLICIT_UP_TO):
            limits.refuse_above(count, _EXPLICIT_LIMIT, "segments with explicit mutuals", 'use form = "reduced"')
            return model.circuit(), {"form": "explicit"}
        modes, error = reduce(model, _BEYOND_BAND * self.top_hz)
        return modes.circuit(), {"form": "reduced", "order": modes.order, "model_error": error}

    @property
    def _realised(self) -> tuple[Circuit, dict[str, Any]]:
        key = self.name, self.options.section, self.options.form, self.top_hz, self.field
        return self.site.once(key, self._realise)

    def figures(self, realised: bool = True) -> dict[str, Any]:
        """What the results record about the model, and about its circuit if one was made."""
        if not self.buried:
            return {"model": self.name, "segments": 0}
        return {
            "model": self.name,
            "segments": len(self.field.mesh),
            "max_frequency_hz": self.top_hz,
            "relative_permittivity": self.site.earth.relative_permittivity,
            **(self._realised[1] if realised else {}),
        }

    def circuit(self, pins: list[str]) -> Circuit:
        """The circuit, with a pin for each of `pins`, among which are all the buried ports."""
        case = self.site.case
        if not pins:
            raise InputError("a netlist needs a port; add [ports] with a point on a conductor")
        shown = (
            f"{key} = {value:.4g}" if isinstance(value, float) else f"{key} = {value}"
            for key, value in self.figures().items()
        )
        notes = [*filter(None, [case.title]), ", ".join(shown)]
        if not self.buried:
            return assemble(None, {}, case.element, pins, notes)
        return assemble(self._realised[0], self.field.mesh.ports, case.element, pins, notes)

    def judge(self, frequency_hz: float, port: str = "") -> None:
        """Warn when the model is out of its range at a frequency that matters, as seen from `port` or from all."""
        if not self.buried:
            return
        s, mesh = 2j * np.pi * frequency_hz, self.field.mesh
        earth = min(self._soils, key=lambda soil: soil.resistivities)
        if isinstance(self.model, Ladder):
            seen = [terminals(mesh).index(mesh.ports[port])] if port in mesh.ports else slice(None)
            own, full = (model.respond(s).impedance[seen][:, seen] for model in (self.model, Coupled(self.field)))
            if (error := float(relative_error(own, full))) > 0.05:
                warn(
                    f"the ladder's impedance is {error:.0%} off the coupled model's at {frequency_hz:.3g} Hz, "
                    "because it leaves out the mutual terms; do not base a design on it"
                )
        admittivity = earth.admittivity(s)
        if admittivity.imag > admittivity.real and abs(propagation(earth, s)) * mesh.extent > 1:
            warn(
                f"at {frequency_hz:.3g} Hz waves cross the electrode with little loss, and the {self.name} model, "
                "which has no retardation, rings too much"
            )
