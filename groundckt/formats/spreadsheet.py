"""Waveforms in CSV."""

from pathlib import Path

from groundckt.formats.table import read_table
from groundckt.formats.waveform import Waveforms, in_si


def read_csv(path: Path) -> Waveforms:
    """Time in the first column, and a channel in each other one."""
    table = read_table(path)
    channels = (in_si(table.names[at], table.units[at], table.numbers(at)) for at in range(1, len(table.names)))
    return Waveforms(table.quantity(0, "s"), tuple(channels))
