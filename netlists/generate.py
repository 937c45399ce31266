"""Writes the netlists in this folder from the shipped cases. Run it with `make netlists`."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import groundckt

HERE = Path(__file__).parent


def _case(name: str) -> groundckt.Case:
    return groundckt.load_case(HERE.parent / "cases" / f"{name}.toml")


def netlists() -> Iterator[tuple[str, str]]:
    """The name and text of each file."""
    for name, segment_m in (("rod", 0.25), ("grid", 1.0)):
        case = _case(name).replace(mesh={"max_segment_m": segment_m})
        yield f"{name}-ladder.lib", groundckt.netlist(case, "ladder", max_frequency_hz=1e6)
        yield f"{name}-ladder-lines.lib", groundckt.netlist(case, "ladder", section="line", max_frequency_hz=1e6)
        yield f"{name}-coupled.lib", groundckt.netlist(case, "coupled", form="explicit", max_frequency_hz=1e6)
        yield f"{name}-full-wave.lib", groundckt.netlist(_case(name), "full-wave")
        yield f"{name}-impulse.cir", groundckt.run_study(case, case.study["stroke"].replace(model="ladder")).deck
    for name, result in groundckt.run(_case("faults-230kv")).items():
        yield f"230kv-{name}.cir", result.deck


if __name__ == "__main__":
    warnings.simplefilter("ignore", groundckt.ModelWarning)
    for file_name, text in netlists():
        (HERE / file_name).write_text(text, encoding="ascii", newline="\n")
