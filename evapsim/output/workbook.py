"""Write named sheets of rows as an Excel workbook."""

import math
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from evapsim.errors import InputError
from evapsim.files import replacing
from evapsim.output.ownership import signature

MAX_ROWS = 1_048_576
SPREADSHEET_SUFFIXES = (".xlsx", ".xls", ".xlsb", ".xlsm", ".xlt", ".xltx", ".ods", ".fods", ".numbers")

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def check_fits(path: Path, rows: int) -> None:
    """`rows` counts a sheet's header too."""
    if rows > MAX_ROWS:
        raise InputError(f"{path}: a sheet of Excel holds only {MAX_ROWS:,} rows. End the name in .csv instead.")


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Sequence[Any]]], kind: str) -> None:
    """Whole or not at all. The first row of a sheet is its header. A rerun that writes this `kind` may replace it."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "evapsim"
    with replacing(path) as scratch:
        for name, rows in sheets.items():
            with closing(book.create_sheet(name)) as sheet:
                sheet.freeze_panes = "A2"
                for count, row in enumerate(rows, start=1):
                    check_fits(path, count)
                    sheet.append([_cell(sheet, value) for value in row])
        book.save(scratch)
        # A spreadsheet program drops this comment on saving, so a workbook that its owner has worked in is safe.
        with zipfile.ZipFile(scratch, "a") as archive:
            archive.comment = signature(kind).encode()


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        # Excel has no such numbers.
        return None if math.isnan(value) else str(value)
    if not isinstance(value, str):
        return value
    if not value:
        return None
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
    # openpyxl would take "=…" for a formula, and "#N/A" for an error.
    cell.data_type = "s"
    return cell
