"""Opens a waveform file."""

from pathlib import Path

from groundckt.errors import located
from groundckt.formats.spreadsheet import read_csv
from groundckt.formats.waveform import Waveforms


def read_waveforms(path: str | Path) -> Waveforms:
    """The channels of a waveform file, in SI units."""
    with located(str(path)):
        return read_csv(Path(path))
