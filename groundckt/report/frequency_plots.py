"""Plots against frequency and length."""

import numpy as np
from matplotlib.figure import Figure

from groundckt.report.canvas import legend, plain, plain_log
from groundckt.report.figures import with_unit
from groundckt.studies.result import Result


def impedance(figure: Figure, result: Result) -> None:
    magnitude, phase = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    order = result.columns["frequency_hz"].argsort()
    frequency = result.columns["frequency_hz"][order]
    style = ".-" if len(frequency) < 30 else "-"
    magnitude.plot(frequency, result.columns["magnitude_ohm"][order], style, label=plain(result["port"]))
    for name, values in result._scene["transfer"].items():
        magnitude.plot(frequency, values[order], "--", label=f"to {plain(name)}")
    phase.plot(frequency, result.columns["phase_deg"][order], style)
    magnitude.set(ylabel="|Z| (ohm)", title=f"{result['model']} model", yscale="log")
    magnitude.set_ylim(bottom=max(magnitude.get_ylim()[0], result.columns["magnitude_ohm"].min() / 100))
    phase.set(ylabel="Phase (degrees)", xlabel="Frequency (Hz)", xscale="log" if frequency.min() > 0 else "symlog")
    plain_log(magnitude.yaxis)
    legend(magnitude)


def currents(figure: Figure, result: Result) -> None:
    axes, table = figure.subplots(), result.tables["currents"]
    for frequency in result["currents_at_hz"]:
        own = table["frequency_hz"] == frequency
        axes.plot(
            table["distance_m"][own], table["current_a"][own], ".", markersize=4, label=with_unit(frequency, "Hz")
        )
    axes.set(xlabel="Distance from the port, along the metal (m)", ylabel="Current in each segment, for 1 A fed (A)")
    axes.set_ylim(bottom=0)
    legend(axes)


def effective_length(figure: Figure, result: Result) -> None:
    axes, table = figure.subplots(), result.columns
    axes.plot(table["length_m"], table["impulse_impedance_ohm"], ".-", label="impulse impedance")
    axes.plot(table["length_m"], table["resistance_ohm"], ".--", label="resistance")
    length = result["effective_length_m"]
    axes.axvline(length, color="black", linestyle=":", label=f"effective length, {length:.3g} m")
    axes.set(xlabel="Length of the counterpoise (m)", ylabel="Ohms", ylim=(0, 1.1 * np.max(table["resistance_ohm"])))
    axes.legend()
