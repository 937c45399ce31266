"""Runs a whole case and writes its files."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from groundckt.case.model import Case
from groundckt.notices import collecting, warn
from groundckt.report.files import check_destination, keep_failure, write_run
from groundckt.studies.result import Result
from groundckt.studies.runner import run_all


def run_into(case: Case, folder: Path, plots: bool, earlier_warnings: Iterable[str] = ()) -> dict[str, Result]:
    """Run and write. `earlier_warnings`, from reading the case, are recorded with those of the studies."""
    check_destination(case, folder)
    with collecting() as said:
        results = run_all(case, partial(keep_failure, folder))
    write_run(folder, case, results, [*earlier_warnings, *said], plots)
    for message in said:
        warn(message)
    return results


def run(case: Case, out: str | Path | None = None, *, plots: bool = True) -> dict[str, Result]:
    """Run every study of a case, and with `out` write the files that `groundckt run` writes."""
    return run_all(case) if out is None else run_into(case, Path(out), plots)
