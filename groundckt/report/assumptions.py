"""What each result stands on, in words for the reader of a report."""

from groundckt.studies.result import Result

_AT_ONE_POTENTIAL = "Each group of electrodes is at one potential, and its current returns at remote earth."
_BY_KIND = {
    "resistance": [_AT_ONE_POTENTIAL],
    "safety": [
        _AT_ONE_POTENTIAL,
        "The limits are those of IEEE Std 80, for a body of 1000 ohms and bare feet.",
        "Touch is sought inside the marked area, and a step is 1 m long.",
        "The surface layer raises the limits everywhere that is searched, and does not change the field.",
    ],
    "soil-fit": ["The layers are horizontal. The uncertainties are one standard deviation about the best fit."],
    "ranking": ["Each candidate stands alone in the soil. Touch is that within 1 m of the pole."],
    "clearing-time": ["The fault has no arc resistance and no DC offset. The limits are those of IEEE Std 80."],
    "impulse": ["Voltages are scalar potentials to remote earth. The lead that brings the current is not modelled."],
    "impedance": ["Voltages are scalar potentials to remote earth. The leads to the ports are not modelled."],
    "effective-length": ["The counterpoise is straight and fed at one end, and the soil does not ionise."],
    "fault": [
        "Sources are constant EMFs behind constant impedances, and loads are constant impedances.",
        "Transformers are three single-phase units without saturation. Lines have their power-frequency constants.",
        "I0 is a third of the sum of the phase currents.",
    ],
    "line-constants": ["The earth return is Carson's. Conductors hang at their mean height, and bundles are bonded."],
    "strike": [
        "The line's ends are matched, there is no corona, and the power-frequency voltage is frozen at one instant.",
        "Every tower has the same footing.",
    ],
    "coordination": ["The arrester stands at the equipment: leads and separation add nothing to its voltage."],
}
_BY_MODEL = {
    "ladder": "The ladder has the exact resistance, but no mutual inductance and no coupling through the soil.",
    "coupled": "The coupled model has every mutual term but no retardation, and tends to overstate surge peaks.",
    "hem": "The hybrid model stands in for the soil's surface with images.",
    "full-wave": "The full-wave model uses the exact kernels of uniform soil under air.",
    "concentrated": "The electrode is one resistor that falls with its current, and has no inductance.",
}


def assumptions(result: Result) -> list[str]:
    return [*_BY_KIND[result.kind], *filter(None, [_BY_MODEL.get(result.figures.get("model", ""))])]
