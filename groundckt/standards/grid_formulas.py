"""IEEE Std 80's closed formulas for a grid in uniform soil, in the editions of 2000 and 2013, and of 1986."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class GridShape:
    """Lengths in metres. `diagonal` is the greatest distance between two points of the grid."""

    area: float
    perimeter: float
    sides: tuple[float, float]
    diagonal: float
    spacing: float
    depth: float
    diameter: float
    conductor_length: float
    rod_length: float
    rod_count: int
    perimeter_rods: bool
    lines: tuple[float, float]

    @property
    def total_length(self) -> float:
        return self.conductor_length + self.rod_length

    @property
    def n(self) -> float:
        """The effective number of parallel conductors."""
        box = self.sides[0] * self.sides[1]
        squareness = math.sqrt(self.perimeter / (4 * math.sqrt(self.area)))
        filling = (box / self.area) ** (0.7 * self.area / box)
        return (
            2 * self.conductor_length / self.perimeter * squareness * filling * self.diagonal / math.hypot(*self.sides)
        )

    def out_of_range(self) -> list[str]:
        """The standard's conditions that this grid breaks."""
        conditions = {
            "n is above 25": self.n > 25,
            "the depth is outside 0.25 to 2.5 m": not 0.25 <= self.depth <= 2.5,
            "the diameter is above a quarter of the depth": self.diameter >= self.depth / 4,
            "the spacing is under 2.5 m": self.spacing < 2.5,
            "the area is outside 6.25 to 10,000 m2": not 6.25 <= self.area <= 10_000,
        }
        return [words for words, broken in conditions.items() if broken]


def laurent_resistance(grid: GridShape, resistivity: float) -> float:
    return resistivity * (math.sqrt(math.pi / grid.area) / 4 + 1 / grid.total_length)


def sverak_resistance(grid: GridShape, resistivity: float) -> float:
    depth_term = 1 + 1 / (1 + grid.depth * math.sqrt(20 / grid.area))
    return resistivity * (1 / grid.total_length + depth_term / math.sqrt(20 * grid.area))


def _km(grid: GridShape, n: float) -> float:
    spacing, depth, diameter = grid.spacing, grid.depth, grid.diameter
    inner = 1.0 if grid.perimeter_rods else (2 * n) ** (-2 / n)
    first = spacing**2 / (16 * depth * diameter) + (spacing + 2 * depth) ** 2 / (8 * spacing * diameter)
    second = inner / math.sqrt(1 + depth) * math.log(8 / (math.pi * (2 * n - 1)))
    return (math.log(first - depth / (4 * diameter)) + second) / (2 * math.pi)


def _ks(grid: GridShape, n: float) -> float:
    others = 1 - 0.5 ** (n - 2) if grid.depth >= 0.25 else sum(1 / k for k in range(2, round(n)))
    return (1 / (2 * grid.depth) + 1 / (grid.spacing + grid.depth) + others / grid.spacing) / math.pi


def grid_figures(grid: GridShape, resistivity: float, current_a: float, edition: int) -> dict[str, float]:
    """Resistance, mesh and step voltage, and the factors behind them."""
    if edition == 1986:
        n, n_step = math.sqrt(grid.lines[0] * grid.lines[1]), max(grid.lines)
        ki, ki_step = 0.656 + 0.172 * n, 0.656 + 0.172 * n_step
        mesh_length = step_length = grid.conductor_length + (1.15 if grid.perimeter_rods else 1) * grid.rod_length
    else:
        n = n_step = grid.n
        ki = ki_step = 0.644 + 0.148 * n
        each = grid.rod_length / max(grid.rod_count, 1)
        weight = 1.55 + 1.22 * each / math.hypot(*grid.sides) if grid.perimeter_rods else 1
        mesh_length = grid.conductor_length + weight * grid.rod_length
        step_length = 0.75 * grid.conductor_length + 0.85 * grid.rod_length
    km, ks = _km(grid, n), _ks(grid, n_step)
    return {
        "resistance_ohm": sverak_resistance(grid, resistivity),
        "laurent_resistance_ohm": laurent_resistance(grid, resistivity),
        "mesh_v": resistivity * km * ki * current_a / mesh_length,
        "step_v": resistivity * ks * ki_step * current_a / step_length,
        "km": km,
        "ks": ks,
        "ki": ki,
        "n": n,
        "spacing_m": grid.spacing,
        "resistivity_ohm_m": resistivity,
        "edition": edition,
    }
