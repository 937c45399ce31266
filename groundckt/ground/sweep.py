"""A model's solutions over frequency, each worked out once."""

import numpy as np

from groundckt.constants import Array
from groundckt.ground.response import Responder, Response, relative_error
from groundckt.ground.sampling import Sampled, sample

DC = 1e-7j
"""The complex frequency that stands for zero."""


def importance(frequency_hz: Array, top_hz: float) -> Array:
    """How much an error counts: fully within the band, and ever less above it."""
    return np.minimum(1, (top_hz / np.maximum(frequency_hz, top_hz)) ** 4 + 0.03)


def continued(last: Array, ratio: Array) -> Array:
    """Responses at `ratio` times the last frequency solved, where a sharp corner of a current still has some energy.

    Each terminal's own impedance keeps its phase, as a power of s does, and all else fades.
    """
    exponent = np.full(last.shape, -1.0)
    np.fill_diagonal(exponent, np.clip(np.angle(last.diagonal()) / (np.pi / 2), -1, 1))
    return last * ratio[:, None, None] ** exponent


class Sweep:
    """Keeps every solution, so that an impedance study and a fit share them."""

    def __init__(self, model: Responder) -> None:
        self.model = model
        self._solved: dict[complex, Response] = {}

    def respond(self, s: complex) -> Response:
        key = complex(f"{complex(s) or DC:.11g}")
        if key not in self._solved:
            self._solved[key] = self.model.respond(key)
        return self._solved[key]

    def sampled(self, first_hz: float, top_hz: float, last_hz: float) -> Sampled:
        """The impedance against the logarithm of frequency."""
        return sample(
            lambda x: self.respond(2j * np.pi * np.exp(x)).impedance,
            lambda x, approximate, exact: relative_error(approximate, exact) * importance(np.exp(x), top_hz),
            (np.log(first_hz), np.log(last_hz)),
            [np.log(s.imag / (2 * np.pi)) for s in self._solved if s.real == 0],
        )
