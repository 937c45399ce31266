"""Opens any waveform file."""

from pathlib import Path

from groundckt.errors import InputError, located
from groundckt.formats.comtrade import read_cff, read_pair
from groundckt.formats.pl4 import read_pl4
from groundckt.formats.pscad import read_pscad
from groundckt.formats.spreadsheet import read_spreadsheet
from groundckt.formats.text import read_bytes, sibling
from groundckt.formats.waveform import Channel, Waveforms
from groundckt.spice.raw import read_raw

_RAW_UNITS = {"voltage": "V", "current": "A", "device_current": "A", "subckt_current": "A", "power": "W"}


def _read(path: Path, primary: bool) -> Waveforms:
    match path.suffix.lower():
        case ".cfg":
            return read_pair(path, primary)
        case ".dat" if sibling(path, ".cfg").exists():
            return read_pair(path, primary)
        case ".cff":
            return read_cff(path, primary)
        case ".inf" | ".out":
            return read_pscad(path)
        case ".pl4":
            return read_pl4(path)
        case ".raw":
            variables, values = read_raw(read_bytes(path))
            channels = (
                Channel(name, _RAW_UNITS.get(kind, ""), row)
                for (name, kind), row in zip(variables, values, strict=True)
            )
            return Waveforms(values[0], tuple(channels)[1:])
        case ".psout":
            raise InputError("is in PSCAD's closed format; have PSCAD write legacy .out files or COMTRADE")
    return read_spreadsheet(path)


def read_waveforms(path: str | Path, *, primary: bool = False) -> Waveforms:
    """The channels of a waveform file in SI units. `primary` applies a COMTRADE record's transformer ratios."""
    with located(str(path)):
        return _read(Path(path), primary)
