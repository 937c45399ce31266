"""The studies of people's safety."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt.case.field_studies import GroupCurrents, group_currents
from groundckt.case.options import Study
from groundckt.geometry.electrodes import Electrode
from groundckt.spec import Frozen, Length, Name, NonNegative, Number, PlanPoint, Polygon, Positive, Positives, Spec
from groundckt.standards.ieee80 import SURFACES

if TYPE_CHECKING:
    from groundckt.case.model import Case


class SurfaceLayer(Spec):
    """Gravel or paving. It raises the tolerable voltages, and is too thin to change the field."""

    thickness_m: Annotated[Length, Field(le=2)]
    resistivity_ohm_m: Positive | None = None
    material: (
        Literal["crushed-granite", "crushed-limestone", "washed-granite", "granite-gravel", "concrete", "asphalt"]
        | None
    ) = None
    formula: Literal["empirical", "thapar"] = "empirical"

    @model_validator(mode="after")
    def _one_resistivity(self) -> Self:
        self.need_one("resistivity_ohm_m", "material")
        return self

    @property
    def resistivity(self) -> float:
        return self.resistivity_ohm_m or SURFACES[self.material or ""]


class Person(Spec):
    """Who is exposed, and on what they stand."""

    body_kg: Literal[50, 70] = 50
    surface_layer: SurfaceLayer | None = None


class SafetyStudy(Person, Study):
    """Touch and step voltages against the limits of IEEE 80."""

    kind: Literal["safety"] = "safety"
    current_a: GroupCurrents | None = None
    from_study: Name | None = None
    fault_duration_s: Positive | None = None
    shock_duration_s: Positive | None = None
    split_factor: Annotated[Positive, Field(le=1)] = 1.0
    growth_factor: Annotated[Positive, Field(ge=1)] = 1.0
    decrement_factor: Annotated[Positive, Field(ge=1, le=1.74)] | None = None
    x_over_r: Positive | None = None
    frequency_hz: Positive | None = None
    touch_points_m: Annotated[tuple[PlanPoint, ...], Field(max_length=100_000)] = ()
    touch_area_m: Polygon | None = None
    step_area_m: Polygon | None = None
    profiles_m: Annotated[tuple[tuple[PlanPoint, PlanPoint], ...], Field(max_length=12)] = ()
    map_spacing_m: Length | None = None
    formula_edition: Literal[1986, 2000, 2013] = 2013
    ambient_c: Annotated[Number, Field(ge=-60, le=100)] = 40.0
    max_temperature_c: Annotated[Number, Field(gt=100)] | None = None

    def check(self, case: "Case") -> None:
        self.need_one("current_a", "from_study")
        if self.from_study:
            case.need_study("from_study", self.from_study, "fault")
        else:
            group_currents(case, self.current_a or 0)
            self.need_together("current_a", "fault_duration_s")
        if self.decrement_factor and self.x_over_r:
            raise ValueError("x_over_r sets the decrement_factor; remove one of them")
        if self.x_over_r and not (self.frequency_hz or case.system):
            raise ValueError("x_over_r needs frequency_hz; add it")
        if any(start == end for start, end in self.profiles_m):
            raise ValueError("profiles_m: a profile has no length; give two different points")


class Costs(Spec):
    """Installed prices in any one currency. A trench is priced by its length times its depth."""

    rod_per_m: Positive = 1.0
    wire_per_m: NonNegative = 0.4
    trench_per_m2: NonNegative = 0.15


class Candidate(Spec):
    """One layout, with its cost against a 2 m rod if that is known."""

    electrode: Annotated[tuple[Electrode, ...], Field(min_length=1)]
    relative_cost: Positive | None = None


class RankingStudy(Study):
    """Candidate electrodes for a pole, each alone in the case's soil."""

    kind: Literal["ranking"] = "ranking"
    candidates: Annotated[dict[Name, Candidate], Field(min_length=1, max_length=200), Frozen]
    pole_m: PlanPoint = (0.0, 0.0)
    rank_by: Literal["resistance_ohm", "step_percent", "touch_percent", "relative_cost"] = "resistance_ohm"
    costs: Costs | None = None

    def check(self, case: "Case") -> None:
        case.need_soil()


class Supply(Spec):
    """A network by the current that it would give a fault with no resistance."""

    limit_a: Positive
    limited_by: Literal["resistance", "reactance"] = "reactance"


class ClearingTimeStudy(Person, Study):
    """A phase fallen on a pole's electrode, with that electrode's own resistance in the loop."""

    kind: Literal["clearing-time"] = "clearing-time"
    voltage_kv: Positive
    supplies: Annotated[tuple[Supply, ...], Field(min_length=1, max_length=12)]
    resistivities_ohm_m: Positives | None = None
    pole_m: PlanPoint = (0.0, 0.0)

    def check(self, case: "Case") -> None:
        group_currents(case, 1.0)
