"""The `[system]` table: a three-phase network joined by bus names."""

import re
from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt.spec import Count, Earthing, Name, NonNegative, Number, Positive, Spec, quoted

Impedance = tuple[NonNegative, NonNegative]
ISOLATED = "isolated"


class Source(Spec):
    """Three EMFs in wye behind their sequence impedances, each [R, X]."""

    name: Name | None = None
    bus: Name
    voltage_kv: Positive
    angle_deg: Number = 0.0
    z1_ohm: Impedance
    z0_ohm: Impedance
    neutral: Earthing = 0.0


class Transformer(Spec):
    """A two-winding transformer. `neutral` is that of its first winding with an N, and `lv_neutral` the second."""

    name: Name | None = None
    hv_bus: Name
    lv_bus: Name
    hv_kv: Positive
    lv_kv: Positive
    rating_mva: Positive
    vector_group: str
    r_percent: Annotated[NonNegative, Field(le=100)]
    x_percent: Annotated[Positive, Field(le=1000)]
    neutral: Earthing | None = None
    lv_neutral: Earthing | None = None

    @property
    def windings(self) -> tuple[str, str, int]:
        """The two connections, in capitals, and the clock number."""
        found = re.fullmatch(r"(YN|ZN|Y|Z|D)(yn|zn|y|z|d)(1[01]|\d)", self.vector_group)
        if not found:
            raise ValueError(f'vector_group {quoted(self.vector_group)} is not an IEC group; write it as "YNd1" is')
        return found[1], found[2].upper(), int(found[3])

    @model_validator(mode="after")
    def _possible(self) -> Self:
        hv, lv, clock = self.windings
        if (clock + (hv[0] != "Y") + (lv[0] != "Y")) % 2:
            parity = "even" if clock % 2 else "odd"
            raise ValueError(
                f"vector_group {self.vector_group} cannot be wound; these windings need an {parity} number"
            )
        neutrals = (hv + lv).count("N")
        if (self.neutral is not None and not neutrals) or (self.lv_neutral is not None and neutrals < 2):
            raise ValueError(f"vector_group {self.vector_group} has no such neutral; add N to it, or remove the key")
        if self.hv_kv < self.lv_kv:
            raise ValueError("hv_kv is below lv_kv; swap the two windings")
        return self


class Breaker(Spec):
    """Three poles, closed unless a study trips them."""

    name: Name
    from_bus: Name
    to_bus: Name


class Line(Spec):
    """A transposed line by its sequence data."""

    name: Name
    from_bus: Name
    to_bus: Name
    length_km: Annotated[Positive, Field(le=5000)]
    z1_ohm_per_km: tuple[NonNegative, Positive]
    z0_ohm_per_km: tuple[NonNegative, Positive]
    c1_nf_per_km: NonNegative
    c0_nf_per_km: NonNegative
    sections: Count | None = None

    @model_validator(mode="after")
    def _physical(self) -> Self:
        if self.c0_nf_per_km > self.c1_nf_per_km:
            raise ValueError("c0_nf_per_km cannot exceed c1_nf_per_km; swap them")
        return self


class Load(Spec):
    """A constant impedance that takes `p_mw` and `q_mvar` at `voltage_kv`, in wye."""

    name: Name | None = None
    bus: Name
    voltage_kv: Positive
    p_mw: NonNegative
    q_mvar: Number = 0.0
    circuit: Literal["parallel", "series"] = "parallel"
    neutral: Earthing = 0.0

    @model_validator(mode="after")
    def _takes_power(self) -> Self:
        if abs(complex(self.p_mw, self.q_mvar)) < 1e-9:
            raise ValueError("p_mw and q_mvar are both zero; remove the load")
        return self


class System(Spec):
    """The network."""

    frequency_hz: Annotated[Positive, Field(ge=10, le=1000)]
    source: Annotated[tuple[Source, ...], Field(min_length=1)]
    transformer: tuple[Transformer, ...] = ()
    breaker: tuple[Breaker, ...] = ()
    line: tuple[Line, ...] = ()
    load: tuple[Load, ...] = ()
    stray_capacitance_nf: Positive = 1.0

    @property
    def links(self) -> list[tuple[str, str]]:
        """The two buses of each series element."""
        branches: tuple[Breaker | Line, ...] = (*self.breaker, *self.line)
        return [(one.hv_bus, one.lv_bus) for one in self.transformer] + [(one.from_bus, one.to_bus) for one in branches]

    @property
    def buses(self) -> list[str]:
        named = [one.bus for one in self.source] + [bus for link in self.links for bus in link]
        return list(dict.fromkeys(named + [one.bus for one in self.load]))

    @property
    def rated_kv(self) -> list[tuple[str, float]]:
        """The bus and rated voltage of each source, winding and load."""
        shunts: tuple[Source | Load, ...] = (*self.source, *self.load)
        windings = [pair for one in self.transformer for pair in ((one.hv_bus, one.hv_kv), (one.lv_bus, one.lv_kv))]
        return [(one.bus, one.voltage_kv) for one in shunts] + windings

    @property
    def earthings(self) -> list[tuple[str, float | str | None]]:
        """Each place where the network meets the earth, with its ohms or port."""
        keys = ("neutral", "lv_neutral")
        return [
            (f"system.{kind} {number}: {key}", getattr(one, key, None))
            for kind in ("source", "transformer", "load")
            for number, one in enumerate(getattr(self, kind), 1)
            for key in keys
        ]

    @model_validator(mode="after")
    def _one_network(self) -> Self:
        for kind in ("source", "transformer", "breaker", "line", "load"):
            for name, count in Counter(one.name for one in getattr(self, kind) if one.name).items():
                if count > 1:
                    raise ValueError(f"{count} of {kind} are named {quoted(name)}; rename one")
        fed, links = {one.bus for one in self.source}, self.links
        for first, second in links:
            if first == second:
                raise ValueError(f"an element has both ends on bus {quoted(first)}; change one")
        while grown := {bus for link in links if fed.intersection(link) for bus in link} - fed:
            fed |= grown
        if dead := [bus for bus in self.buses if bus not in fed]:
            raise ValueError(f"bus {quoted(dead[0])} is not connected to any source; check the spelling of the buses")
        return self
