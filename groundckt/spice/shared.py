"""ngspice's shared library through PySpice. As a program, it runs one deck into one raw file."""

import contextlib
import ctypes.util
import logging
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from groundckt.errors import RunError
from groundckt.spice.engine import INSTALL

_HARMLESS = ("Note:", "Using SPARSE", "Using KLU", "Warning", "Reference value")


@cache
def pyspice_library() -> Any:
    """PySpice's `NgSpiceShared`, pointed at the installed library, to pass as `ngspice_shared` to a simulator."""
    from PySpice.Spice.NgSpice.Shared import NgSpiceShared

    class Library(NgSpiceShared):
        def send_char(self, message: str, ngspice_id: int) -> int:
            # PySpice takes every line on stderr for an error, and ngspice 42 and later print notes there.
            self._error_in_stderr = any(
                line.strip() and not line.strip().startswith(_HARMLESS) for line in self._stderr
            )
            return 0

    homebrew = [path for path in ("/opt/homebrew/lib/libngspice.dylib",) if os.path.exists(path)]
    found = os.environ.get("NGSPICE_LIBRARY_PATH") or ctypes.util.find_library("ngspice") or next(iter(homebrew), None)
    if found:
        Library.LIBRARY_PATH = found
    logging.getLogger("PySpice").addHandler(logging.NullHandler())
    try:
        return Library()
    except OSError:
        raise RunError(f"the ngspice library was not found; set NGSPICE_LIBRARY_PATH, or {INSTALL}") from None


def _run(deck: str, raw: str) -> int:
    try:
        library = pyspice_library()
    except RunError as error:
        print(f"Error: {error}")
        return 1
    library.load_circuit(Path(deck).read_text(encoding="ascii"))
    print(library.stdout, library.stderr, sep="\n")
    for command in ("run", f"write {raw}"):
        with contextlib.suppress(NameError):  # PySpice's errors; the caller judges the log and the raw file
            library.exec_command(command)
        print(library.stdout, library.stderr, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(_run(*sys.argv[1:]))
