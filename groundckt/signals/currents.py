"""The `current` of an impulse study, as the user states it."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from groundckt.spec import FileName, Name, Number, Positive, Spec


def _not_zero(value: float) -> float:
    if abs(value) < 1e-12:
        raise ValueError("must not be zero")
    return value


Amplitude = Annotated[Number, AfterValidator(_not_zero)]
Exponent = Annotated[Positive, Field(ge=1, le=30)]
NamedShape = Literal["1.2/50", "8/20", "1/20", "4/10", "10/350"]


class DoubleExponential(Spec):
    """amplitude (exp(-alpha t) - exp(-beta t))"""

    shape: Literal["double-exponential"] = "double-exponential"
    amplitude_a: Amplitude
    alpha_per_s: Positive
    beta_per_s: Positive

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.beta_per_s <= self.alpha_per_s:
            raise ValueError("beta_per_s (the front) must be larger than alpha_per_s (the tail); swap them")
        return self


class HeidlerTerm(Spec):
    """(amplitude / k) x / (1 + x) exp(-t / tau2), with x = (t / tau1)^n"""

    amplitude_a: Amplitude
    tau1_s: Positive
    tau2_s: Positive
    n: Exponent
    k: Positive | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.tau1_s > self.tau2_s and self.k is None:
            raise ValueError("tau1_s (the front) is longer than tau2_s (the tail); swap them, or give k")
        return self


class Heidler(HeidlerTerm):
    """One Heidler function."""

    shape: Literal["heidler"] = "heidler"


class HeidlerSum(Spec):
    """A sum of Heidler functions."""

    shape: Literal["heidler"] = "heidler"
    terms: Annotated[tuple[HeidlerTerm, ...], Field(min_length=1, max_length=20)]


class FrontTail(Spec):
    """An impulse by its peak, front time and time to half value: named, such as "8/20", or given."""

    shape: Literal["front-tail"] | NamedShape = "front-tail"
    peak_a: Amplitude
    front_s: Positive | None = None
    tail_s: Positive | None = None

    @model_validator(mode="after")
    def _times(self) -> Self:
        if len(self.given("front_s", "tail_s")) != (2 if self.shape == "front-tail" else 0):
            raise ValueError('give front_s and tail_s with shape = "front-tail", and neither with a named shape')
        if self.front_s and self.tail_s and not 2.1 <= self.tail_s / self.front_s <= 1e5:
            raise ValueError("tail_s must be 2.1 to 100,000 times front_s; for another shape give a file")
        return self


class IecStroke(Spec):
    """A short stroke of IEC 62305-1, at a lightning protection level or with a given peak."""

    shape: Literal["iec-62305"] = "iec-62305"
    stroke: Literal["first-positive", "first-negative", "subsequent"]
    level: Literal["I", "II", "III", "IV"] | None = None
    peak_a: Amplitude | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        self.need_one("level", "peak_a")
        return self


class RecordedCurrent(Spec):
    """A channel of a waveform file, times `scale`."""

    file: FileName
    channel: Name | None = None
    scale: Amplitude = 1.0


def _tag(value: Any) -> str | None:
    keys = value if isinstance(value, Mapping) else getattr(value, "__dict__", {})
    shape = keys.get("shape", "file" if "file" in keys else None)
    if shape == "heidler" and "terms" in keys:
        return "heidler with terms"
    return None if shape is None else "front-tail" if shape in get_args(NamedShape) else str(shape)


Current = Annotated[
    Annotated[DoubleExponential, Tag("double-exponential")]
    | Annotated[Heidler, Tag("heidler")]
    | Annotated[HeidlerSum, Tag("heidler with terms")]
    | Annotated[FrontTail, Tag("front-tail")]
    | Annotated[IecStroke, Tag("iec-62305")]
    | Annotated[RecordedCurrent, Tag("file")],
    Discriminator(_tag),
]
