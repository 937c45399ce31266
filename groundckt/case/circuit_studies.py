"""The studies that put the ground in a circuit."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from groundckt.case.options import GroundOptions, Study, TimeLimit
from groundckt.power.fault import Fault
from groundckt.power.system import ISOLATED
from groundckt.signals.currents import Current, RecordedCurrent
from groundckt.spec import Name, Positive

if TYPE_CHECKING:
    from groundckt.case.model import Case

Duration = Annotated[Positive, Field(ge=1e-9, le=1000)]


class ImpulseStudy(GroundOptions, Study):
    """A lightning current into one port."""

    kind: Literal["impulse"] = "impulse"
    port: Name
    current: Current
    duration_s: Duration | None = None
    step_s: Positive | None = None
    engine: Literal["ngspice", "pyspice"] | None = None
    time_limit_s: TimeLimit = 600.0

    def check(self, case: "Case") -> None:
        case.need_port("port", self.port)

    def files(self) -> list[str]:
        return [self.current.file] if isinstance(self.current, RecordedCurrent) else []


class FaultStudy(Fault, GroundOptions, Study):
    """A shunt fault in the case's system."""

    kind: Literal["fault"] = "fault"
    duration_s: Duration = 0.35
    step_s: Positive | None = None
    engine: Literal["ngspice", "pyspice"] = "ngspice"
    time_limit_s: TimeLimit = 600.0

    def check(self, case: "Case") -> None:
        if case.system is None:
            raise ValueError("a fault study needs a [system]; add one")
        self.check_against(case.system)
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
