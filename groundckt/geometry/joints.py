"""Joins conductors where they touch or cross, and merges those that overlap."""

from collections.abc import Mapping, Sequence

import numpy as np

from groundckt import limits
from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.geometry.drawing import place_ports
from groundckt.geometry.mesh import Conductors, Mesh, components
from groundckt.geometry.plane import dot, norm, project
from groundckt.spec import quoted

_MOST_PAIRS = 30_000_000


class _Neighbourhood:
    """Finds the conductors near a place, through points spaced along each of them."""

    def __init__(self, drawn: Conductors, gap: float) -> None:
        from scipy.spatial import KDTree

        spacing = max(min(np.median(drawn.length), drawn.extent / 100), drawn.length.sum() / 2e5, gap)
        counts = np.maximum(np.ceil(drawn.length / spacing), 1).astype(int)
        self._owner = owner = np.repeat(np.arange(len(drawn)), counts)
        share = (np.arange(len(owner)) - np.searchsorted(owner, owner) + 0.5) / counts[owner]
        marks = drawn.start[owner] + share[:, None] * (drawn.end - drawn.start)[owner]
        self._tree, self._reach = KDTree(marks), spacing + 2 * drawn.radius.max() + gap

    def pairs(self, points: Array | None = None) -> tuple[Array, Array]:
        """Conductors, and the points that may touch each; or with no points, the other conductors that may."""
        from scipy.spatial import KDTree

        other = self._tree if points is None else KDTree(points)
        limits.refuse_above(
            self._tree.count_neighbors(other, self._reach), _MOST_PAIRS, "near pairs", "simplify the electrodes"
        )
        found = self._tree.sparse_distance_matrix(other, self._reach, output_type="ndarray")
        second = self._owner[found["j"]] if points is None else found["j"]
        return np.divmod(np.unique(self._owner[found["i"]] * other.n + second), other.n)


def _crossings(drawn: Conductors, around: _Neighbourhood, gap: float) -> tuple[Array, Array]:
    """Points where two conductors pass each other in contact, and the conductor that each point lies on."""
    one, other = around.pairs()
    normal = np.cross(drawn.direction[one], drawn.direction[other])
    one, other, normal = (values[(one < other) & (norm(normal) > 1e-6)] for values in (one, other, normal))
    offset = drawn.start[other] - drawn.start[one]
    along = dot(np.cross(offset, drawn.direction[other]), normal) / dot(normal, normal)
    point = drawn.start[one] + along[:, None] * drawn.direction[one]
    apart = project(point, drawn.start[other], drawn.end[other])[1]
    touch = (along > 0) & (along < drawn.length[one]) & (apart <= drawn.radius[one] + drawn.radius[other] + gap)
    return point[touch], one[touch]


def _contacts(drawn: Conductors, around: _Neighbourhood, points: Array, reach: Array) -> tuple[Array, Array, Array]:
    """Conductor, fraction along it and point number, wherever a point touches a conductor; in that order."""
    conductor, point = around.pairs(points)
    fraction, distance = project(points[point], drawn.start[conductor], drawn.end[conductor])
    touch = np.flatnonzero(distance <= drawn.radius[conductor] + reach[point])
    touch = touch[np.lexsort((fraction[touch], conductor[touch]))]
    return conductor[touch], fraction[touch], point[touch]


def _refuse_touching_groups(drawn: Conductors, conductor: Array, other: Array, where: Array) -> None:
    clash = np.flatnonzero(drawn.group[conductor] != drawn.group[other])
    if len(clash):
        pair = sorted((conductor[clash[0]], other[clash[0]]))
        a, b = (f"{drawn.electrode[i] + 1} (group {quoted(drawn.group_names[drawn.group[i]])})" for i in pair)
        raise InputError(
            f"electrodes {a} and {b} touch at {where[clash[0]].round(3).tolist()}; give them one group, or part them"
        )


def _without_overlaps(drawn: Conductors, conductor: Array, nodes: Array) -> Array:
    """One span for each pair of nodes: the thickest, then the best conducting."""
    pair = np.sort(nodes, axis=1)
    order = np.lexsort((drawn.resistivity[conductor], -drawn.radius[conductor], pair[:, 1], pair[:, 0]))
    return np.sort(order[np.r_[True, (np.diff(pair[order], axis=0) != 0).any(axis=1)]])


def join(drawn: Conductors, ports: Mapping[str, Sequence[float]], gap: float) -> Mesh:
    """The spans between joints, ends and ports. Conductors whose surfaces come within `gap` are joined."""
    placed = place_ports(drawn, ports)
    around = _Neighbourhood(drawn, gap)
    crossing, crossed = _crossings(drawn, around, gap)
    every = np.arange(len(drawn))
    points = np.concatenate([np.reshape([at for _, at in placed.values()], (-1, 3)), drawn.start, drawn.end, crossing])
    owner = np.concatenate([np.array([on for on, _ in placed.values()], int), every, every, crossed])
    conductor, fraction, point = _contacts(drawn, around, points, drawn.radius[owner] + gap)
    _refuse_touching_groups(drawn, conductor, owner[point], points[point])

    same = conductor[1:] == conductor[:-1]
    close = same & (np.diff(fraction) * drawn.length[conductor[1:]] <= 2 * drawn.radius[conductor[1:]] + gap)
    label = components(len(points), np.stack([point[:-1], point[1:]], axis=1)[close])

    # Each run of contacts with one label is a node. It lies at their middle, or at the conductor's own end.
    first = np.flatnonzero(np.r_[True, ~same | (label[point[1:]] != label[point[:-1]])])
    low, high = fraction[first], fraction[np.r_[first[1:], len(point)] - 1]
    at = np.where(low == 0, 0.0, np.where(high == 1, 1.0, (low + high) / 2))
    on, node = conductor[first], label[point[first]]
    position = drawn.start[on] + at[:, None] * (drawn.end - drawn.start)[on]
    span = np.flatnonzero(np.r_[on[1:] == on[:-1], False] | (drawn.length[on] == 0))
    if len(span) == 0:
        raise InputError("the conductors are no longer than they are thick; check their radii and mesh.join_gap_m")
    following = span + (drawn.length[on[span]] > 0)  # a hemisphere is a span from its one node to itself
    kept = _without_overlaps(drawn, on[span], np.stack([node[span], node[following]], axis=1))
    span, following = span[kept], following[kept]

    used, nodes = np.unique([node[span], node[following]], return_inverse=True)
    if not np.isin(label, used).all():
        lost = drawn.electrode[owner[~np.isin(label, used)][0]] + 1
        raise InputError(f"electrode {lost} is shorter than a joint; check its size and mesh.join_gap_m")
    port_nodes = {name: int(np.searchsorted(used, label[index])) for index, name in enumerate(placed)}
    rows = drawn.rows(on[span]) | {"start": position[span], "end": position[following]}
    length = norm(rows["end"] - rows["start"])
    return Mesh(**rows, nodes=nodes.reshape(2, -1).T, span_length=length, ports=port_nodes)
