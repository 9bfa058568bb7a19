"""Write sheets of rows as an Excel file."""

import math
import re
import textwrap
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from evapsim.errors import InputError
from evapsim.files import replacing
from evapsim.output.ownership import signature

MAX_ROWS = 1_048_576

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE_HEIGHT = 15
_WIDEST_ON_ONE_PAGE = 220
_BOLD = Font(name="Calibri", size=11, bold=True)
_LEFT, _RIGHT = Alignment("left", indent=1), Alignment("right")
_HEADER_FILL = PatternFill("solid", fgColor="DDEBF7")


class Number(NamedTuple):
    value: float
    format: str
    """Excel's code for the digits to show."""


class Header(NamedTuple):
    """A row that heads a table."""

    labels: Sequence[str]


class Prose(NamedTuple):
    """A row of one text, across the width of the sheet."""

    text: str
    is_bold: bool = False


Row = Header | Prose | Sequence[Any]


class Sheet(NamedTuple):
    name: str
    rows: Iterable[Row]
    widths: Sequence[int]
    """Of the columns, in letters."""
    table_rows: int | None = None
    """Of a sheet that is one table: the rows below its header. It gets a filter, and its header stays in view."""
    key_columns: int = 0
    """How many columns stay in view."""
    label_columns: Sequence[int] = (0,)
    """These are aligned left. In the others, short texts and headers line up with the numbers."""


def check_fits(path: Path, table_rows: int) -> None:
    if table_rows >= MAX_ROWS:
        raise InputError(
            f"{path}: needs {table_rows:,} rows and a header, and a sheet of Excel holds {MAX_ROWS:,}. "
            "Ask for fewer designs, leave out --profiles, or write a .csv or .h5 file instead."
        )


def write_sheets(path: Path, sheets: Sequence[Sheet], kind: str) -> None:
    """Whole or not at all. A rerun that writes this `kind` may replace the file."""
    check_fits(path, max(sheet.table_rows or 0 for sheet in sheets))
    book = Workbook(write_only=True)
    book.properties.creator = "evapsim"
    with replacing(path) as scratch:
        for sheet in sheets:
            with closing(book.create_sheet(sheet.name)) as page:
                _lay_out(page, sheet)
                for place, row in enumerate(sheet.rows, start=1):
                    page.append(_cells(page, row, place, sheet))
        book.save(scratch)
        # A spreadsheet program drops this comment on saving, so a workbook that its owner has worked in is safe.
        with zipfile.ZipFile(scratch, "a") as archive:
            archive.comment = signature(kind).encode()


def _lay_out(page: Any, sheet: Sheet) -> None:
    for place, width in enumerate(sheet.widths, start=1):
        page.column_dimensions[get_column_letter(place)].width = width
    page.page_setup.orientation = "landscape"
    if sum(sheet.widths) <= _WIDEST_ON_ONE_PAGE:
        page.sheet_properties.pageSetUpPr.fitToPage = True
        page.page_setup.fitToHeight = 0
    if sheet.table_rows is not None:
        page.freeze_panes = f"{get_column_letter(sheet.key_columns + 1)}2"
        page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.widths))}{sheet.table_rows + 1}"


def _cells(page: Any, row: Row, place: int, sheet: Sheet) -> list[Any]:
    if isinstance(row, Prose):
        if len(sheet.widths) > 1:
            page.merged_cells.add(f"A{place}:{get_column_letter(len(sheet.widths))}{place}")
        page.row_dimensions[place].height = _height(row.text, sum(sheet.widths))
        return [_wrapped(page, row.text, row.is_bold, "left")]
    if isinstance(row, Header):
        sides = ["left" if column in sheet.label_columns else "right" for column in range(len(row.labels))]
        cells = [_wrapped(page, label, True, side) for label, side in zip(row.labels, sides, strict=True)]
        for cell in cells:
            cell.fill = _HEADER_FILL
        page.row_dimensions[place].height = max(map(_height, row.labels, sheet.widths))
        return cells
    cells = [_cell(page, value) for value in row]
    for column, value in enumerate(row):
        if value and isinstance(value, str):
            is_label = column in sheet.label_columns or len(value) > sheet.widths[column]
            cells[column].alignment = _LEFT if is_label else _RIGHT
    return cells


def _height(text: str, width: int) -> int:
    """In points. Excel does not fit a row to a merged cell by itself."""
    lines = [line for part in text.split("\n") for line in textwrap.wrap(part, width - 2)]
    return _LINE_HEIGHT * max(len(lines), 1)


def _wrapped(page: Any, text: str, is_bold: bool, side: str) -> Any:
    cell = _text(page, text)
    cell.alignment = Alignment(side, "top", wrap_text=True, indent=1 if side == "left" else 0)
    if is_bold:
        cell.font = _BOLD
    return cell


def _text(page: Any, text: str) -> Any:
    cell = WriteOnlyCell(page, _NOT_IN_XML.sub("\ufffd", text))
    # openpyxl would take "=…" for a formula, and "#N/A" for an error.
    cell.data_type = "s"
    return cell


def _cell(page: Any, value: Any) -> Any:
    if isinstance(value, str):
        return _text(page, value) if value else None
    if not isinstance(value, Number):
        return value
    if not math.isfinite(value.value):
        # Excel has no such numbers.
        return None if math.isnan(value.value) else str(value.value)
    cell = WriteOnlyCell(page, value.value)
    cell.number_format = value.format
    return cell
