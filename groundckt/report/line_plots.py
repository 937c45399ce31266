"""Plots of faults in the steady state, of towers and of insulation."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groundckt.report.canvas import legend, plain_log, prefixed, traces
from groundckt.report.figures import with_unit
from groundckt.studies.result import Result


def phasors(figure: Figure, result: Result) -> None:
    before, during = result._scene["phasors"]
    figure.set_size_inches(9, 6)
    row = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    currents = "Breaker currents" if result._scene["breaker"] else "Fault currents"
    for axes, pattern, unit, title in zip(
        row, ("v{}_v", "i{}_a"), "VA", ("Voltages at the fault", currents), strict=True
    ):
        keys = [pattern.format(phase) for phase in "abc"]
        largest = max(1e-3, *(abs(state[key]) for state in (before, during) for key in keys))
        factor, shown = prefixed(largest, unit)
        for number, key in enumerate(keys):
            old, new = before[key] / factor, during[key] / factor
            axes.plot([np.angle(old)] * 2, [0, abs(old)], ":", color=f"C{number}")
            label = f"{key[1]}: {with_unit(abs(during[key]), unit)} at {np.angle(new, deg=True):.0f}\u00b0"
            axes.plot(
                [np.angle(new)] * 2, [0, abs(new)], "-o", markevery=[1], color=f"C{number}", linewidth=2, label=label
            )
        axes.set(title=f"{title} ({shown} RMS; dotted: before)", rmax=1.05 * largest / factor)
        axes.set_yticks(MaxNLocator(4).tick_values(0, largest / factor)[1:-1])
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.06))


def towers(figure: Figure, result: Result) -> None:
    table, column = result.tables["towers"], figure.subplots(2, sharex=True)
    for axes, key, quantity, unit in zip(
        column, ("gpr_v", "footing_a"), ("Tower GPR", "Footing current"), "VA", strict=True
    ):
        curves = {name: np.where(table["line"] == name, table[key], np.nan) for name in dict.fromkeys(table["line"])}
        traces(axes, table["distance_km"], curves, quantity, unit)
        legend(axes)
    column[-1].set_xlabel("Distance along the line (km)")


def cross_section(figure: Figure, result: Result) -> None:
    axes, tower = figure.subplots(), result._scene["tower"]
    axes.axhline(0, color="saddlebrown", linewidth=2)
    axes.plot(*np.array([one[:2] for one in tower.strands]).T, ".", color="grey", label="at mean height")
    for number, (name, positions) in enumerate((("phases", tower.phases_m), ("shield wires", tower.shields_m))):
        if positions:
            axes.plot(*np.array(positions).T, "o", color=f"C{number}", fillstyle="none", label=f"{name} at the tower")
    for phase, position in zip("abc", tower.phases_m, strict=True):
        axes.annotate(phase, position, xytext=(6, 4), textcoords="offset points")
    z1, z0 = (f"{result[key][0]:.4f} + j{result[key][1]:.4f}" for key in ("z1_ohm_per_km", "z0_ohm_per_km"))
    axes.set_title(
        f"Z1 = {z1} and Z0 = {z0} ohm/km; C1 = {result['c1_nf_per_km']:.3f} and C0 = {result['c0_nf_per_km']:.3f} nF/km"
    )
    axes.set(xlabel="Across the line (m)", ylabel="Height (m)")
    axes.set_aspect("equal", "datalim")
    axes.legend()


def strike(figure: Figure, result: Result) -> None:
    table = result.columns
    factor, unit = prefixed(table["time_s"][-1], "s")
    currents = {key[:-2].replace("_", " "): values for key, values in table.items() if key.endswith("_a")}
    panels = [
        ({"stroke": currents.pop("current"), **currents}, "Current", "A"),
        ({"top": table["tower_top_v"], "foot": table["footing_v"]}, "Tower voltage", "V"),
        ({phase: table[f"insulator_{phase}_v"] for phase in "abc"}, "Insulator voltage", "V"),
    ]
    figure.set_size_inches(9, 6.6)
    column = figure.subplots(3, sharex=True)
    for axes, panel in zip(column, panels, strict=True):
        traces(axes, table["time_s"] / factor, *panel)
        for number, arc in enumerate(result.figures.get("flashovers", ())):
            axes.axvline(arc["time_s"] / factor, color="grey", linestyle=":", label=None if number else "flashover")
        legend(axes)
    column[-1].set_xlabel(f"Time ({unit})")


def coordination(figure: Figure, result: Result) -> None:
    axes, figures = figure.subplots(), result.figures
    axes.semilogx(result.columns["current_a"], result.columns["voltage_v"] / 1e3, label="arrester")
    axes.plot(
        figures["nominal_discharge_current_a"], figures["lightning_level_kv"], "o", color="C0", label="protective level"
    )
    for colour, level in enumerate(("bil", "bsl"), 1):
        for key, words, style in (
            (level, "installed", "-"),
            (f"external_{level}", "needed in air", "--"),
            (f"internal_{level}", "needed inside", ":"),
        ):
            if kv := figures.get(f"{key}_kv"):
                axes.axhline(kv, color=f"C{colour}", linestyle=style, label=f"{level.upper()} {words}: {kv:.0f} kV")
    axes.set(
        xlabel="Current (A)",
        ylabel="Voltage (kV)",
        title=f"Rated voltage at least {figures['rated_voltage_kv']:.0f} kV",
    )
    axes.set_ylim(bottom=0)
    plain_log(axes.xaxis)
    legend(axes)
