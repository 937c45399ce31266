"""A current as straight lines between points: the one form that every engine takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundckt import limits
from groundckt.constants import Array
from groundckt.signals.shapes import Shape, front_and_tail

_SLOPE_STEP = 0.004
_VALUE_ERROR = 2e-5
_RECORD_ERROR = 1e-4
_MOST_POINTS = 50_000


@dataclass(frozen=True, eq=False)
class Pulse:
    """Values at increasing times from zero."""

    time: Array
    value: Array

    def __call__(self, time: Array) -> Array:
        return np.interp(time, self.time, self.value)

    @cached_property
    def peak(self) -> float:
        """The value of largest magnitude, with its sign."""
        return float(self.value[abs(self.value).argmax()])

    @cached_property
    def rise_s(self) -> float:
        """The time scale of the front: its front time, or less where a part of it is steeper."""
        front = front_and_tail(self.time, self.value)[0] or float(self.time[1])
        window = front / 10  # averages the noise of a recording
        steepest = abs(self(self.time + window) - self.value).max() / window
        return float(min(front, abs(self.peak) / steepest))


def sample_shape(shape: Shape, duration_s: float) -> Pulse:
    """Points close enough that the slope, which drives the inductive voltage, changes in small steps."""
    time = np.r_[0, np.geomspace(duration_s * 1e-8, duration_s, 30_000)]
    value = shape(time)
    slope = np.diff(value) / np.diff(time)
    bend = abs(np.diff(slope))
    steps = np.maximum(
        bend / (_SLOPE_STEP * abs(slope).max() + 1e-300),
        np.sqrt(bend * np.diff(time)[1:] / (8 * _VALUE_ERROR * abs(value).max() + 1e-300)),
    )
    keep = np.r_[0, 1 + np.flatnonzero(np.diff(np.floor(np.cumsum(steps)), prepend=0)), len(time) - 1]
    return Pulse(time[keep], value[keep])


def thin_record(time: Array, value: Array) -> Pulse:
    """A recording without the samples that lie on the line between their neighbours."""
    keep = np.zeros(len(time), bool)
    keep[[0, -1, int(abs(value).argmax())]] = True
    keep[:: max(1, len(time) // 2000)] = True
    while True:
        error = abs(np.interp(time, time[keep], value[keep]) - value)
        worst = np.maximum.reduceat(error, np.flatnonzero(keep))[np.cumsum(keep) - 1]
        wanted = (error == worst) & (error > _RECORD_ERROR * abs(value).max())
        if not wanted.any():
            return Pulse(time[keep], value[keep])
        keep |= wanted
        limits.refuse_above(keep.sum(), _MOST_POINTS, "distinct samples", "filter the record, or shorten duration_s")
