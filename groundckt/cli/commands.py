"""What each command does. Each imports its own libraries, so that help and refusals come at once."""

from argparse import Namespace
from pathlib import Path

from groundckt.errors import InputError, located

Outcome = tuple[str, int]
"""The text for the standard output, and the exit status."""


def run(arguments: Namespace, warnings: list[str]) -> Outcome:
    from groundckt.case.load import load_case

    case = load_case(arguments.case)
    from groundckt.report.figures import summary
    from groundckt.report.run import run_into

    with located(str(arguments.case)):
        results = run_into(case, arguments.out, not arguments.no_plots, warnings)
    return f"{summary(results)}\nResults are in {arguments.out}", 0


def netlist(arguments: Namespace, warnings: list[str]) -> Outcome:
    from groundckt.case.load import load_case

    case = load_case(arguments.case)
    from groundckt.formats.output import refuse_overwriting, write_files
    from groundckt.studies.netlists import netlist

    options = {
        key: getattr(arguments, key)
        for key in ("model", "name", "section", "form", "ionisation", "breakdown_kv_per_m", "max_frequency_hz")
    }
    with located(str(arguments.case)):
        text = netlist(case, **options)
    if arguments.out is None:
        return text.rstrip(), 0
    refuse_overwriting([arguments.out], [arguments.case, *case.files()])
    write_files(arguments.out.parent, {arguments.out.name: text.encode()})
    return f"Wrote {arguments.out}", 0


def example(arguments: Namespace, warnings: list[str]) -> Outcome:
    from groundckt.case.examples import example_files, examples, title_of
    from groundckt.formats.output import write_files

    if arguments.name is None:
        return "\n".join(f"{name:<26}{title_of(path)}" for name, path in examples().items()), 0
    files = {path.name: path.read_bytes() for path in example_files(arguments.name)}
    for name, content in files.items():
        if Path(name).is_file() and Path(name).read_bytes() != content:
            raise InputError(f"{name} is here already and differs from the example; move it away first")
    write_files(Path(), files)
    return f"Wrote {', '.join(files)}", 0
