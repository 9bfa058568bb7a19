"""Read a table of measurements, step by step."""

import codecs
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from evapsim.decoding import decode, possible_encodings
from evapsim.errors import InputError
from evapsim.files import read_bytes, with_home
from evapsim.measurements.tables.cells import (
    Values,
    constant_notes,
    read_constants,
    read_measure,
    read_text,
    refuse_clashes,
)
from evapsim.measurements.tables.columns import TableColumn, assign_columns, claims_of, mapped_keys
from evapsim.measurements.tables.grid import (
    MAX_BYTES,
    CellGrid,
    CellRow,
    is_workbook,
    looks_numeric,
    quoted,
    read_delimited,
    read_frame,
    read_workbook,
)
from evapsim.measurements.tables.layout import TableLayout, find_layout, header_score, understood_cells
from evapsim.measurements.tables.numbers import chosen_mark, find_decimal_mark, is_blank
from evapsim.measurements.tables.quantities import QUANTITIES, UnitClues, by_quantity, quantity_named
from evapsim.measurements.tables.table import MeasuredTable, assemble, fill_blocks, refuse_missing

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"

_HEAD_BYTES = 20_000
# Cells that name a kind of tube, by the quantity without which their rows would pass for plain and horizontal.
_KINDS = {
    "twist_ratio": re.compile(r"(?i)(?:with )?(?:twisted[ _-]?)?taped?(?: insert| tube)?|(?:内插)?扭带管?"),
    "fin_height": re.compile(
        r"(?i)(?:micro[ _-]?fin(?:ned)?|(?:inner[ _-]?)?grooved|finned)(?: tube)?|(?:微肋|内螺纹)管?"
    ),
    "inclination": re.compile(
        r"(?i)(?:vertical|inclined)[ ,_-]*(?:up|down)?\w*|(?:up|down)(?:[ -]?flow|ward)|[垂竖]直.*"
    ),
}
# Words in a header or a cell, with what the models take in their place.
_CAUTIONS = {
    r"\b(?:oil|ocr|lubricant|nano\w*)\b|油": "the models are for a fluid without oil or particles",
    r"\b(?:wire|corrugated|dimpled|porous|foam|herringbone|annulus|rectangular|multiport|coiled)\b": (
        "the models are for a straight round tube that is plain, or has a twisted tape or helical fins"
    ),
    r"^condens(?:ation|ing)$|^冷凝$": "every row is taken as boiling",
    r"\b(?:composition|concentration)\b|\b(?:mass|mole) fraction\b": "a blend is taken as its name says",
}
# The same for a header alone, where no column gives the quantity.
_UNLESS_GIVEN = {
    "inclination": (r"\b(?:angle|slope)\b|[\[(](?:deg|°)[\])]", "every tube is taken as horizontal"),
    "roughness": (r"rough|^r[azpq]\b", "every tube is taken as smooth"),
    "twist_ratio": (r"\b(?:pitch|insert|swirl)\b", "no tube is taken to have a tape"),
}
_OTHER_SCRIPT = re.compile(r"[\u0400-\u1cff\u3040-\ud7af]{2}")
_MOST_WORDS = 200


def unread_warnings(
    columns: list[TableColumn], body: list[CellRow], constants: Collection[str], mapped: Collection[str]
) -> Iterator[str]:
    """Raises InputError where the rows are surely not what they would be taken for."""
    settled = {*mapped, *(column.quantity for column in columns if column.quantity)}
    for column in columns:
        if column.quantity not in (None, "label"):
            continue
        cells = [cell for cell in dict.fromkeys(row.cell(column.number - 1) for row in body) if not is_blank(cell)]
        words = [cell for cell in cells if not looks_numeric(cell)][:_MOST_WORDS]
        _refuse_other_kinds(column, words, settled, constants)
        says_something = any(cell.strip("0.,% ").lower() not in ("", "no", "none") for cell in cells)
        if says_something and (caution := _caution(column, words, {*settled, *constants})):
            yield f"In {column}, {caution}."


def _refuse_other_kinds(column: TableColumn, words: list[str], settled: set[str], constants: Collection[str]) -> None:
    for quantity, kind in _KINDS.items():
        found = [word for word in words if kind.fullmatch(word)]
        if found and quantity not in settled and not (quantity in constants and found == words):
            raise InputError(
                f"{column} says {quoted(found[0])}, but no column gives {quantity}. Add that column, or --constant "
                f"{quantity}=VALUE if all rows are alike. To pass over the word, add --column {quantity}="
            )


def _caution(column: TableColumn, words: list[str], given: set[str]) -> str:
    header = column.header.replace("_", " ")
    for pattern, taken in _CAUTIONS.items():
        if text := next((text for text in (header, *words) if re.search(pattern, text, re.IGNORECASE)), None):
            return f"{quoted(text)} has no effect: {taken}"
    if column.quantity:
        return ""
    for quantity, (pattern, taken) in _UNLESS_GIVEN.items():
        if quantity not in given and re.search(pattern, header, re.IGNORECASE):
            return f"nothing is read, and {taken}. If it gives {quantity}, say so with --column {quantity}=HEADER"
    if column.meaning is None and _OTHER_SCRIPT.search(header):
        return "nothing is read, as its name is not known. If it describes the tube or the flow, name it with --column"
    return ""


@dataclass(frozen=True, eq=False)
class Source:
    """A file or DataFrame of measurements, with what the user said about reading it (see docs/tables.md)."""

    table: TableLike
    constants: Mapping[str, str | float]
    columns: Mapping[str, str]
    sheet: str | None
    decimal: str | None
    fill_down: Collection[str]
    encoding: str | None = None
    frame_name: str = "the DataFrame"

    @classmethod
    def of(
        cls,
        table: TableLike,
        fluid: str | None = None,
        constants: Mapping[str, str | float] | None = None,
        columns: Mapping[str, str] | None = None,
        sheet: str | None = None,
        decimal: str | None = None,
        fill_down: Collection[str] = (),
        encoding: str | None = None,
    ) -> "Source":
        fixed = by_quantity(constants or {}, "--constant")
        if fluid is not None and fixed.setdefault("fluid", fluid) != fluid:
            raise InputError("--fluid and --constant fluid name two fluids. Keep one.")
        names = [fill_down] if isinstance(fill_down, str) else fill_down
        filled = [quantity_named(name, "--fill-down").name for name in names]
        return cls(table, fixed, by_quantity(columns or {}, "--column"), sheet, decimal, filled, _codec(encoding))

    @property
    def path(self) -> Path:
        return with_home(self.table if isinstance(self.table, str | os.PathLike) else self.frame_name)

    @property
    def name(self) -> str:
        """Of the file and its sheet, without the control codes and stray bytes that no result could hold."""
        name = f"{self.path.name}, sheet {self.sheet}" if self.sheet else self.path.name
        return "".join(character if character.isprintable() else "?" for character in name)

    def describe(self) -> dict[str, Any]:
        options = ("constants", "columns", "sheet", "decimal", "fill_down", "encoding")
        return {"file": self.name} | {name: getattr(self, name) for name in options}

    def offered(self) -> set[str]:
        """The quantities that the headers and flags speak of, before any value is read."""
        layout = self._layout
        with self._naming_the_table():
            claims = claims_of(layout.headings, layout.body, self.columns, QUANTITIES)
        return {*self.constants, *(claim.quantity for claim in claims if claim.quantity)}

    def read(self, required: Iterable[str | Sequence[str]] = (), optional: Iterable[str] = QUANTITIES) -> MeasuredTable:
        """The table as SI arrays. Raises InputError rather than guess.

        required: quantities, or groups of alternatives, that the table and each row must give.
        optional: the other quantities to read.
        """
        fixed = read_constants(self.constants)
        groups = [(group,) if isinstance(group, str) else tuple(group) for group in required]
        mark = chosen_mark(self.decimal) if self.decimal else None
        grid, layout = self._grid, self._layout
        with self._naming_the_table(grid.notes):
            wanted = set(optional).union(*groups, fixed)
            claims = assign_columns(layout.headings, layout.body, self.columns, wanted, fixed)
            refuse_clashes(fixed, claims)
            refuse_missing(groups, claims, fixed)
            warnings = list(unread_warnings(claims, layout.body, fixed, self.columns))

            rows, skipped = [row.number for row in layout.body], [row for row, _ in layout.skipped]
            cells = {claim: [row.cell(claim.number - 1) for row in layout.body] for claim in claims if claim.quantity}
            notes = [*grid.notes, *layout.notes, *fill_blocks(cells, rows, skipped, self.fill_down)]
            measures = [(claim.header, texts) for claim, texts in cells.items() if not _is_text(claim)]
            mark = mark or find_decimal_mark(measures, rows, grid.separator)
            if mark == ",":
                notes.append("Numbers are read with a decimal comma.")
            notes += constant_notes(self.constants)
            return assemble(layout, claims, cells, _read_columns(cells, mark, fixed), groups, fixed, notes, warnings)

    @cached_property
    def _grid(self) -> CellGrid:
        if not isinstance(self.table, str | os.PathLike):
            self._refuse_sheet("a DataFrame")
            return read_frame(self.table)
        content = read_bytes(self.path, MAX_BYTES, "table")
        score = partial(header_score, mapped=mapped_keys(self.columns))
        if is_workbook(content):
            with self._naming_the_table():
                return read_workbook(content, self.sheet, score)
        encoding, notes = (self.encoding, []) if self.encoding else self._guess_encoding(content)
        text = decode(content, str(self.path), encoding)
        with self._naming_the_table(notes):
            self._refuse_sheet("a text file")
            grid = read_delimited(text, score)
        grid.notes.extend(notes)
        return grid

    def _guess_encoding(self, content: bytes) -> tuple[str, list[str]]:
        """Of the possible code pages, the likeliest under which most headers make sense. With a note on it."""
        pages = possible_encodings(content)
        if pages[0].startswith("utf"):
            return pages[0], []
        heads = {page: content[:_HEAD_BYTES].decode(page, errors="replace") for page in pages}
        scores = {page: understood_cells(head, mapped_keys(self.columns)) for page, head in heads.items()}
        best = max(pages, key=scores.__getitem__)
        rivals = [page for page in pages if scores[page] == scores[best] and heads[page] != heads[best]]
        doubt = f", but it may be {' or '.join(rivals[:3])}" if rivals else ""
        fix = "If names look wrong, give --encoding NAME or save it as UTF-8."
        return best, [f"The file is not Unicode and was read as {best}{doubt}. {fix}"]

    @cached_property
    def _layout(self) -> TableLayout:
        grid = self._grid
        with self._naming_the_table(grid.notes):
            return find_layout(grid, mapped_keys(self.columns))

    def _refuse_sheet(self, kind: str) -> None:
        if self.sheet is not None:
            raise InputError(f"--sheet is for .xlsx workbooks, and this is {kind}. Drop the flag.")

    @contextmanager
    def _naming_the_table(self, notes: Iterable[str] = ()) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.path}: {error}" + "".join(f" ({note})" for note in notes)) from error.__cause__


def _codec(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        # This refuses codecs that are not for text too.
        "a".encode(encoding)
    except (LookupError, ValueError, TypeError):
        raise InputError(f"--encoding: unknown encoding {encoding!r}. Give one such as cp1251 or gb18030.") from None
    return codecs.lookup(encoding).name


def _is_text(column: TableColumn) -> bool:
    return QUANTITIES[column.quantity or ""].is_text


def _read_columns(
    cells: Mapping[TableColumn, list[str]], mark: str, fixed: Mapping[str, object]
) -> dict[TableColumn, Values]:
    fluids = {fluid for column, texts in cells.items() if column.quantity == "fluid" for fluid in texts}
    clues = UnitClues.of((column.unit for column in cells), fluids | {str(fixed.get("fluid", ""))})
    read = {}
    for column, texts in cells.items():
        quantity = QUANTITIES[column.quantity or ""]
        read[column] = (
            read_text(quantity, texts) if quantity.is_text else read_measure(quantity, column, texts, mark, clues)
        )
    return read
