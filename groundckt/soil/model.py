"""The `[soil]` table, and the plain soil that the solvers take."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from groundckt.constants import EPSILON_0
from groundckt.spec import Positive, Spec

Permittivity = Annotated[Positive, Field(ge=1, le=1e6)]
DEFAULT_PERMITTIVITY = 10.0


@dataclass(frozen=True)
class Earth:
    """Resistivities from the top down, in ohm metres."""

    resistivities: tuple[float, ...]
    relative_permittivity: float = DEFAULT_PERMITTIVITY

    def admittivity(self, s: complex) -> complex:
        """sigma + s epsilon of uniform soil, at the complex frequency `s`."""
        return 1 / self.resistivities[0] + s * EPSILON_0 * self.relative_permittivity


class Soil(Spec):
    """The earth around the electrodes."""

    resistivity_ohm_m: Positive
    relative_permittivity: Permittivity | None = None

    @model_validator(mode="after")
    def _credible(self) -> Self:
        if not 0.01 <= self.resistivity_ohm_m <= 1e7:
            raise ValueError("resistivity_ohm_m must lie between 0.01 and 1e7; check its unit")
        return self

    def earth(self) -> Earth:
        """The soil in the solvers' terms."""
        return Earth((self.resistivity_ohm_m,), self.relative_permittivity or DEFAULT_PERMITTIVITY)
