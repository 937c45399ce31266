"""The `safety` study."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from groundckt import limits
from groundckt.case.safety_studies import SafetyStudy
from groundckt.constants import MU_0, Array
from groundckt.field.extraction import Extraction
from groundckt.field.skin import internal_impedance
from groundckt.field.surface import Surface, surface_of
from groundckt.geometry import areas
from groundckt.geometry.plane import norm
from groundckt.geometry.refine import near
from groundckt.notices import progress, warn
from groundckt.standards import ieee80
from groundckt.studies.exposure import Duty, conductor_sizing, duty_of, longest_safe_s, underfoot
from groundckt.studies.formulas import formula_figures
from groundckt.studies.hazards import SEARCH_POINTS, Worst, step_map, worst_step, worst_touch
from groundckt.studies.result import Result
from groundckt.studies.site import Site


class Zones(NamedTuple):
    """Where each group can be touched, with likely places; and where a step is taken."""

    touch: list[tuple[shapely.Geometry, Array]]
    step: shapely.Geometry

    @property
    def bounds(self) -> Array:
        return np.array(shapely.total_bounds([self.step, *(area for area, _ in self.touch)]))


class Survey(NamedTuple):
    """A solved field, with the worst touch of each group and the worst step."""

    field: Extraction
    touch: list[Worst]
    step: Worst


def survey(site: Site, currents: Array, zones: Zones) -> Survey:
    """Search the surface. An automatic mesh is then refined around the worst places, and searched again."""

    def search(field: Extraction) -> Survey:
        progress("searching the surface")
        surface, potentials = (
            surface_of(field, currents, zones.bounds, SEARCH_POINTS),
            field.group_resistance @ currents,
        )
        touch = [worst_touch(surface, volts, *zone) for volts, zone in zip(potentials, zones.touch, strict=True)]
        return Survey(field, touch, worst_step(surface, zones.step))

    first = search(site.static())
    if site.case.mesh.max_segment_m:
        return first
    places = np.concatenate([worst.rivals for worst in (*first.touch, first.step)])
    return search(site.static([near(np.c_[places, np.zeros(len(places))], lambda distance: 0.05 + 0.3 * distance)]))


def _map(surface: Surface, plan: Array, potential: float) -> dict[str, Array]:
    progress("mapping the surface")
    volts = surface(plan)
    steps = step_map(volts, plan[1, 1] - plan[0, 0])
    columns = {"x_m": plan[..., 0], "y_m": plan[..., 1], "potential_v": volts, "touch_v": abs(potential - volts)}
    return {name: values.ravel() for name, values in (columns | {"step_v": steps}).items()}


def _profiles(surface: Surface, lines: Array, potential: float) -> dict[str, Array]:
    """Potential and touch along each line, with the step that is centred on each point and taken along it."""
    parts = []
    for number, (start, end) in enumerate(lines, 1):
        distance = np.linspace(0, length := float(norm(end - start)), int(np.clip(length / 0.1, 100, 3000)) + 1)
        plan = start + (distance + areas.REACH_M * np.array([[0], [0.5], [-0.5]]))[..., None] * (end - start) / length
        volts, ahead, behind = surface(plan)
        parts.append(
            [np.full(len(distance), number), distance, *plan[0].T, volts, abs(potential - volts), abs(ahead - behind)]
        )
    return dict(
        zip(("profile", "distance_m", "x_m", "y_m", "potential_v", "touch_v", "step_v"), np.hstack(parts), strict=True)
    )


def _judge_equipotential(field: Extraction, group: int, duty: Duty, touch_share: float) -> None:
    """Warn when the drop along the metal, taken as that of four conductors to the edge, rivals the touch voltage."""
    mesh, s = field.mesh, 2j * np.pi * duty.frequency_hz
    own = (mesh.group == group) & (mesh.length > 0)
    if own.any():
        per_metre = abs(internal_impedance(mesh, s)[own].sum() / mesh.length[own].sum() + s * MU_0)
        reach = float(norm(np.ptp(mesh.centre[own], axis=0))) / 2
        if (share := per_metre * reach / 4 / field.group_resistance[group, group]) > 0.25 * touch_share:
            warn(
                f"the conductors are taken to be at one potential, but the drop along them may be {share:.0%} of the "
                "GPR, and adds to the touch voltage near the fault; a fault study gives it between ports"
            )


def _verdict(margins: dict[str, float]) -> str:
    if failed := [f"{name} exceeds its limit by {-margin:.3g}%" for name, margin in margins.items() if margin < 0]:
        return "NOT SAFE: " + "; ".join(failed)
    name = min(margins, key=lambda key: margins[key])
    return f"safe: the least margin is {margins[name]:.3g}%, on {name}"


def _judged(
    site: Site, study: SafetyStudy, duty: Duty, touch_v: float, step_v: float, soil_ohm_m: float
) -> dict[str, Any]:
    shock_s = study.shock_duration_s or duty.duration_s
    if not ieee80.SHOCK_RANGE_S[0] <= shock_s <= ieee80.SHOCK_RANGE_S[1]:
        warn(f"the tolerable voltages hold for shocks of 0.03 to 3 s, not {shock_s:g} s")
    factor, foot = underfoot(study, soil_ohm_m)
    most_touch = ieee80.tolerable_touch_v(foot, shock_s, study.body_kg)
    most_step = ieee80.tolerable_step_v(foot, shock_s, study.body_kg)
    margins = {"touch": 100 * (1 - touch_v / most_touch), "step": 100 * (1 - step_v / most_step)}
    if conductor := conductor_sizing(site, study, duty):
        margins["conductor heating"] = conductor["margin_percent"]
    if 0 <= min(margins.values()) < 3:
        warn("the least margin is within what the mesh and the soil data can be trusted to")
    return {
        "safe": min(margins.values()) >= 0,
        "verdict": _verdict(margins),
        "max_touch_v": touch_v,
        "tolerable_touch_v": most_touch,
        "touch_margin_percent": margins["touch"],
        "max_step_v": step_v,
        "tolerable_step_v": most_step,
        "step_margin_percent": margins["step"],
        "longest_safe_clearing_s": longest_safe_s(duty, touch_v, step_v, foot, study.body_kg),
        "fault_duration_s": duty.duration_s,
        "shock_duration_s": shock_s,
        "body_kg": study.body_kg,
        "surface_factor": factor,
        "conductor": conductor,
    }


def run(site: Site, study: SafetyStudy) -> Result:
    duty, spans = duty_of(site, study), site.spans
    names, decrement = spans.group_names, duty.decrement(duty.duration_s)
    currents = decrement * np.array([duty.soil_a.get(name, 0.0) for name in names])
    main = names.index("main" if "main" in duty.soil_a else next(iter(duty.soil_a)))
    outlines = [areas.outline_of(spans, group) for group in range(len(names))]
    touch = [(areas.touch_area(one, bool(fed)), one.mesh_centres) for one, fed in zip(outlines, currents, strict=True)]
    if study.touch_area_m:
        touch[main] = areas.polygon_of("touch_area_m", study.touch_area_m), touch[main][1]
    step_area = areas.polygon_of("step_area_m", study.step_area_m) if study.step_area_m else areas.surroundings(spans)
    zones = Zones(touch, step_area)
    size = zones.bounds[2:] - zones.bounds[:2]
    spacing = study.map_spacing_m or float(np.sqrt(size.prod() / 40_000))
    limits.refuse_above((size / spacing).prod(), limits.MAP_POINTS, "map points", "raise map_spacing_m")

    found = survey(site, currents, zones)
    field, potentials = found.field, found.field.group_resistance @ currents
    worst = max(found.touch, key=lambda one: one.volts)
    plan, asked = areas.lattice(zones.bounds, spacing), np.reshape(study.touch_points_m, (-1, 2))
    middle = (zones.bounds[:2] + zones.bounds[2:]) / 2
    through = (worst.at - middle) / norm(worst.at - middle) if norm(worst.at - middle) > 0.01 else np.array([1.0, 0.0])
    half = (size / 2 / np.maximum(abs(through), 1e-9)).min() * through
    lines = np.array(study.profiles_m or [(middle - half, middle + half)])
    box = np.concatenate([zones.bounds.reshape(2, 2), asked, lines.reshape(-1, 2)])
    surface = surface_of(field, currents, box, plan.size // 2)
    _judge_equipotential(field, main, duty, found.touch[main].volts / abs(potentials[main]))

    corners = np.c_[zones.bounds.reshape(2, 2), [0, 0]]
    soil_ohm_m = site.medium.resistivities[site.medium.region(corners)].min()
    touch_v = abs(potentials[main] - surface(asked)) if len(asked) else None
    if touch_v is not None and touch_v.max() > worst.volts:
        worst = Worst(touch_v.max(), asked[touch_v.argmax()], asked)
    figures = _judged(site, study, duty, worst.volts, found.step.volts, soil_ohm_m) | {
        "max_touch_at_m": worst.at,
        "max_step_at_m": found.step.at,
        "touch_v": touch_v,
        "resistance_ohm": field.group_resistance[main, main],
        "grid_current_a": currents[main],
        "gpr_v": potentials[main],
        "decrement_factor": decrement,
        "split_factor": study.split_factor,
        "growth_factor": study.growth_factor,
        "groups": {
            name: {"current_a": current, "potential_v": volts, "max_touch_v": own.volts, "max_touch_at_m": own.at}
            for name, current, volts, own in zip(names, currents, potentials, found.touch, strict=True)
        },
        "formula": formula_figures(site, field, main, outlines[main], abs(currents[main]), study.formula_edition),
        "segments": len(field.mesh),
    }
    scene = {
        "shape": plan.shape[:2],
        "spans": spans,
        "lines": lines,
        "touchable": areas.contains(touch[main][0].buffer(spacing), plan),
    }
    scene["borders"] = [line for area, _ in touch for line in areas.borders(area)]
    tables = {"profiles": _profiles(surface, lines, potentials[main])}
    along = np.c_[tables["profiles"]["x_m"], tables["profiles"]["y_m"]]
    scene["profile_touchable"] = areas.contains(touch[main][0], along)
    return Result("safety", figures, _map(surface, plan, potentials[main]), tables, _scene=scene)
