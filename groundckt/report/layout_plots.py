"""Plots of the conductors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from groundckt.constants import Array
from groundckt.geometry.mesh import Mesh
from groundckt.report.canvas import legend, plain, prefixed
from groundckt.report.figures import with_unit
from groundckt.studies.result import Result


def _view(axes: Axes, ends: Array, values: Array, norm: Normalize) -> LineCollection:
    """Segments coloured by `values`. Those seen end on are dots."""
    order = values.argsort()
    ends, values = ends[order], values[order]
    lines = LineCollection(
        list(ends), array=values, norm=norm, cmap="viridis", linewidths=2.2 if len(ends) < 5000 else 0.8
    )
    axes.add_collection(lines)
    dots = abs(ends[:, 1] - ends[:, 0]).max(axis=1) < 1e-6
    axes.scatter(ends[dots, 0, 0], ends[dots, 0, 1], c=values[dots], s=22, norm=norm, cmap="viridis", zorder=3)
    axes.autoscale()
    return lines


def leakage(figure: Figure, result: Result) -> None:
    table = result.columns
    ends = np.stack([np.stack([table[f"{axis}{end}_m"] for axis in "xyz"], axis=1) for end in (1, 2)], axis=1)
    density = table["leakage_a"] / np.where(table["length_m"] > 0, table["length_m"], table["radius_m"])
    factor, unit = prefixed(abs(density).max(), "A")
    norm = Normalize(min(0, density.min() / factor), density.max() / factor)
    plan, side = figure.subplots(1, 2, width_ratios=(3, 2))
    lines = _view(plan, ends[..., :2], density / factor, norm)
    plan.set(xlabel="x (m)", ylabel="y (m)", title=f"Plan: Rg = {with_unit(result['resistance_ohm'], 'ohm')}")
    plan.set_aspect("equal", "datalim")
    wide = int(np.ptp(ends[..., 1]) > np.ptp(ends[..., 0]))
    _view(side, ends[..., [wide, 2]], density / factor, norm)
    side.set(
        xlabel=f"{'xy'[wide]} (m)", ylabel="Depth (m)", title="Elevation", ylim=(max(1, ends[..., 2].max()) * 1.1, 0)
    )
    label = f"Leakage ({unit}/m) with {with_unit(result['current_a'], 'A')} fed"
    figure.colorbar(lines, ax=side, label=label)


def layout(figure: Figure, spans: Mesh) -> None:
    """What was understood of the geometry: groups, rods and ports, and the pieces that touch no other."""
    figure.set_size_inches(9, 6.2)
    axes, piece = figure.subplots(), spans.node_piece[spans.nodes[:, 0]]
    ends = np.stack([spans.start[:, :2], spans.end[:, :2]], axis=1)
    dots, loose = abs(ends[:, 1] - ends[:, 0]).max(axis=1) < 1e-6, np.zeros(len(spans), bool)
    for group, name in enumerate(spans.group_names):
        own = spans.group == group
        loose |= own & (piece != np.bincount(piece[own], spans.length[own] + 1e-9).argmax())
        colour = ("C0", "C2", "C3", "C4", "C5")[group % 5]
        axes.add_collection(
            LineCollection(list(ends[own & ~dots]), colors=colour, linewidths=1.2, label=f"group {plain(name)}")
        )
        axes.plot(*ends[own & dots, 0].T, "o", color=colour, markersize=4)
    if dots.any():
        axes.plot([], [], "o", color="grey", markersize=4, label="rod or hemisphere")
    if loose.any():
        axes.add_collection(LineCollection(list(ends[loose]), colors="#d7191c", linewidths=2))
        first = np.flatnonzero(loose)[np.unique(piece[loose], return_index=True)[1]]
        axes.plot(
            *ends[first].mean(axis=1).T,
            "o",
            color="#d7191c",
            fillstyle="none",
            markersize=16,
            label=f"not connected: {len(first)}",
        )
    for name, node in spans.ports.items():
        axes.plot(*(at := spans.node_position[node, :2]), "k^")
        axes.annotate(plain(name), tuple(at), xytext=(6, 5), textcoords="offset points")
    depths = np.r_[spans.start[:, 2], spans.end[:, 2]]
    deep = " to ".join(dict.fromkeys(f"{depth:.3g}" for depth in (depths.min(), depths.max())))
    axes.set(xlabel="x (m)", ylabel="y (m)", title=f"{spans.length.sum():.5g} m of conductor, {deep} m deep")
    axes.set_aspect("equal", "datalim")
    axes.autoscale()
    legend(axes)
