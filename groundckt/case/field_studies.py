"""The studies of the soil and of its field at power frequency."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, Tag

from groundckt.case.options import Study
from groundckt.spec import (
    Count,
    Depth,
    FileName,
    Flag,
    Frozen,
    Length,
    Name,
    Number,
    OneOrMore,
    PlanPoint,
    Positive,
    Positives,
    either,
    quoted,
    suggestion,
)

if TYPE_CHECKING:
    from groundckt.case.model import Case

GroupCurrents = Annotated[
    Annotated[Positive, Tag("<number>")] | Annotated[dict[Name, Number], Field(min_length=1), Frozen, Tag("<table>")],
    either("<number>", "<table>"),
]


def group_currents(case: "Case", current_a: float | dict[str, float]) -> dict[str, float]:
    """The current of each fed group. One number goes to "main", or to the only group."""
    if not case.electrode:
        raise ValueError("this study needs an [[electrode]]; add one")
    groups = list(dict.fromkeys(electrode.group for electrode in case.electrode))
    if not isinstance(current_a, dict):
        if len(groups) > 1 and "main" not in groups:
            raise ValueError(
                f"current_a must say which group is fed; write current_a = {{ {quoted(groups[0])} = 1000 }}"
            )
        return {"main" if "main" in groups else groups[0]: current_a}
    for name in current_a:
        if name not in groups:
            raise ValueError(f"current_a: there is no group {quoted(name)}; {suggestion(name, groups)}")
    if max(map(abs, current_a.values())) < 1e-12:
        raise ValueError("current_a feeds no group; give one a current")
    return {name: current for name, current in current_a.items() if current}


class ResistanceStudy(Study):
    """Resistance, potential rise and leakage, with each group of electrodes at one potential."""

    kind: Literal["resistance"] = "resistance"
    current_a: GroupCurrents = 1.0
    surface_points_m: Annotated[tuple[PlanPoint, ...], Field(max_length=100_000)] = ()
    influence_percent: Annotated[Positive, Field(ge=0.1, le=50)] = 2.0
    matrices: Flag = False

    def check(self, case: "Case") -> None:
        group_currents(case, self.current_a)


READING_KEYS = {
    "wenner": ("spacing_m",),
    "schlumberger": ("half_ab_m", "mn_m"),
    "driven-rod": ("length_m",),
    "values": ("resistance_ohm", "apparent_resistivity_ohm_m"),
}


class SoilFitStudy(Study):
    """Horizontal layers from a sounding, given in lists or in a file."""

    kind: Literal["soil-fit"] = "soil-fit"
    method: Literal["wenner", "schlumberger", "driven-rod"]
    file: FileName | None = None
    spacing_m: Positives | None = None
    half_ab_m: Positives | None = None
    mn_m: OneOrMore | None = None
    length_m: Positives | None = None
    resistance_ohm: Positives | None = None
    apparent_resistivity_ohm_m: Positives | None = None
    probe_depth_m: Depth = 0.0
    rod_radius_m: Length | None = None
    layers: Annotated[Count, Field(le=5)] | None = None
    error_percent: Annotated[Positive, Field(ge=0.01, le=50)] = 3.0

    def check(self, case: "Case") -> None:
        self.need_one("file", *READING_KEYS["values"])
        own = READING_KEYS[self.method]
        if stray := self.given(*({"spacing_m", "half_ab_m", "mn_m", "length_m"} - {*own})):
            raise ValueError(f"{stray[0]} does not belong to the {self.method} method, which takes {' and '.join(own)}")
        if not self.file and len(self.given(*own)) < len(own):
            raise ValueError(f"the {self.method} method needs {' and '.join(own)}; add the lists, or a file")
        if (self.method == "driven-rod") != bool(self.rod_radius_m) or (self.rod_radius_m and self.probe_depth_m):
            raise ValueError(
                "the driven-rod method takes rod_radius_m, and the others probe_depth_m; give the right one"
            )

    def files(self) -> list[str]:
        return [self.file] if self.file else []
