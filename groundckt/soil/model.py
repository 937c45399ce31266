"""The `[soil]` table, and the plain soil that the solvers take."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt.constants import EPSILON_0
from groundckt.notices import warn
from groundckt.soil.dispersion import Dispersion, dispersive_admittivity
from groundckt.spec import Coordinate, Length, Name, NonNegative, OneOrMore, Positive, Positives, Spec, as_tuple

Permittivity = Annotated[Positive, Field(ge=1, le=1e6)]
DEFAULT_PERMITTIVITY = 10.0
MOST_LAYERS = 20

# Enriquez Harper, Elementos de diseno de subestaciones electricas, p. 461 (second-hand); of a range, its top.
PRESETS = {
    "organic": 50,
    "clay": 100,
    "moist-sand": 200,
    "dry-sand": 1000,
    "gravel": 1000,
    "stony": 3000,
    "rock": 10000,
}


@dataclass(frozen=True)
class Earth:
    """Resistivities from the top down, in ohm metres; or those on the two sides of a dipping plane."""

    resistivities: tuple[float, ...]
    thicknesses: tuple[float, ...] = ()
    relative_permittivity: float = DEFAULT_PERMITTIVITY
    dip_deg: float | None = None
    outcrop_x_m: float = 0.0
    dispersion: Dispersion | None = None

    @property
    def is_uniform(self) -> bool:
        return len(set(self.resistivities)) == 1

    def all_of(self, resistivity: float) -> Self:
        """Uniform soil of this resistivity."""
        return replace(self, resistivities=(float(resistivity),), thicknesses=(), dip_deg=None)

    def admittivity(self, s: complex) -> complex:
        """sigma + s epsilon of uniform soil, at the complex frequency `s`."""
        if self.dispersion:
            return dispersive_admittivity(self.dispersion, self.resistivities[0], s)
        return 1 / self.resistivities[0] + s * EPSILON_0 * self.relative_permittivity


class MoistureCurve(Spec):
    """Measured properties at increasing moisture."""

    percent: Annotated[tuple[NonNegative, ...], Field(min_length=2)]
    resistivity_ohm_m: Positives
    relative_permittivity: tuple[Permittivity, ...] | None = None

    @model_validator(mode="after")
    def _aligned(self) -> Self:
        if len({len(one) for one in (self.percent, self.resistivity_ohm_m, self.relative_permittivity) if one}) > 1:
            raise ValueError("its lists differ in length; give one value in each for each percent")
        if any(first >= second for first, second in pairwise(self.percent)):
            raise ValueError("percent must increase; sort the points")
        return self

    def at(self, percent: float, values: tuple[float, ...]) -> float:
        """One of the curve's lists, interpolated on a logarithmic scale."""
        for (low, high), (first, second) in zip(pairwise(self.percent), pairwise(values), strict=True):
            if low <= percent <= high:
                return first * math.pow(second / first, (percent - low) / (high - low))
        raise ValueError(f"moisture_percent is off the curve; give {self.percent[0]:g} to {self.percent[-1]:g}")


class Soil(Spec):
    """The earth around the electrodes. A `moisture_curve` gives the top layer, above any that are listed."""

    resistivity_ohm_m: OneOrMore | None = None
    thickness_m: tuple[Annotated[Length, Field(ge=0.01)], ...] = ()
    relative_permittivity: Permittivity | None = None
    dip_deg: Annotated[Positive, Field(ge=0.5, le=179.5)] | None = None
    outcrop_x_m: Coordinate | None = None
    dispersion: Dispersion | None = None
    preset: Literal["organic", "clay", "moist-sand", "dry-sand", "gravel", "stony", "rock"] | None = None
    moisture_percent: NonNegative | None = None
    moisture_curve: MoistureCurve | None = None
    from_study: Name | None = None

    @property
    def _resistivities(self) -> tuple[float, ...]:
        listed = as_tuple(self.resistivity_ohm_m) if self.resistivity_ohm_m else ()
        if (curve := self.moisture_curve) and self.moisture_percent is not None:
            return curve.at(self.moisture_percent, curve.resistivity_ohm_m), *listed
        return (float(PRESETS[self.preset]),) if self.preset else listed

    @model_validator(mode="after")
    def _one_soil(self) -> Self:
        self.need_together("moisture_percent", "moisture_curve")
        self.need_together("dip_deg", "outcrop_x_m")
        self.need_one("moisture_curve" if self.moisture_curve else "resistivity_ohm_m", "preset", "from_study")
        if self.moisture_curve and self.moisture_curve.relative_permittivity and self.relative_permittivity:
            raise ValueError("relative_permittivity is given by moisture_curve too; remove one")
        values = self._resistivities
        if not all(0.01 <= value <= 1e7 for value in values):
            raise ValueError("resistivity_ohm_m must lie between 0.01 and 1e7; check its unit")
        if len(values) > MOST_LAYERS or (values and max(values) > 1e4 * min(values)):
            raise ValueError(f"resistivity_ohm_m takes at most {MOST_LAYERS} layers and a contrast of 10,000:1")
        if self.dip_deg and (len(values) != 2 or self.thickness_m):
            raise ValueError("dip_deg needs two values of resistivity_ohm_m and no thickness_m")
        if not self.dip_deg and len(self.thickness_m) != (wanted := max(len(values) - 1, 0)):
            raise ValueError(f"thickness_m needs {wanted} values here: one for each listed layer but the last")
        return self

    def earth(self) -> Earth:
        """The soil in the solvers' terms. With `from_study`, its layers are still to be filled in."""
        permittivity = self.relative_permittivity or DEFAULT_PERMITTIVITY
        if (curve := self.moisture_curve) and curve.relative_permittivity:
            permittivity = curve.at(self.moisture_percent or 0, curve.relative_permittivity)
        if self.preset:
            warn(f"the soil preset's {PRESETS[self.preset]} ohm m is only typical; measure the site before a design")
        if self.dispersion and self.relative_permittivity:
            warn(
                "the soil's dispersion sets its permittivity, so the hem and full-wave models do not use the given one"
            )
        outcrop = self.outcrop_x_m or 0.0
        return Earth(self._resistivities, self.thickness_m, permittivity, self.dip_deg, outcrop, self.dispersion)
