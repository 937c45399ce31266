"""Adaptive sampling of a response that is costly to solve and smooth in frequency."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from groundckt.constants import Array
from groundckt.errors import RunError
from groundckt.notices import progress

TOLERANCE = 2e-3
_MOST_SAMPLES = 500
_WIDEST = 2.4


class Sampled(NamedTuple):
    """The places that were solved, their values, a spline through them, and its estimated error."""

    places: Array
    values: Array
    spline: Callable[[Array], Array]
    error: float


def sample(
    solve: Callable[[float], Array],
    error_of: Callable[[Array, Array, Array], Array],
    span: tuple[float, float],
    known: Iterable[float] = (),
) -> Sampled:
    """Add samples where splines of two degrees disagree, until they agree and the newest sample proves them right.

    Places are about the logarithm of frequency. `error_of(places, approximate, exact)` gives relative errors, and
    `known` are places that cost nothing to solve again.
    """
    from scipy.interpolate import make_interp_spline

    places = [span[0]]
    for place in [*sorted(one for one in known if span[0] < one < span[1] - 0.02), span[1]]:
        if (gap := place - places[-1]) > 0.02 or place == span[1]:
            places += np.linspace(places[-1], place, int(np.ceil(gap / min(_WIDEST, np.ptp(span) / 6) - 1e-9)) + 1)[
                1:
            ].tolist()
    solved = {place: solve(place) for place in places}
    missed = np.inf
    while len(solved) < _MOST_SAMPLES:
        progress(f"{len(solved)} frequencies solved")
        x = np.array(sorted(solved))
        values = np.array([solved[place] for place in x])
        spline, rival = (make_interp_spline(x, values, k=degree) for degree in (5, 3))
        middles = (x[1:] + x[:-1]) / 2
        doubt = error_of(middles, rival(middles), spline(middles)) * (np.diff(x) > 2e-3)
        if doubt.max() < TOLERANCE and missed < TOLERANCE:
            return Sampled(x, values, spline, max(float(doubt.max()), missed))
        at = middles[doubt.argmax(), None]
        solved[at[0]] = solve(at[0])
        missed = float(error_of(at, spline(at), solved[at[0]][None])[0])
    raise RunError(f"the response is still not resolved by {_MOST_SAMPLES} frequencies; lower the highest frequency")
