"""Keys that several kinds of study share."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt.spec import Positive, Spec

if TYPE_CHECKING:
    from groundckt.case.model import Case

Model = Literal["ladder", "coupled", "hem", "full-wave"]
Frequency = Annotated[Positive, Field(le=1e8)]
Breakdown = Annotated[Positive, Field(ge=10, le=5000)]
TimeLimit = Annotated[Positive, Field(le=1e6)]


class Study(Spec):
    """A `[study.<name>]` table."""

    def check(self, case: "Case") -> None:
        """Raise ValueError for whatever the study needs and the case lacks."""

    def files(self) -> list[str]:
        """The files that the study reads."""
        return []


class GroundOptions(Spec):
    """Which circuit stands for the buried conductors."""

    model: Model | None = None
    section: Literal["pi", "line"] = "pi"
    form: Literal["explicit", "reduced"] | None = None
    images: Literal["modified", "conventional"] | None = None
    ionisation: Literal["concentrated", "segments"] | None = None
    breakdown_kv_per_m: Breakdown = 400.0
    max_frequency_hz: Annotated[Frequency, Field(ge=1e3)] | None = None

    @model_validator(mode="after")
    def _fits_model(self) -> Self:
        if self.section == "line" and self.model != "ladder":
            raise ValueError('section = "line" needs model = "ladder"; add it')
        if self.form and self.model != "coupled":
            raise ValueError('form needs model = "coupled"; add it')
        if self.images and self.model != "hem":
            raise ValueError('images needs model = "hem"; add it')
        if self.ionisation and self.model not in (None, "ladder" if self.ionisation == "segments" else None):
            raise ValueError('ionisation = "segments" is a ladder, and "concentrated" one resistor; remove model')
        return self

    def need_linear(self, what: str) -> None:
        if self.ionisation:
            raise ValueError(f"{what} cannot take ionisation; remove one of them")
