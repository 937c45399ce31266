"""Electrodes as straight conductors, before they are joined."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from groundckt import limits
from groundckt.constants import Array
from groundckt.errors import InputError, located
from groundckt.geometry.electrodes import Electrode, Grid, Hemisphere, Metal, Ring, Rod, Wire
from groundckt.geometry.grids import grid_lines, rod_positions
from groundckt.geometry.hemispheres import outside_hemispheres
from groundckt.geometry.mesh import Conductors
from groundckt.geometry.plane import norm, project, thin_polyline
from groundckt.spec import quoted
from groundckt.standards.materials import MATERIALS

PORT_REACH_M = 0.01

Part = tuple[Array, Metal | None]
"""An array of (start, end), and their cross-section unless they are a hemisphere."""


def _at_depth(plan: Array, depth: Array | float) -> Array:
    return np.concatenate([plan, np.broadcast_to(depth, plan.shape[:-1])[..., None]], axis=-1)


def chain(points: Array, radius: float) -> Array:
    """Lines through the points, leaving out those that the conductor covers anyway."""
    points = points[thin_polyline(points, radius / 2)]
    return np.stack([points[:-1], points[1:]], axis=1)


def rods_at(plan: Array, depth: Array | float, length: float) -> Array:
    return np.stack([_at_depth(plan, depth), _at_depth(plan, depth + length)], axis=1)


def _ring(ring: Ring) -> Array:
    # Enough sides to stay inside the round conductor, so that whatever touches the circle touches the polygon.
    sides = 4 * max(6, int(np.ceil(np.pi / 4 * np.sqrt(ring.ring_radius_m / ring.radius))))
    angle = np.linspace(0, 2 * np.pi, sides + 1)
    plan = ring.at_m + ring.ring_radius_m * np.stack([np.cos(angle), np.sin(angle)], axis=1)
    return chain(_at_depth(plan, ring.depth_m), 0)


def parts_of(electrode: Electrode) -> Iterator[Part]:
    """The parts of an electrode that needs no file."""
    match electrode:
        case Hemisphere():
            yield rods_at(np.array([electrode.at_m]), 0, 0), None
        case Wire():
            yield chain(np.array(electrode.points_m), electrode.radius), electrode
        case Rod():
            yield rods_at(np.array(electrode.at_m), electrode.depth_m, electrode.length_m), electrode
        case Ring():
            yield _ring(electrode), electrode
        case Grid():
            yield _at_depth(grid_lines(electrode), electrode.depth_m), electrode
            if rods := electrode.rods:
                yield rods_at(rod_positions(electrode, rods), electrode.depth_m, rods.length_m), rods


def _properties(lines: Array, metal: Metal) -> tuple[float, ...]:
    """Radius, resistivity, permeability, and the backfill's radius and resistivity."""
    longest = norm(lines[:, 1] - lines[:, 0]).max()
    fill = (metal.backfill.radius_m, metal.backfill.resistivity_ohm_m) if metal.backfill else (metal.radius, 1.0)
    if longest < 4 * fill[0]:
        raise InputError(f"{longest:g} m is too short for a radius of {fill[0]:g} m; give both in metres")
    material = MATERIALS[metal.material]
    permeability = metal.relative_permeability or material.relative_permeability
    return metal.radius, material.resistivity_ohm_m, permeability, *fill


def draw(electrodes: Sequence[Electrode], parts: Sequence[Sequence[Part]]) -> Conductors:
    """Every straight conductor of the electrodes, from the parts of each."""
    groups = tuple(dict.fromkeys(electrode.group for electrode in electrodes))
    lines: list[Array] = []
    rows = []
    for index, electrode in enumerate(electrodes):
        with located(f"electrode {index + 1}"):
            for part, metal in parts[index]:
                lines.append(part)
                ball = electrode.radius if isinstance(electrode, Hemisphere) else 0.0
                solid = ball, 0.0, 1.0, ball, 1.0
                rows.append((*(_properties(part, metal) if metal else solid), groups.index(electrode.group), index))
    counts = [len(part) for part in lines]
    limits.refuse_above(sum(counts), limits.CONDUCTORS, "straight conductors", "simplify the electrodes")
    ends = np.concatenate(lines).astype(float)
    radius, resistivity, permeability, fill_radius, fill, group, number = np.repeat(rows, counts, axis=0).T
    labels = group.astype(int), number.astype(int)
    section = radius, resistivity, permeability, fill_radius, fill
    return outside_hemispheres(Conductors(ends[:, 0], ends[:, 1], *section, *labels, groups))


def place_ports(drawn: Conductors, ports: Mapping[str, Sequence[float]]) -> dict[str, tuple[int, Array]]:
    """The conductor that each port lies on, and the point of its axis."""
    placed = {}
    for name, point in ports.items():
        fraction, distance = project(np.array(point), drawn.start, drawn.end)
        best = int((distance - drawn.radius).argmin())
        nearest = drawn.start[best] + fraction[best] * (drawn.end[best] - drawn.start[best])
        if distance[best] > drawn.radius[best] + PORT_REACH_M:
            shown = ", ".join(f"{value:.10g}" for value in nearest.round(4))
            raise InputError(
                f"ports: {quoted(name)} is {distance[best]:.3g} m from any conductor; "
                f"move it onto one, for example to [{shown}]"
            )
        placed[name] = best, nearest
    return placed
