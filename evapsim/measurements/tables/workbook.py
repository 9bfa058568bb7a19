"""Take the cells of one sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import islice, product
from typing import Any
from xml.etree import ElementTree

from evapsim.errors import InputError, suggest
from evapsim.measurements.tables.grid import (
    HEADER_SEARCH_ROWS,
    CellGrid,
    CellRow,
    Hidden,
    StoredNumber,
    check_size,
    looks_numeric,
    quoted,
    trimmed,
)

MAX_UNPACKED_BYTES = 100_000_000
# Real sheets pack about tenfold.
MAX_PACKING_RATIO = 100
_HARMLESS_BYTES = 5_000_000
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_ZIP_MARK = b"PK\x03\x04"
_SAVE_AGAIN = "Save it from your spreadsheet program as .xlsx or CSV."
_FORMULA_OR_MERGE = re.compile(rb"[<:](?:f|mergeCell)[ >/]")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLS_MARK, _ZIP_MARK))


def read_workbook(content: bytes, sheet: str | None, score: Callable[[list[CellRow]], int]) -> CellGrid:
    """The sheet that is named, or else the only one in which `score` recognises columns."""
    if content.startswith(_XLS_MARK):
        raise InputError(f"this is an old .xls workbook, or one locked with a password. {_SAVE_AGAIN}")
    import openpyxl

    try:
        archive = _open_archive(content)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; only the values matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            chosen = _named_sheet(book.worksheets, sheet) if sheet is not None else _only_table(book.worksheets, score)
            rows = list(_rows(chosen))
            notes = _mark_hidden(rows, _sheet_xml(archive, chosen.title))
            return CellGrid(rows, None, [f"Read the sheet {quoted(chosen.title)}.", *notes])
    except InputError:
        raise
    except Exception as error:  # A damaged archive surfaces as almost any error, from zipfile, zlib, XML or openpyxl.
        raise InputError(f"this is not an .xlsx workbook, or it is damaged. {_SAVE_AGAIN}") from error


def _open_archive(content: bytes) -> zipfile.ZipFile:
    """Refuse an archive that would swell, before unpacking it."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never gives more than the size that a member declares.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, MAX_PACKING_RATIO * len(content))):
        raise InputError(
            f"too large: it unpacks to {unpacked / 1e6:.0f} MB. A workbook may unpack to at most "
            f"{MAX_UNPACKED_BYTES / 1e6:g} MB and {MAX_PACKING_RATIO} times its size. Save the sheet as CSV."
        )
    return archive


def _sheet_xml(archive: zipfile.ZipFile, title: str) -> bytes:
    """openpyxl's streaming reader tells neither merged cells nor missing results, so the sheet's own XML must."""
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}")) for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    sheet = next(each for each in book.iterfind("{*}sheets/*") if each.get("name") == title)
    link = next(value for name, value in sheet.items() if name.endswith("}id"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _mark_hidden(rows: list[CellRow], xml: bytes) -> list[str]:
    """Put `Hidden` in place of the blanks that are not. Returns notes."""
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    if not _FORMULA_OR_MERGE.search(xml):
        return []
    cells, numbers = {row.number: row.cells for row in rows}, [row.number for row in rows]
    width, notes, number, covered = max(map(len, cells.values()), default=0), [], 0, 0

    def hide(number: int, column: int, merged: str | None = None) -> None:
        if (row := cells.get(number)) and column <= width:
            row += [""] * (column - len(row))
            if not row[column - 1]:
                row[column - 1] = hidden = Hidden()
                hidden.merged = merged

    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            number, column = int(element.get("r", number + 1)), 0
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                # A formula that gives empty text is marked t="str", and has been calculated.
                if cell.find("{*}f") is not None and not cell.findtext("{*}v") and cell.get("t") != "str":
                    hide(number, column)
                    notes = ["Some formulas have no stored result: open the workbook and save it again."]
            element.clear()
        elif element.tag.endswith("}mergeCell"):
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            text = CellRow(top, cells.get(top, [])).cell(left - 1)
            if not text and not isinstance(text, Hidden):
                continue
            spanned = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
            for below, column in product(spanned, range(left, min(right, width) + 1)):
                check_size(cells=(covered := covered + 1))
                # A number across two columns is not the value of both.
                hide(below, column, text if text and (column == left or not looks_numeric(text)) else None)
    return notes


def _named_sheet(sheets: list[Any], name: str) -> Any:
    for sheet in sheets:
        if sheet.title.strip().casefold() == name.strip().casefold():
            return sheet
    raise InputError(f"--sheet: there is no sheet {quoted(name)}. {suggest(name, [sheet.title for sheet in sheets])}")


def _only_table(sheets: list[Any], score: Callable[[list[CellRow]], int]) -> Any:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(visible) == 1:
        return visible[0]
    scores = [score(list(islice(_rows(sheet), HEADER_SEARCH_ROWS))) for sheet in visible]
    # One known word, as on a sheet of notes, does not make a table.
    tables = [sheet for sheet, found in zip(visible, scores, strict=True) if found >= min(2, max(scores))]
    if len(tables) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in tables[:20])
        raise InputError(f'several sheets may hold the table: {titles}. Choose one with --sheet "{tables[0].title}".')
    return tables[0]


def _rows(sheet: Any) -> Iterator[CellRow]:
    # Some programs declare too small an extent, which would cut the table short.
    sheet.reset_dimensions()
    cell_count = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        cell_count += len(cells)
        check_size(rows=number, cells=cell_count)
        texts = ["" if cell.value is None else _text_of(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            check_size(columns=len(texts))
            yield CellRow(number, texts)


def _text_of(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return trimmed(str(cell.value))
    # A cell shown as 45% holds 0.45, and must not be divided again under a header that says %.
    if abs(cell.value) < 10 and cell.number_format.endswith(("0%", "0 %", "0\\ %", "#%")):
        return StoredNumber(f"{cell.value * 100:.15g}%")
    return StoredNumber(str(cell.value).removesuffix(".0"))
