"""The `[system]` table: a three-phase network joined by bus names."""

import re
from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from groundckt import limits
from groundckt.notices import warn
from groundckt.spec import Count, Earthing, Flag, Name, NonNegative, Number, Positive, Spec, quoted

Impedance = tuple[NonNegative, NonNegative]
Series = tuple[NonNegative, Positive]
ISOLATED = "isolated"


class Source(Spec):
    """Three EMFs in wye behind their sequence impedances: [R, X] in ohms, per unit or percent; or by fault level."""

    name: Name | None = None
    bus: Name
    voltage_kv: Positive
    angle_deg: Number = 0.0
    z1_ohm: Impedance | None = None
    z0_ohm: Impedance | None = None
    z1_pu: Impedance | None = None
    z0_pu: Impedance | None = None
    z1_percent: Impedance | None = None
    z0_percent: Impedance | None = None
    rating_mva: Positive | None = None
    short_circuit_mva: Positive | None = None
    earth_fault_mva: Positive | None = None
    x_over_r: Positive | None = None
    neutral: Earthing = 0.0
    neutral_x_ohm: NonNegative = 0.0

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.need_one("z1_ohm", "z1_pu", "z1_percent", "short_circuit_mva")
        for unit in ("ohm", "pu", "percent"):
            self.need_together(f"z1_{unit}", f"z0_{unit}")
        self.need_together("short_circuit_mva", "x_over_r")
        self.need_together("z1_pu" if self.z1_pu else "z1_percent", "rating_mva")
        if self.earth_fault_mva and self.earth_fault_mva > 1.5 * (self.short_circuit_mva or 0):
            raise ValueError("earth_fault_mva needs a short_circuit_mva of at least two thirds of it; check both")
        return self

    def impedances(self) -> tuple[complex, complex]:
        """Z1 and Z0 in ohms."""
        square = self.voltage_kv**2
        if self.short_circuit_mva and self.x_over_r:
            if self.earth_fault_mva is None and self.neutral != ISOLATED:
                warn(f"the source at bus {quoted(self.bus)} has no earth_fault_mva, so its Z0 is taken as its Z1")
            turn, z1 = complex(1, self.x_over_r) / abs(complex(1, self.x_over_r)), square / self.short_circuit_mva
            return z1 * turn, (3 * square / (self.earth_fault_mva or self.short_circuit_mva) - 2 * z1) * turn
        base = square / self.rating_mva / (100 if self.z1_percent else 1) if self.rating_mva else 1
        z1_pair, z0_pair = self.z1_ohm or self.z1_pu or self.z1_percent, self.z0_ohm or self.z0_pu or self.z0_percent
        return base * complex(*z1_pair or ()), base * complex(*z0_pair or ())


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
    neutral_x_ohm: NonNegative = 0.0
    lv_neutral: Earthing | None = None
    lv_neutral_x_ohm: NonNegative = 0.0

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
        first, second = (
            self.neutral is not None or self.neutral_x_ohm,
            self.lv_neutral is not None or self.lv_neutral_x_ohm,
        )
        if (first and not neutrals) or (second and neutrals < 2):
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
    """A line by its sequence data, per kilometre or per unit for the whole length; or by its tower.

    With `span_m` its shield wires and footings are in the circuit, and end on `from_ground` and `to_ground`.
    """

    name: Name
    from_bus: Name
    to_bus: Name
    length_km: Annotated[Positive, Field(le=5000)]
    z1_ohm_per_km: Series | None = None
    z0_ohm_per_km: Series | None = None
    c1_nf_per_km: NonNegative | None = None
    c0_nf_per_km: NonNegative | None = None
    z1_pu: Series | None = None
    z0_pu: Series | None = None
    b1_pu: NonNegative | None = None
    b0_pu: NonNegative | None = None
    base_kv: Positive | None = None
    base_mva: Positive | None = None
    tower: Name | None = None
    transposed: Flag = True
    span_m: Annotated[Positive, Field(ge=20, le=3000)] | None = None
    footing: Earthing | None = None
    from_ground: Earthing | None = None
    to_ground: Earthing | None = None
    model: Literal["pi", "travelling-wave"] = "pi"
    sections: Count | None = None

    def sequence_data(self, omega: float) -> tuple[complex, complex, float, float]:
        """Z1 and Z0 in ohms, and C1 and C0 in farads, of one kilometre."""
        ohm, farad = 1.0, 1e-9
        if self.base_kv and self.base_mva:
            base = self.base_kv**2 / self.base_mva
            ohm, farad = base / self.length_km, 1 / (base * omega * self.length_km)
        z1, z0 = (
            ohm * complex(*pair or ()) for pair in (self.z1_ohm_per_km or self.z1_pu, self.z0_ohm_per_km or self.z0_pu)
        )
        return z1, z0, farad * (self.c1_nf_per_km or self.b1_pu or 0), farad * (self.c0_nf_per_km or self.b0_pu or 0)

    @property
    def is_charged(self) -> bool:
        """Whether it has a capacitance to earth."""
        return bool(self.tower or self.c0_nf_per_km or self.b0_pu)

    @property
    def spans(self) -> int:
        return max(2, round(1e3 * self.length_km / self.span_m)) if self.span_m else 0

    @model_validator(mode="after")
    def _physical(self) -> Self:
        self.need_one("z1_ohm_per_km", "z1_pu", "tower")
        self.need_together("z1_ohm_per_km", "z0_ohm_per_km", "c1_nf_per_km", "c0_nf_per_km")
        self.need_together("z1_pu", "z0_pu", "b1_pu", "b0_pu", "base_kv", "base_mva")
        self.need_together("span_m", "footing", "from_ground", "to_ground")
        if (data := self.sequence_data(1))[3] > data[2]:
            raise ValueError("the zero-sequence capacitance cannot exceed the positive-sequence one; swap them")
        if not self.tower and (self.span_m or not self.transposed):
            raise ValueError("span_m and transposed = false need a tower; name one in place of the sequence data")
        if self.model != "pi" and (self.span_m or self.sections or not self.is_charged):
            raise ValueError('model = "travelling-wave" needs a capacitance, and no span_m or sections; use "pi"')
        if self.footing == ISOLATED:
            raise ValueError("footing takes ohms or a port; give one")
        limits.refuse_above(self.spans, limits.LINE_SECTIONS, "spans", "model the far part as a line without span_m")
        return self


class BusArrester(Spec):
    """An `[arrester.<name>]` on each phase of a bus."""

    bus: Name
    arrester: Name
    ground: Earthing = 0.0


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
    arrester: tuple[BusArrester, ...] = ()
    stray_capacitance_nf: Positive = 1.0

    @property
    def links(self) -> list[tuple[str, str]]:
        """The two buses of each series element."""
        branches: tuple[Breaker | Line, ...] = (*self.breaker, *self.line)
        return [(one.hv_bus, one.lv_bus) for one in self.transformer] + [(one.from_bus, one.to_bus) for one in branches]

    @property
    def buses(self) -> list[str]:
        named = [one.bus for one in self.source] + [bus for link in self.links for bus in link]
        return list(dict.fromkeys(named + [one.bus for one in self.load] + [one.bus for one in self.arrester]))

    @property
    def rated_kv(self) -> list[tuple[str, float]]:
        """The bus and rated voltage of each source, winding and load."""
        shunts: tuple[Source | Load, ...] = (*self.source, *self.load)
        windings = [pair for one in self.transformer for pair in ((one.hv_bus, one.hv_kv), (one.lv_bus, one.lv_kv))]
        return [(one.bus, one.voltage_kv) for one in shunts] + windings

    @property
    def earthings(self) -> list[tuple[str, float | str | None]]:
        """Each place where the network meets the earth, with its ohms or port."""
        keys = ("neutral", "lv_neutral", "footing", "from_ground", "to_ground", "ground")
        return [
            (f"system.{kind} {number}: {key}", getattr(one, key, None))
            for kind in ("source", "transformer", "line", "load", "arrester")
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
