"""The cells of an Excel workbook."""

import io
import warnings
import zipfile

from groundckt import limits
from groundckt.errors import InputError
from groundckt.notices import warn
from groundckt.spec import quoted, suggestion

_MOST_CELLS = 20_000_000


def _shown(value: object) -> str:
    # A number is given an exponent so that its point cannot be taken for a thousands separator.
    return "" if value is None else f"{value:.16e}" if isinstance(value, float) else str(value).strip()


def workbook_cells(data: bytes, sheet: str | None) -> list[list[str]]:
    """The rows of the named sheet, or of the first. A formula gives the value that was last saved for it."""
    from openpyxl import load_workbook

    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.refuse_above(size, limits.DATA_BYTES, "unpacked bytes", "save the sheet as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if sheet is not None and sheet not in book.sheetnames:
            raise InputError(f"has no sheet {quoted(sheet)}; {suggestion(sheet, book.sheetnames)}")
        if sheet is None and len(book.sheetnames) > 1:
            warn(f"a workbook has several sheets, and the first, {quoted(book.sheetnames[0])}, is read")
        page, rows, cells = book[sheet or book.sheetnames[0]], [], 0
        page.reset_dimensions()
        for row in page.iter_rows(values_only=True):
            rows.append([_shown(value) for value in row])
            limits.refuse_above(cells := cells + len(row) + 1, _MOST_CELLS, "cells", "save the sheet as CSV")
        return rows
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever its XML and zip readers do
        raise InputError("is damaged, or is not an .xlsx workbook; save it again as .xlsx or CSV") from None
