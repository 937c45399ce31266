"""How far a group of conductors is from being at one potential."""

import numpy as np

from groundckt.constants import MU_0
from groundckt.field.extraction import Extraction
from groundckt.field.skin import internal_impedance
from groundckt.geometry.plane import norm

_PATHS = 2.5
"""Conductors in parallel from the feed to the middle. With it, the estimate bounds square grids fed at a corner."""


def drop_share(field: Extraction, group: int, frequency_hz: float) -> float:
    """A rough figure for the drop along the metal, as a share of the group's potential rise."""
    mesh, s = field.mesh, 2j * np.pi * frequency_hz
    own = (mesh.group == group) & (mesh.length > 0)
    if not own.any():
        return 0.0
    per_metre = abs(internal_impedance(mesh, s)[own].sum() / mesh.length[own].sum() + s * MU_0)
    reach = float(norm(np.ptp(mesh.centre[own], axis=0))) / 2
    return float(per_metre * reach / _PATHS / field.group_resistance[group, group])
