"""The cells of a text file, a DataFrame or an xlsx sheet before they mean anything, and the limits on their number."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product
from numbers import Real
from typing import Any, NamedTuple
from xml.etree import ElementTree

from evapsim.errors import InputError, suggest

MAX_BYTES = 50_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 10_000_000
MAX_TEXT_LENGTH = 200
# The header is looked for in this many rows that are not blank.
HEADER_SEARCH_ROWS = 200

_QUOTES = {"'": "'", "‘": "’", "“": "”", '"': '"'}
_STARTS_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d")

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|")
_SEARCHED_CHARACTERS = 500_000
# Between spaces, a quoted text is one cell and so is a name with its bracketed unit.
_BRACKETED = r"(?:\[[^\[\]]{0,40}\]|\([^()]{0,40}\))"
_SPACED_CELL = re.compile(rf'"([^"]{{0,200}})"|({_BRACKETED}(?!\S)|(?:{_BRACKETED}|\S)+(?: {_BRACKETED})?)')
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")

MAX_UNPACKED_BYTES = 100_000_000
# Real sheets pack about tenfold.
MAX_PACKING_RATIO = 100
_HARMLESS_BYTES = 5_000_000
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_ZIP_MARK = b"PK\x03\x04"
_SAVE_AGAIN = "Save it from your spreadsheet program as .xlsx or CSV."
_FORMULA_OR_MERGE = re.compile(rb"[<:](?:f|mergeCell)[ >/]")


class StoredNumber(str):
    """A cell that a workbook holds as a number, so its point is surely a decimal point."""


class Hidden(str):
    """A workbook's cell that reads as blank but is not: part of a merged cell, or a formula without a result.

    `merged` is the text that the merged cell shows in this column, if it does.
    """

    merged: str | None = None


class CellRow(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class CellGrid:
    """Rows that are not blank, their cells trimmed. A sheet has no `separator`, and its cells cannot slip sideways."""

    rows: list[CellRow]
    separator: str | None
    notes: list[str] = field(default_factory=list)


def check_size(*, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table beyond the limits."""
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"too large: it spans more than {limit:,} {what}, blank ones included. "
                "Copy the measurements alone to a new file, or split it."
            )


def trimmed(cell: str) -> str:
    """Without the spaces and the single quotes that programs put around it. The primes of q'' stay."""
    cell = cell.strip()
    return cell[1:-1].strip() if cell[:1] in _QUOTES and cell[1:].endswith(_QUOTES[cell[0]]) else cell


def looks_numeric(cell: str) -> bool:
    return _STARTS_AS_NUMBER.match(cell) is not None


def quoted(text: str) -> str:
    """Text from the file, made short and safe to print in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def read_delimited(text: str, score: Callable[[list[CellRow]], int]) -> CellGrid:
    """The cells of a text, cut at the separator under which `score` recognises the most columns."""
    check_size(rows=text.count("\n"))
    text = _INVISIBLE.sub("", text)
    head = text[:_SEARCHED_CHARACTERS]
    scores = {separator: _score_of(head, separator, score) for separator in _SEPARATORS}
    # Spaces come last, since they would find names in any title.
    if max(scores.values()) < 2:
        scores[SPACES] = _score_of(head, SPACES, score)
    separator = max(scores, key=lambda mark: (scores[mark], head.count(mark) if not scores[mark] else 0))
    if separator != SPACES:
        check_size(cells=text.count(separator))
    return CellGrid(list(_rows(text, separator)), separator)


def _score_of(head: str, separator: str, score: Callable[[list[CellRow]], int]) -> int:
    rows: list[CellRow] = []
    # A fault counts only under the separator that wins, where the full reading meets it again.
    with suppress(InputError):
        for row in islice(_rows(head, separator), HEADER_SEARCH_ROWS):
            rows.append(row)
    return score(rows)


def _rows(text: str, separator: str) -> Iterator[CellRow]:
    cell_count = 0
    for number, cells in _spaced_records(text) if separator == SPACES else _records(text, separator):
        cell_count += len(cells)
        if len(cells) > MAX_COLUMNS or cell_count > MAX_CELLS:
            check_size(columns=len(cells), cells=cell_count)
        if any(texts := list(map(trimmed, cells))):
            yield CellRow(number, texts)


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallowed_rows(cell, separator) for cell in cells):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'row {line}: a quotation mark (") is never closed, or a cell is far too long. Mend that row.'
        ) from None


def _swallowed_rows(cell: str, separator: str) -> bool:
    return any(sum(map(looks_numeric, map(str.strip, line.split(separator)))) > 1 for line in cell.split("\n")[1:])


def _spaced_records(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), start=1):
        # A comment mark joins the word after it, so that a commented header keeps its columns.
        joined = re.sub(r"^([#%]+)\s+", r"\1", line.lstrip())
        cells = islice(_SPACED_CELL.finditer(joined), MAX_COLUMNS + 1)
        yield number, [cell[1] or cell[2] or "" for cell in cells]


def read_frame(frame: Any) -> CellGrid:
    """Each level of the columns is a header row. The rows of data are numbered from 0."""
    if not hasattr(frame, "itertuples"):
        raise InputError(
            f"table: expected the path of a CSV or xlsx file, or a pandas DataFrame, not {type(frame).__name__}."
        )
    if frame.empty:
        raise InputError("table: the DataFrame is empty. It needs named columns and rows of measurements.")
    check_size(rows=len(frame), columns=len(frame.columns), cells=frame.size)
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    # pandas calls a blank header cell "Unnamed: 3".
    header = [["" if str(name).startswith("Unnamed: ") else trimmed(str(name)) for name in names] for names in levels]
    records = zip(frame.itertuples(index=False, name=None), frame.isna().to_numpy().tolist(), strict=True)
    body = [list(map(_text_of, values, missing)) for values, missing in records]
    rows = [CellRow(number, cells) for number, cells in enumerate([*header, *body], -len(header)) if any(cells)]
    return CellGrid(rows, None, ["The rows of a DataFrame are counted from 0, as by iloc."])


def _text_of(value: object, is_missing: bool) -> str:
    if is_missing:
        return ""
    return StoredNumber(str(value).removesuffix(".0")) if isinstance(value, Real) else trimmed(str(value))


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
            rows = list(_sheet_rows(chosen))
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
    scores = [score(list(islice(_sheet_rows(sheet), HEADER_SEARCH_ROWS))) for sheet in visible]
    # One known word, as on a sheet of notes, does not make a table.
    tables = [sheet for sheet, found in zip(visible, scores, strict=True) if found >= min(2, max(scores))]
    if len(tables) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in tables[:20])
        raise InputError(f'several sheets may hold the table: {titles}. Choose one with --sheet "{tables[0].title}".')
    return tables[0]


def _sheet_rows(sheet: Any) -> Iterator[CellRow]:
    # Some programs declare too small an extent, which would cut the table short.
    sheet.reset_dimensions()
    cell_count = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        cell_count += len(cells)
        check_size(rows=number, cells=cell_count)
        texts = ["" if cell.value is None else _sheet_text(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            check_size(columns=len(texts))
            yield CellRow(number, texts)


def _sheet_text(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return trimmed(str(cell.value))
    # A cell shown as 45% holds 0.45, and must not be divided again under a header that says %.
    if abs(cell.value) < 10 and cell.number_format.endswith(("0%", "0 %", "0\\ %", "#%")):
        return StoredNumber(f"{cell.value * 100:.15g}%")
    return StoredNumber(str(cell.value).removesuffix(".0"))
