"""Cut a text file into cells, finding its separator."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from itertools import islice

from evapsim.errors import InputError
from evapsim.measurements.tables.grid import (
    HEADER_SEARCH_ROWS,
    MAX_CELLS,
    MAX_COLUMNS,
    Grid,
    Row,
    check_size,
    looks_numeric,
    trimmed,
)
from evapsim.measurements.tables.headers import is_unit, meaning_of, split_bracket
from evapsim.measurements.tables.names import key_of

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|")
_SEARCHED_CHARACTERS = 500_000
# Between spaces, a quoted text is one cell and so is a name with its bracketed unit.
_BRACKETED = r"(?:\[[^\[\]]{0,40}\]|\([^()]{0,40}\))"
_SPACED_CELL = re.compile(rf'"([^"]{{0,200}})"|({_BRACKETED}(?!\S)|(?:{_BRACKETED}|\S)+(?: {_BRACKETED})?)')
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


def read_delimited(text: str, score: Callable[[list[Row]], int]) -> Grid:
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
    return Grid(list(_rows(text, separator)), separator)


def understood_cells(head: str, mapped: Collection[str]) -> int:
    """How many cells at the start of a text are known names or units, whatever its separator."""
    cells = dict.fromkeys(map(trimmed, re.split(r"[\t;,|\r\n]", head)))
    count = 0
    for cell in islice((cell for cell in cells if cell and not looks_numeric(cell)), MAX_COLUMNS):
        meaning, is_mapped = meaning_of(cell), key_of(split_bracket(cell)[0]) in mapped
        if is_mapped or is_unit(cell) or (meaning and not meaning.doubt):
            count += 1
    return count


def _score_of(head: str, separator: str, score: Callable[[list[Row]], int]) -> int:
    rows: list[Row] = []
    # A fault counts only under the separator that wins, where the full reading meets it again.
    with suppress(InputError):
        for row in islice(_rows(head, separator), HEADER_SEARCH_ROWS):
            rows.append(row)
    return score(rows)


def _rows(text: str, separator: str) -> Iterator[Row]:
    cell_count = 0
    for number, cells in _spaced_records(text) if separator == SPACES else _records(text, separator):
        cell_count += len(cells)
        if len(cells) > MAX_COLUMNS or cell_count > MAX_CELLS:
            check_size(columns=len(cells), cells=cell_count)
        if any(texts := list(map(trimmed, cells))):
            yield Row(number, texts)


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
