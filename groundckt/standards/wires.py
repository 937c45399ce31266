"""Common overhead conductors: typical handbook values at 60 Hz and about 50 C, second-hand."""

from typing import Literal

WireName = Literal[
    "partridge", "linnet", "hawk", "dove", "drake", "cardinal", "finch", "pheasant", "alumoweld-7no8", "ehs-3/8"
]

# Diameter in inches, geometric mean radius in feet, and ohms a mile.
_HANDBOOK = {
    "partridge": (0.642, 0.0217, 0.385),
    "linnet": (0.721, 0.0244, 0.306),
    "hawk": (0.858, 0.0290, 0.216),
    "dove": (0.927, 0.0313, 0.1859),
    "drake": (1.108, 0.0375, 0.1288),
    "cardinal": (1.196, 0.0403, 0.1128),
    "finch": (1.293, 0.0435, 0.0969),
    "pheasant": (1.382, 0.0465, 0.0851),
    "alumoweld-7no8": (0.385, 0.00209, 2.44),
    "ehs-3/8": (0.360, 4e-6, 6.75),
}


def wire_data(name: WireName) -> dict[str, float]:
    diameter, gmr, ohm = _HANDBOOK[name]
    return {"radius_m": diameter * 0.0127, "gmr_m": gmr * 0.3048, "resistance_ohm_per_km": ohm / 1.609344}
