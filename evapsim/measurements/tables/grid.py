"""The cells of a text file or a DataFrame before they mean anything, and the limits on how many there may be."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from evapsim.errors import InputError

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
