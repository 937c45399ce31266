"""From a wideband solver to a passive rational model of the least order that meets the tolerance."""

import numpy as np

from groundckt.constants import Array
from groundckt.errors import RunError
from groundckt.ground.modal import Modes
from groundckt.ground.passivity import made_passive
from groundckt.ground.rational import Data, Rational, vector_fit
from groundckt.ground.response import active_above, activity, relative_error
from groundckt.ground.sweep import DC, Sweep, continued, importance
from groundckt.notices import progress, warn

TOLERANCE = 4e-3
LOWEST_HZ = 10.0
_ORDERS = (4, 6, 8, 10, 12, 16, 20, 24, 30, 36, 44, 54, 66, 80)
_GUIDE = 0.01
"""The weight of the samples that guide the fit past the last frequency solved."""
_POWER_HZ = (40, 70)


def _best(data: Data) -> Rational | None:
    """The first passive fit within tolerance; failing that, the closest passive one."""
    fits: list[Rational] = []
    passive: list[Rational] = []
    for order in _ORDERS:
        progress(f"fitting {order} poles")
        fits.append(vector_fit(data, order))
        if fits[-1].error < TOLERANCE:
            passive += filter(None, [made_passive(fits[-1])])
            if passive and (passive[-1].error < TOLERANCE or len(passive) == 3):
                break
        elif len(fits) > 7 and fits[-1].error > 0.9 * min(fit.error for fit in fits[:-3]):
            break
    passive = passive or list(filter(None, map(made_passive, sorted(fits, key=lambda fit: fit.error)[:3])))
    return min(passive, key=lambda fit: fit.error, default=None)


def _symmetric(matrices: Array) -> Array:
    return (matrices + np.swapaxes(matrices, -1, -2)) / 2


def fit_passive(sweep: Sweep, top_hz: float, last_hz: float) -> tuple[Modes, float]:
    """A model that holds from DC to `top_hz`, and more loosely to `last_hz`; and its largest error to `top_hz`."""
    sampled = sweep.sampled(LOWEST_HZ, top_hz, last_hz)
    x = sampled.places
    dense = np.unique(
        np.r_[np.interp(np.arange(0, len(x) - 1, 1 / 3), np.arange(len(x)), x), np.linspace(x[0], x[-1], 90)]
    )
    beyond = np.geomspace(1.5, 6, 5)
    frequency = np.r_[np.exp(dense), last_hz * beyond]
    impedance = _symmetric(np.concatenate([sampled.spline(dense), continued(sampled.values[-1], beyond)]))
    weight = importance(frequency, top_hz) * np.where((frequency > _POWER_HZ[0]) & (frequency < _POWER_HZ[1]), 4, 1)
    weight[-len(beyond) :] = _GUIDE
    # No passive model can follow a solution that is active, so the fit is left room around such frequencies.
    active = activity(impedance)
    room = (active * np.minimum(frequency[:, None] / frequency, 1) ** 3).max(axis=1)
    weight = 1 / (1 / weight + room / TOLERANCE)
    fit = _best(Data(2j * np.pi * frequency, impedance, _symmetric(sweep.respond(DC).impedance.real), weight))
    if fit is None:
        raise RunError('no passive model fits this ground; use engine = "laplace", or model = "coupled"')
    modes, in_band = fit.modes(), frequency <= top_hz * (1 + 1e-9)
    error = float(relative_error(modes.impedance(2j * np.pi * frequency[in_band]), impedance[in_band]).max())
    if error > 0.01 and active[in_band].any():
        warn(f"{active_above(frequency[active > 0][0])}; the passive circuit departs from it by up to {error:.0%}")
    elif error > 0.02:
        warn(f'the passive circuit is up to {error:.1%} off the field solution; check it with engine = "laplace"')
    return modes, error
