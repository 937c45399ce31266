"""The studies that put the ground in a circuit."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from groundckt.case.options import Frequency, GroundOptions, Model, Study, TimeLimit
from groundckt.geometry.electrodes import Round
from groundckt.power.fault import Fault
from groundckt.power.system import ISOLATED
from groundckt.signals.currents import Current, RecordedCurrent
from groundckt.spec import Count, Depth, Flag, Name, NonNegative, PlanPoint, Positive
from groundckt.standards.materials import MaterialName

if TYPE_CHECKING:
    from groundckt.case.model import Case

FrequencyOrDc = Annotated[NonNegative, Field(le=1e8)]
Duration = Annotated[Positive, Field(ge=1e-9, le=1000)]


class Struck(Study):
    """A study with a lightning current."""

    current: Current

    def files(self) -> list[str]:
        return [self.current.file] if isinstance(self.current, RecordedCurrent) else []


class ImpulseStudy(GroundOptions, Struck):
    """A lightning current into one port."""

    kind: Literal["impulse"] = "impulse"
    port: Name
    duration_s: Duration | None = None
    step_s: Positive | None = None
    differences: Annotated[tuple[tuple[Name, Name], ...], Field(max_length=100)] = ()
    surface_points_m: Annotated[tuple[PlanPoint, ...], Field(max_length=50)] = ()
    steps_m: Annotated[tuple[tuple[PlanPoint, PlanPoint], ...], Field(max_length=50)] = ()
    engine: Literal["ngspice", "pyspice", "laplace"] | None = None
    time_limit_s: TimeLimit = 600.0

    def check(self, case: "Case") -> None:
        case.need_port("port", self.port)
        for name in (name for pair in self.differences for name in pair):
            case.need_port("differences", name)
        if self.engine == "laplace":
            self.need_linear('engine = "laplace"')
        if self.surface_points_m or self.steps_m:
            self.need_linear("surface_points_m and steps_m")
            if not case.ports:
                raise ValueError("surface_points_m and steps_m need buried conductors with a port; add them")
        if any(not 0.05 <= math.dist(*feet) <= 2.5 for feet in self.steps_m):
            raise ValueError("steps_m: the two feet of a step are 0.05 to 2.5 m apart; use surface_points_m for more")


class ImpedanceStudy(GroundOptions, Study):
    """Impedances between the ports against frequency, and the currents for one ampere into `port`."""

    kind: Literal["impedance"] = "impedance"
    port: Name | None = None
    frequencies_hz: Annotated[tuple[FrequencyOrDc, ...], Field(min_length=1, max_length=10_000)] | None = None
    from_hz: Frequency = 100.0
    to_hz: Frequency = 2e6
    points: Annotated[Count, Field(ge=2, le=10_000)] = 100
    currents_at_hz: Annotated[tuple[FrequencyOrDc, ...], Field(max_length=12)] = ()
    solve_each: Flag = False

    def check(self, case: "Case") -> None:
        case.need_port("port", self.port or next(iter(case.port_names), ""))
        self.need_linear("an impedance study")
        if self.frequencies_hz and self.model_fields_set & {"from_hz", "to_hz", "points"}:
            raise ValueError("give frequencies_hz, or from_hz, to_hz and points, but not both")
        if self.to_hz < 1.1 * self.from_hz:
            raise ValueError("to_hz must be at least a tenth above from_hz; raise it, or list frequencies_hz")


class EffectiveLengthStudy(Round, Struck):
    """A straight counterpoise, fed at one end, in the case's soil."""

    kind: Literal["effective-length"] = "effective-length"
    depth_m: Depth
    material: MaterialName = "copper"
    model: Model | None = None
    within_percent: Annotated[Positive, Field(ge=1, le=50)] = 5.0

    def check(self, case: "Case") -> None:
        case.need_soil()


class FaultStudy(Fault, GroundOptions, Study):
    """A shunt fault in the case's system."""

    kind: Literal["fault"] = "fault"
    duration_s: Duration = 0.35
    step_s: Positive | None = None
    engine: Literal["ngspice", "pyspice", "phasor"] = "ngspice"
    time_limit_s: TimeLimit = 600.0

    def check(self, case: "Case") -> None:
        if case.system is None:
            raise ValueError("a fault study needs a [system]; add one")
        self.check_against(case.system)
        self.need_linear("a fault study")
        if isinstance(self.ground, str) and self.ground != ISOLATED:
            case.need_port("ground", self.ground)
        if self.start_s >= self.duration_s:
            raise ValueError("start_s is not before duration_s; lengthen the study")
        if self.section == "line":
            raise ValueError('section = "line" needs nanosecond steps; use "pi", the same circuit at these frequencies')
        if self.step_s and self.step_s > 0.02 / case.system.frequency_hz:
            raise ValueError(
                f"step_s is too long for the fundamental; give at most {0.02 / case.system.frequency_hz:.3g}"
            )
