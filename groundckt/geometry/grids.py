"""The conductors and rod positions of a grid."""

from itertools import pairwise

import numpy as np

from groundckt import limits
from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.geometry.electrodes import Grid, GridRods
from groundckt.geometry.plane import area, edges, inside, norm


def _outline(grid: Grid) -> Array:
    if grid.outline_m:
        corners = np.array(grid.outline_m)
        corners = corners[norm(corners - np.roll(corners, -1, axis=0)) > 0]
        if len(corners) < 3 or area(corners) == 0:
            raise InputError("outline_m encloses no area; list its corners in order")
        return corners
    xs, ys = ((0, grid.size_m[0]), (0, grid.size_m[1])) if grid.size_m else (grid.x_m or (), grid.y_m or ())
    return np.array([(min(xs), min(ys)), (max(xs), min(ys)), (max(xs), max(ys)), (min(xs), max(ys))], float)


def _positions(grid: Grid, outline: Array, axis: int) -> Array:
    low, high = outline[:, axis].min(), outline[:, axis].max()
    if given := (grid.x_m, grid.y_m)[axis]:
        if min(given) < low - 1e-9 or max(given) > high + 1e-9:
            raise InputError(f"{'xy'[axis]}_m must lie inside the outline, from {low:g} to {high:g} m")
        return np.unique(given)
    count = grid.meshes[axis] if grid.meshes else int(np.ceil((high - low) / (grid.spacing_m or 1) - 1e-9))
    limits.refuse_above(count, limits.CONDUCTORS, "meshes along one side", "use fewer meshes")
    return np.linspace(low, high, count + 1)


def _chords(outline: Array, axis: int, position: float) -> list[Array]:
    """The parts inside the outline of the line on which coordinate `axis` equals `position`."""
    other = 1 - axis
    cuts = {
        round(a[other] + (position - a[axis]) / (b[axis] - a[axis]) * (b[other] - a[other]), 9)
        for a, b in edges(outline)
        if a[axis] != b[axis] and min(a[axis], b[axis]) - 1e-9 <= position <= max(a[axis], b[axis]) + 1e-9
    }
    chords = [np.insert(np.array([[low], [high]]), axis, position, axis=1) for low, high in pairwise(sorted(cuts))]
    return [chord for chord in chords if inside(outline, chord.mean(axis=0))]


def grid_lines(grid: Grid) -> Array:
    """Plan start and end of each conductor, shaped (conductors, 2, 2). Some overlap the outline."""
    outline = _outline(grid)
    xs, ys = _positions(grid, outline, 0), _positions(grid, outline, 1)
    share = area(outline) / np.ptp(outline, axis=0).prod()
    limits.refuse_above(2 * len(xs) * len(ys) * share, limits.STATIC_SEGMENTS, "mesh sides", "use fewer meshes")
    lines = [np.array(edge) for edge in edges(outline)]
    lines += [
        chord for axis, at in enumerate((xs, ys)) for position in at for chord in _chords(outline, axis, position)
    ]
    return np.array(lines) + grid.origin_m


def rod_positions(grid: Grid, rods: GridRods) -> Array:
    """Plan positions of a grid's rods."""
    outline = _outline(grid)
    points = [outline]
    if rods.spacing_m:
        for a, b in edges(outline):
            count = float(np.ceil(norm(b - a) / rods.spacing_m - 1e-9))
            limits.refuse_above(count, limits.CONDUCTORS, "rods on one side", "raise rods.spacing_m")
            points.append(np.linspace(a, b, int(count) + 1))
    elif rods.at != "corners":
        points.append(grid_lines(grid).reshape(-1, 2) - grid.origin_m)
    if rods.at == "all":
        crossings = np.stack(np.meshgrid(_positions(grid, outline, 0), _positions(grid, outline, 1)), -1)
        points.append(crossings[inside(outline, crossings)])
    return np.unique(np.concatenate(points).round(6), axis=0) + grid.origin_m
