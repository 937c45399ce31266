"""The studies of an overhead line and its insulation."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from groundckt.case.circuit_studies import Duration, Struck
from groundckt.case.options import Frequency, GroundOptions, Study, TimeLimit
from groundckt.power.stroke import Stroke
from groundckt.spec import Flag, Length, Name, NonNegative, Positive

if TYPE_CHECKING:
    from groundckt.case.model import Case


class LineConstantsStudy(Study):
    """Impedances and capacitances from a tower."""

    kind: Literal["line-constants"] = "line-constants"
    tower: Name
    frequency_hz: Frequency | None = None
    shields: Literal["eliminated", "kept"] = "eliminated"
    transposed: Flag = True

    def check(self, case: "Case") -> None:
        case.need_tower("tower", self.tower)
        if not (self.frequency_hz or case.system):
            raise ValueError("frequency_hz is needed; add it")


class StrikeStudy(Stroke, GroundOptions, Struck):
    """A lightning stroke to a line."""

    kind: Literal["strike"] = "strike"
    duration_s: Duration = 20e-6
    step_s: Positive | None = None
    flashover: Literal["volt-time", "leader"] | None = None
    critical_current: Flag = False
    ground_flashes_per_km2_year: Positive | None = None
    engine: Literal["ngspice", "pyspice"] = "ngspice"
    time_limit_s: TimeLimit = 600.0

    def check(self, case: "Case") -> None:
        if not case.need_tower("tower", self.tower, needs_soil=not self.lossless).shields_m and self.at == "shield":
            raise ValueError('at = "shield" needs a tower with shields_m; add them')
        if isinstance(self.footing, str):
            case.need_port("footing", self.footing)
        elif self.model or self.ionisation == "segments" or (self.ionisation and not self.footing):
            raise ValueError('a footing in ohms takes only ionisation = "concentrated"; name a port for a model')
        elif self.ionisation:
            case.need_tower("tower", self.tower)
        if self.arrester:
            case.need_named("arrester", self.arrester, case.arrester)
        if self.flashover and not self.insulator_m:
            raise ValueError("flashover needs insulator_m, the string's dry arcing distance; add it")
        if (self.critical_current or self.ground_flashes_per_km2_year) and not self.flashover:
            raise ValueError('a critical current needs a flashover model; add flashover = "leader" or "volt-time"')
        if self.ground_flashes_per_km2_year and self.at != "tower":
            raise ValueError('the backflashover rate is found from a stroke with at = "tower"; change it')


class CoordinationStudy(Study):
    """An arrester's rating, and the insulation levels that it protects."""

    kind: Literal["coordination"] = "coordination"
    arrester: Name
    max_voltage_kv: Positive
    earth_fault_factor: Annotated[Positive, Field(ge=1, le=5)] | None = None
    from_study: Name | None = None
    rating_margin_percent: Annotated[NonNegative, Field(le=50)] = 5.0
    surge_impedance_ohm: Positive
    line_flashover_kv: Positive
    front_of_wave_kv: Positive | None = None
    switching_level_kv: Positive | None = None
    bil_kv: Positive | None = None
    bsl_kv: Positive | None = None
    altitude_m: Annotated[NonNegative, Field(le=6000)] | None = None
    relative_air_density: Annotated[Positive, Field(ge=0.4, le=1.3)] | None = None
    clearance_m: Annotated[Length, Field(le=8)] | None = None

    def check(self, case: "Case") -> None:
        case.need_named("arrester", self.arrester, case.arrester)
        self.need_one("earth_fault_factor", "from_study")
        self.need_one("altitude_m", "relative_air_density")
        if self.from_study:
            case.need_study("from_study", self.from_study, "fault")
