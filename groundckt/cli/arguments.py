"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import Any

from groundckt.version import __version__


def _case_command(commands: Any, name: str, purpose: str) -> argparse.ArgumentParser:
    command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
    command.add_argument("case", type=Path, metavar="CASE.toml")
    return command


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="groundckt",
        description="Earthing systems, from buried conductors to SPICE netlists and waveforms.",
        epilog="Exit status: 0 done, 2 input refused, 1 the run failed.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"groundckt {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    run = _case_command(commands, "run", "run every study of a case")
    run.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="folder for the results (out)")
    run.add_argument("--no-plots", action="store_true", help="write numbers only")

    netlist = _case_command(commands, "netlist", "write the ground as a subcircuit")
    netlist.add_argument(
        "--model", choices=("ladder", "coupled", "hem", "full-wave"), help="by default the most accurate one"
    )
    netlist.add_argument("--out", type=Path, metavar="FILE", help="by default the standard output")
    netlist.add_argument("--name", default="ground", help="the subcircuit's name (ground)")
    netlist.add_argument("--section", choices=("pi", "line"), default="pi", help="the ladder's sections (pi)")
    netlist.add_argument("--form", choices=("explicit", "reduced"), help="the coupled model's form (by size)")
    netlist.add_argument("--ionisation", choices=("concentrated", "segments"), help="let the soil break down")
    netlist.add_argument("--breakdown-kv-per-m", type=float, default=400, metavar="E0", help="for ionisation (400)")
    netlist.add_argument("--max-frequency-hz", type=float, metavar="HZ", help="the band to hold over (1e7; ladder 2e6)")

    example = commands.add_parser("example", help="list the shipped cases, or copy one here")
    example.add_argument("name", nargs="?", metavar="NAME")
    return top
