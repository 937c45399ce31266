"""Plots of soundings and of pole electrodes."""

import numpy as np
from matplotlib.figure import Figure

from groundckt.report.canvas import legend, plain, plain_log
from groundckt.standards.ieee80 import SHOCK_RANGE_S
from groundckt.studies.result import Result

_SPACINGS = {"spacing_m": "Probe spacing", "half_ab_m": "AB / 2", "length_m": "Rod length"}
_CRITERIA = {
    "resistance_ohm": "Resistance (ohm)",
    "touch_percent": "Touch (% of GPR)",
    "step_percent": "Step (% of GPR)",
    "relative_cost": "Cost (2 m rod = 1)",
}


def sounding(figure: Figure, result: Result) -> None:
    curve, column = figure.subplots(1, 2, width_ratios=(3, 2))
    key, spacing = next(iter(result.columns.items()))
    order = spacing.argsort(kind="stable")
    curve.loglog(spacing[order], result.columns["fitted_resistivity_ohm_m"][order], label="fit")
    curve.loglog(spacing, result.columns["apparent_resistivity_ohm_m"], "o", label="readings")
    curve.set(xlabel=f"{_SPACINGS[key]} (m)", ylabel="Apparent resistivity (ohm m)")
    curve.set_title(f"{result['method'].capitalize()} sounding: RMS misfit {result['misfit_percent']:.1f}%")
    curve.legend()
    resistivity, faces = np.array(result["resistivity_ohm_m"]), np.cumsum([0, *result["thickness_m"]])
    depth = np.repeat(np.r_[faces, max(2 * faces[-1], spacing.max() / 5)], 2)[1:-1]
    spread = np.minimum(1 + np.array(result["resistivity_uncertainty_percent"]) / 100, 30)
    column.fill_betweenx(depth, *(np.repeat(resistivity * spread**sign, 2) for sign in (-1, 1)), alpha=0.2)
    column.semilogx(np.repeat(resistivity, 2), depth)
    for value, middle in zip(resistivity, depth.reshape(-1, 2).mean(axis=1), strict=True):
        column.annotate(f"{value:.4g}", (value, middle), xytext=(4, 0), textcoords="offset points", va="center")
    column.set(
        xlabel="Resistivity (ohm m)", ylabel="Depth (m)", ylim=(depth[-1], 0), title="Layers, with one deviation"
    )
    plain_log(curve.xaxis, curve.yaxis, column.xaxis)


def ranking(figure: Figure, result: Result) -> None:
    names = [plain(name) for name in result.columns["candidate"]]
    figure.set_size_inches(9, 1.4 + 0.35 * len(names))
    row = figure.subplots(1, len(_CRITERIA), sharey=True)
    for axes, (key, label) in zip(row, _CRITERIA.items(), strict=True):
        bars = axes.barh(range(len(names)), result.columns[key], color="C0" if key == result["rank_by"] else "C5")
        axes.bar_label(bars, fmt="%.3g", padding=2, fontsize=8)
        axes.set_xlabel(label)
        axes.margins(x=0.25)
    row[0].set_yticks(range(len(names)), names)
    row[0].invert_yaxis()


def clearing_time(figure: Figure, result: Result) -> None:
    current, time = figure.subplots(2, sharex=True)
    supplies = {key: values.reshape(len(result["limit_a"]), -1) for key, values in result.columns.items()}
    for axes, key, label in (
        (current, "current_a", "Fault current (A)"),
        (time, "tolerable_time_s", "Tolerable time (s)"),
    ):
        for limit, resistivity, values in zip(
            result["limit_a"], supplies["resistivity_ohm_m"], supplies[key], strict=True
        ):
            axes.loglog(resistivity, values, label=f"limited to {limit:g} A")
        axes.axvline(result._scene["resistivity"], color="grey", linestyle=":", label="this soil")
        axes.set_ylabel(label)
        plain_log(axes.xaxis, axes.yaxis)
    time.axhspan(*SHOCK_RANGE_S, color="C2", alpha=0.1, label="range of IEEE 80")
    time.set_xlabel("Soil resistivity (ohm m)")
    legend(time)
