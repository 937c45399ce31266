"""The `resistance` study."""

from typing import Any

import numpy as np

from groundckt import limits
from groundckt.case.field_studies import ResistanceStudy, group_currents
from groundckt.constants import Array
from groundckt.field.couplings import self_couplings
from groundckt.field.extraction import Extraction
from groundckt.field.skin import dc_inductance, dc_resistance
from groundckt.notices import warn
from groundckt.studies.result import Result
from groundckt.studies.site import Site


def _segment_table(field: Extraction, leakage: Array) -> dict[str, Any]:
    mesh = field.mesh
    ends = {f"{axis}{n}_m": at[:, k] for n, at in ((1, mesh.start), (2, mesh.end)) for k, axis in enumerate("xyz")}
    return {
        "segment": np.arange(1, len(mesh) + 1),
        "electrode": mesh.electrode + 1,
        "node1": mesh.nodes[:, 0] + 1,
        "node2": mesh.nodes[:, 1] + 1,
        **ends,
        "length_m": mesh.length,
        "radius_m": mesh.radius,
        "leakage_a": leakage,
        "self_resistance_ohm": self_couplings(field.sources),
        "leakage_resistance_ohm": 1 / field.own_leakage,
        "capacitance_f": field.own_capacitance,
        "inductance_h": field.self_inductance,
        "conductor_resistance_ohm": dc_resistance(mesh) * (mesh.resistivity > 0),
        "internal_inductance_h": dc_inductance(mesh),
    }


def _matrices(field: Extraction) -> dict[str, Array]:
    mesh = field.mesh
    limits.refuse_above(len(mesh), limits.CIRCUIT_SEGMENTS, "segments with matrices", "remove matrices = true")
    return {
        "resistance_ohm": field.resistance,
        "capacitance_f": field.capacitance,
        "inductance_h": field.inductance,
        "start_m": mesh.start,
        "end_m": mesh.end,
        "radius_m": mesh.radius,
        "nodes": mesh.nodes + 1,
    }


def run(site: Site, study: ResistanceStudy) -> Result:
    field = site.static()
    arrays = _matrices(field) if study.matrices else {}
    if site.case.element:
        warn("a resistance study solves the buried conductors alone, without the lumped elements")
    names, fed = field.mesh.group_names, group_currents(site.case, study.current_a)
    currents = np.array([fed.get(name, 0.0) for name in names])
    main = names.index(next(iter(fed)))
    resistance, potentials = field.group_resistance[main, main], field.group_resistance @ currents
    figures = {
        "resistance_ohm": resistance,
        "current_a": currents[main],
        "gpr_v": potentials[main],
        "capacitance_f": field.own_capacitance[field.mesh.group == main].sum(),
        "conductor_length_m": field.mesh.length.sum(),
        "segments": len(field.mesh),
        "relative_permittivity": site.earth.relative_permittivity,
    }
    return Result("resistance", figures, _segment_table(field, field.leakage(currents)), arrays=arrays)
