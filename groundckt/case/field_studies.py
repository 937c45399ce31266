"""The studies of the soil and of its field at power frequency."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, Tag

from groundckt.case.options import Study
from groundckt.spec import Flag, Frozen, Name, Number, Positive, either, quoted, suggestion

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
    matrices: Flag = False

    def check(self, case: "Case") -> None:
        group_currents(case, self.current_a)
