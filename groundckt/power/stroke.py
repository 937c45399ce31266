"""Where a stroke hits a line, and how the line's towers are modelled."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt.spec import Count, Earthing, Flag, Length, Name, NonNegative, Number, Positive, Spec


class Stroke(Spec):
    """A stroke to the middle one of `towers`, or `span_fraction` of the way to the next."""

    tower: Name
    towers: Annotated[Count, Field(ge=3, le=41)] = 5
    span_m: Annotated[Length, Field(ge=20, le=3000)]
    lossless: Flag = False
    tower_inductance_h: Positive | None = None
    tower_surge_impedance_ohm: Positive | None = None
    footing: Earthing
    at: Literal["tower", "shield", "a", "b", "c"] = "tower"
    span_fraction: Annotated[Positive, Field(ge=0.05, le=0.95)] | None = None
    channel_ohm: Positive | None = None
    voltage_kv: NonNegative = 0.0
    angle_deg: Number = 0.0
    insulator_m: Annotated[Length, Field(le=20)] | None = None
    arrester: Name | None = None
    arrester_phases: Literal["a", "b", "c", "ab", "bc", "ac", "abc"] = "abc"
    arrester_towers: Literal["all", "struck"] = "all"

    @model_validator(mode="after")
    def _one_tower(self) -> Self:
        self.need_one("tower_inductance_h", "tower_surge_impedance_ohm")
        if self.span_fraction and self.at == "tower":
            raise ValueError('span_fraction puts the stroke on a wire; give at = "shield", "a", "b" or "c"')
        return self

    @property
    def span_share(self) -> float:
        return self.span_fraction or (0.5 if self.at == "shield" else 0.0)

    def has_arresters(self, tower: int) -> bool:
        return self.arrester_towers == "all" or tower == self.towers // 2
