"""The `[tower.<name>]` table."""

import math
from itertools import combinations
from typing import Annotated, Any, NamedTuple, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from groundckt.spec import Coordinate, Count, Length, NonNegative, Positive, Spec, quoted, suggestion
from groundckt.standards.wires import WireName, wire_data

Position = tuple[Coordinate, Annotated[Length, Field(le=500)]]


class OverheadWire(Spec):
    """One conductor at power frequency."""

    radius_m: Annotated[Length, Field(le=0.1)]
    gmr_m: Length
    resistance_ohm_per_km: Positive

    @model_validator(mode="after")
    def _inside(self) -> Self:
        if self.gmr_m > self.radius_m:
            raise ValueError("gmr_m cannot exceed radius_m; check both")
        return self


def _by_name(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value.lower() not in get_args(WireName):
        raise ValueError(f"there is no wire {quoted(value)}; {suggestion(value, get_args(WireName))}")
    return wire_data(value.lower())  # type: ignore[arg-type]


class Bundle(Spec):
    """Equal conductors on a circle, `spacing_m` from their neighbours."""

    count: Annotated[Count, Field(ge=2, le=12)]
    spacing_m: Annotated[Length, Field(le=2)]


class Strand(NamedTuple):
    """A conductor at its mean height. `owner` counts the phases and then the shield wires."""

    x: float
    height: float
    wire: OverheadWire
    owner: int


class Tower(Spec):
    """Positions are [across the line, height at the tower]."""

    phases_m: tuple[Position, Position, Position]
    shields_m: Annotated[tuple[Position, ...], Field(max_length=4)] = ()
    phase_wire: Annotated[OverheadWire, BeforeValidator(_by_name)]
    shield_wire: Annotated[OverheadWire | None, BeforeValidator(_by_name)] = None
    bundle: Bundle | None = None
    phase_sag_m: NonNegative = 0.0
    shield_sag_m: NonNegative = 0.0
    earth_resistivity_ohm_m: Positive | None = None

    @property
    def strands(self) -> list[Strand]:
        """Every conductor, two thirds of its sag below its support."""
        count = self.bundle.count if self.bundle else 1
        ring = self.bundle.spacing_m / (2 * math.sin(math.pi / count)) if self.bundle else 0
        angles = [math.pi * (2 * k + 1) / count for k in range(count)]
        found = [
            Strand(
                x + ring * math.sin(angle),
                height - 2 / 3 * self.phase_sag_m - ring * math.cos(angle),
                self.phase_wire,
                phase,
            )
            for phase, (x, height) in enumerate(self.phases_m)
            for angle in angles
        ]
        for owner, (x, height) in enumerate(self.shields_m, 3):
            found.append(Strand(x, height - 2 / 3 * self.shield_sag_m, self.shield_wire or self.phase_wire, owner))
        return found

    @property
    def height(self) -> float:
        return max(height for _, height in (*self.phases_m, *self.shields_m))

    @model_validator(mode="after")
    def _clear(self) -> Self:
        if bool(self.shields_m) != bool(self.shield_wire):
            raise ValueError("shields_m and shield_wire go together; give both or neither")
        for positions, sag in ((self.phases_m, self.phase_sag_m), (self.shields_m, self.shield_sag_m)):
            if any(height - sag < 1.5 for _, height in positions):
                raise ValueError("a conductor hangs within 1.5 m of the ground; check the heights and the sag")
        for one, other in combinations(self.strands, 2):
            if math.dist(one[:2], other[:2]) < 2 * (one.wire.radius_m + other.wire.radius_m):
                raise ValueError("two conductors all but touch; check their positions, the sag and the bundle")
        return self
