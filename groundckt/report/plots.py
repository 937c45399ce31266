"""Which plots each kind of study gets."""

from collections.abc import Callable
from functools import partial

from groundckt.report import frequency_plots, layout_plots, line_plots, soil_plots, surface_plots, waveform_plots
from groundckt.report.canvas import render
from groundckt.studies.result import Result


def _painters(result: Result) -> dict[str, Callable[..., None]]:
    match result.kind:
        case "resistance":
            return {"": layout_plots.leakage}
        case "impulse":
            return {"": waveform_plots.impulse}
        case "safety":
            maps = {".step": surface_plots.step, ".potential": surface_plots.potential}
            return {"": surface_plots.touch, **maps, ".profiles": surface_plots.profiles}
        case "impedance":
            return {"": frequency_plots.impedance} | ({".currents": frequency_plots.currents} if result.tables else {})
        case "effective-length":
            return {"": frequency_plots.effective_length}
        case "soil-fit":
            return {"": soil_plots.sounding}
        case "ranking":
            return {"": soil_plots.ranking}
        case "clearing-time":
            return {"": soil_plots.clearing_time}
        case "line-constants":
            return {"": line_plots.cross_section}
        case "strike":
            return {"": line_plots.strike}
        case "coordination":
            return {"": line_plots.coordination}
    towers = {".towers": line_plots.towers} if result.tables else {}
    if result.deck is None:
        return {"": line_plots.phasors, **towers}
    return {"": waveform_plots.fault, ".i0": waveform_plots.zero_sequence, **towers}


def plots(title: str, result: Result) -> dict[str, bytes]:
    """Each PNG, by what its file name adds to the study's."""
    return {suffix: render(title, partial(paint, result=result)) for suffix, paint in _painters(result).items()}
