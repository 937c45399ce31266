"""The parts of the surface where a person can stand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.geometry.mesh import Mesh

REACH_M = 1.0
"""A person's reach, and the length of a step (IEEE 80)."""


class Outline(NamedTuple):
    """The land that a group's conductors enclose, the middle of each mesh, and the conductors in plan."""

    enclosed: shapely.Geometry
    mesh_centres: Array
    conductors: shapely.Geometry


def outline_of(spans: Mesh, group: int) -> Outline:
    own = spans.group == group
    ends = spans.node_position[spans.nodes[own], :2].round(5)
    lying = (ends[:, 0] != ends[:, 1]).any(axis=1)
    lines = shapely.union_all(shapely.linestrings(ends[lying]))
    meshes = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    upright = shapely.buffer(shapely.points(spans.start[own][~lying, :2]), spans.radius[own][~lying])
    centres = shapely.get_coordinates(shapely.point_on_surface(meshes))
    return Outline(shapely.union_all(meshes), centres, shapely.union_all([lines, *upright]))


def touch_area(outline: Outline, is_fed: bool) -> shapely.Geometry:
    """Inside the outline and within reach of whatever lies beyond it; for a floating group, within reach of it."""
    if not is_fed:
        return outline.conductors.buffer(REACH_M)
    if outline.enclosed.is_empty:
        return outline.conductors.convex_hull.union(outline.conductors.buffer(REACH_M))
    beyond = outline.conductors.difference(outline.enclosed.buffer(0.25))
    return outline.enclosed.union(beyond.buffer(REACH_M))


def surroundings(spans: Mesh) -> shapely.Geometry:
    """A rectangle that reaches well past the steepest gradients."""
    plan = np.concatenate([spans.start, spans.end])
    margin = 2 + 2 * spans.radius.max() + max(plan[:, 2].max(), 0.05 * spans.extent)
    return shapely.box(*(plan[:, :2].min(axis=0) - margin), *(plan[:, :2].max(axis=0) + margin))


def polygon_of(key: str, corners: Sequence[tuple[float, float]]) -> shapely.Geometry:
    polygon = shapely.Polygon(corners)
    if not polygon.is_valid or polygon.area == 0:
        raise InputError(f"{key} crosses itself or encloses nothing; list its corners in order")
    return polygon


def contains(area: shapely.Geometry, plan: Array) -> Array:
    shapely.prepare(area)
    return shapely.intersects_xy(area, plan[..., 0], plan[..., 1])


def lattice(bounds: Array, spacing: float) -> Array:
    """Points over (xmin, ymin, xmax, ymax), shaped (rows, columns, 2) and no further apart than `spacing`."""
    x, y = (
        np.linspace(low, high, int(np.ceil((high - low) / spacing - 1e-9)) + 1)
        for low, high in np.reshape(bounds, (2, 2)).T
    )
    return np.stack(np.meshgrid(x, y), axis=-1)


def scattered(area: shapely.Geometry, count: int) -> Array:
    """About `count` points that cover an area, and some along its edge."""
    inner = lattice(area.bounds, np.sqrt(area.envelope.area / count)).reshape(-1, 2)
    edge = shapely.get_coordinates(area.boundary.simplify(1e-3).segmentize(area.length / (8 * np.sqrt(count))))
    return np.concatenate([inner[contains(area, inner)], edge])


def borders(area: shapely.Geometry) -> list[Array]:
    """The closed lines around an area, for drawing."""
    return [shapely.get_coordinates(ring) for ring in shapely.get_parts(area.boundary)]
