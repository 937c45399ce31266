"""The numerical Laplace transform (Wilcox, Int. J. Elect. Eng. Educ. 15, 1978)."""

import numpy as np

from groundckt.constants import Array
from groundckt.signals.pulse import Pulse

_PERIODS = 4
_DAMPING = 5.0
_MOST_POINTS = 4_000_000


class LaplaceTransform:
    """A pulse's spectrum along `s`, and the way back to time for its product with any transfer function."""

    def __init__(self, pulse: Pulse, step_s: float) -> None:
        from scipy.fft import next_fast_len

        duration = pulse.time[-1]
        step = min(step_s, max(pulse.rise_s / 200, _PERIODS * duration / _MOST_POINTS))
        self._count = next_fast_len(int(_PERIODS * duration / step), real=True)
        time = np.arange(self._count) * step
        self.damping = _DAMPING / time[-1]
        self.s = self.damping + 2j * np.pi * np.fft.rfftfreq(self._count, step)
        # What follows the end cannot change what comes before it, so the pulse is led on smoothly and down to zero.
        after = np.clip(time / duration - 1, 0, 1)
        slope = (pulse.value[-1] - pulse(np.array(duration - 10 * step))) / (10 * step)
        value = (pulse(time) + slope * after * duration * np.exp(-after * duration / (30 * step))) * np.cos(
            np.pi / 2 * after
        ) ** 2
        # Hann's window keeps a jump from ringing.
        window = np.cos(self.s.imag * step / 2) ** 2
        self._spectrum = np.fft.rfft(value * np.exp(-self.damping * time)) * window
        self.time = time[time < duration + 2 * step]

    def response(self, transfer: Array) -> Array:
        """The output at `time`."""
        values = np.fft.irfft(self._spectrum * transfer, self._count)[: len(self.time)] * np.exp(
            self.damping * self.time
        )
        values[0] = 0
        return values
