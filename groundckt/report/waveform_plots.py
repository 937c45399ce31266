"""Plots against time."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from groundckt.constants import Array
from groundckt.report.canvas import legend, prefixed, traces
from groundckt.report.figures import with_unit
from groundckt.studies.result import Result


def _named(result: Result, prefix: str, suffix: str) -> dict[str, Array]:
    """The columns with this prefix and suffix, by what lies between."""
    found = {key: values for key, values in result.columns.items() if key.startswith(prefix) and key.endswith(suffix)}
    return {key[len(prefix) : -len(suffix)]: values for key, values in found.items()}


def _phases(result: Result, pattern: str) -> dict[str, Array]:
    return {phase: result.columns[pattern.format(phase)] for phase in "abc" if pattern.format(phase) in result.columns}


def impulse(figure: Figure, result: Result) -> None:
    time = result.columns["time_s"]
    panels = [({"current": result.columns["current_a"]}, "Current", "A"), (_named(result, "v_", "_v"), "Voltage", "V")]
    pairs = zip(result._scene["pairs"], _named(result, "difference_", "_v").values(), strict=True)
    others = {f"{first} - {second}": values for (first, second), values in pairs}
    for kind in ("surface", "step"):
        others |= {f"{kind} {number}": values for number, values in _named(result, f"{kind}_", "_v").items()}
    panels += [(others, "Voltage", "V")] if others else []
    figure.set_size_inches(9, 1.5 + 2 * len(panels))
    heights = (1, 2, 2)[: len(panels)]
    grid = figure.subplots(len(panels), 2, sharex="col", sharey="row", width_ratios=(2, 3), height_ratios=heights)
    scales = []
    factor, unit = prefixed(time[-1], "s")
    for row, panel in zip(grid, panels, strict=True):
        scales += [traces(axes, time / factor, *panel) for axes in row]
        row[1].set_ylabel("")
    front = min(time[-1], max(6 * result._scene["rise_s"], 2 * result["time_to_peak_s"]))
    grid[0, 0].set(title="Front", xlim=(0, front / factor))
    grid[0, 1].set_title(
        f"Whole wave: {result['model']} model, impulse impedance {with_unit(result['impulse_impedance_ohm'], 'ohm')}"
    )
    fed = result.columns[f"v_{result['port']}_v"]
    peak = time[abs(fed).argmax()] / factor, fed[abs(fed).argmax()] / scales[2]
    grid[1, 0].plot(*peak, "o", color="black", markersize=4)
    grid[1, 0].annotate(with_unit(result["peak_voltage_v"], "V"), peak, xytext=(6, 2), textcoords="offset points")
    grid[1, 0].margins(y=0.1)
    for axes in grid[1:, 1]:
        legend(axes)
    for axes in grid[-1]:
        axes.set_xlabel(f"Time ({unit})")


def _timeline(figure: Figure, result: Result, panels: list[tuple[dict[str, Array], str, str]]) -> None:
    panels = [panel for panel in panels if panel[0]]
    figure.set_size_inches(9, 1 + 1.7 * len(panels))
    time = result.columns["time_s"] * 1e3
    column: list[Axes] = list(figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0])
    events = {name: at * 1e3 for name, at in result._scene["events"].items() if at is not None and at * 1e3 < time[-1]}
    for axes, panel in zip(column, panels, strict=True):
        traces(axes, time, *panel)
        legend(axes)
        for at in events.values():
            axes.axvline(at, color="grey", linestyle=":", linewidth=1)
    top = column[0].secondary_xaxis("top")
    top.set_xticks(list(events.values()), list(events))
    top.spines["top"].set_visible(False)
    column[-1].set_xlabel("Time (ms)")


def fault(figure: Figure, result: Result) -> None:
    panels = [
        (_phases(result, "source_i{}_a"), "Source current", "A"),
        (_phases(result, "i{}_a"), "Breaker current" if result._scene["breaker"] else "Fault current", "A"),
        (_phases(result, "v{}_v"), "Voltage at fault", "V"),
        (_phases(result, "load_v{}_v"), "Load voltage", "V"),
        (_named(result, "port_", "_v"), "GPR", "V"),
    ]
    _timeline(figure, result, panels)


def zero_sequence(figure: Figure, result: Result) -> None:
    sequences = {f"I{number}": result.columns[f"i{number}_rms_a"] for number in range(3)}
    panels = [({"I0": result.columns["i0_a"]}, "(Ia + Ib + Ic) / 3", "A"), (sequences, "RMS of last cycle", "A")]
    _timeline(figure, result, panels)
