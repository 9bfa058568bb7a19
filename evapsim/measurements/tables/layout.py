"""Find the header among a file's rows, and tell the rows of data from titles, comments and footers."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from evapsim.errors import InputError
from evapsim.measurements.tables.grid import (
    HEADER_SEARCH_ROWS,
    MAX_COLUMNS,
    CellGrid,
    CellRow,
    looks_numeric,
    quoted,
    trimmed,
)
from evapsim.measurements.tables.headers import SPEAKS_OF, is_unit, meaning_of, split_bracket
from evapsim.measurements.tables.names import key_of, quantities_called
from evapsim.measurements.tables.numbers import is_placeholder

_MAX_ROWS_ABOVE, _MAX_ROWS_BELOW = 2, 3
_COMMENT = re.compile(r"#(?!\d+$|N/A|[A-Z/0]+[!?]$|#+$)|//|%|```")
_RULE = re.compile(r"[-=_:+\s]*")
_SUMMARY = re.compile(
    r"(?i)(?:grand |sub)?(?:totals?|sum|summe|mean|average|avg|median|mittelwert|std|st\.? ?dev|standard deviation"
    r"|min|max|minimum|maximum|count)(?: values?)?[.:]?"
)
_REMARKS = re.compile(r"|notes?|remarks?|comments?")


@dataclass(frozen=True)
class Heading:
    """The header cells of one column. `above` and `below` are those in further header rows, top first."""

    name: str
    unit_cell: str = ""
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    group: str = ""
    """The nearest cell to the left in the row above, which a merged cell may stretch over this column."""

    @property
    def text(self) -> str:
        return self.name or " ".join((*self.above, *self.below))


@dataclass(frozen=True)
class TableLayout:
    headings: list[Heading]
    body: list[CellRow]
    skipped: list[tuple[int, str]]
    notes: list[str]


def header_score(rows: list[CellRow], mapped: Collection[str]) -> int:
    """How many columns the best header among the first rows names; `mapped` are the keys of the user's names."""
    return max((_known_names(row, mapped) for row in rows[:HEADER_SEARCH_ROWS]), default=0)


def understood_cells(head: str, mapped: Collection[str]) -> int:
    """How many cells at the start of a text are known names or units, whatever its separator."""
    cells = dict.fromkeys(map(trimmed, re.split(r"[\t;,|\r\n]", head)))
    count = 0
    for cell in islice((cell for cell in cells if cell and not looks_numeric(cell)), MAX_COLUMNS):
        meaning, is_mapped = meaning_of(cell), key_of(split_bracket(cell)[0]) in mapped
        if is_mapped or is_unit(cell) or (meaning and not meaning.doubt):
            count += 1
    return count


def find_layout(grid: CellGrid, mapped: Collection[str]) -> TableLayout:
    rows = grid.rows
    if not rows:
        raise InputError("the table is empty. It needs a header row and rows of measurements.")
    names = _header_index(rows, mapped)
    first, last = names, names
    while first > max(0, names - _MAX_ROWS_ABOVE) and _extends_upwards(rows[first - 1], rows[first]):
        first -= 1
    while last < min(len(rows) - 1, names + _MAX_ROWS_BELOW) and _extends_downwards(rows[last + 1]):
        last += 1
    while last > names and not _adds_to_header(rows[last], rows[names]):
        last -= 1
    header = _rejoined(rows[names], grid.separator)
    headings = _headings(header, rows[first:names], rows[names + 1 : last + 1], grid.separator)
    body, skipped = _sort_rows(rows[last + 1 :], rows[first : last + 1], header, mapped)
    if grid.separator:
        body = _aligned(body, header, skipped)
    if not body:
        raise InputError(f"there are no rows of measurements below the header in row {header.number}.")
    skipped += [(row.number, f"above the header in row {header.number}") for row in rows[:first] if _is_data(row)]
    notes = [f"The header is in row {header.number}; the text above it is not read."] if first else []
    for quantity, (subject, words) in SPEAKS_OF.items():
        if any(words.search(cell) for row in rows[:first] for cell in row.cells):
            notes.append(f"That text speaks of {subject}: if no column gives it, add --constant {quantity}=VALUE.")
    return TableLayout(headings, body, skipped, notes)


def _header_index(rows: list[CellRow], mapped: Collection[str]) -> int:
    ranks = [(_known_names(row, mapped), _filled(row)) for row in rows[:HEADER_SEARCH_ROWS]]
    if max(ranks)[0]:
        return ranks.index(max(ranks))
    # Columns that the user picks by number need no known name.
    first_data = next((index for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]) if _is_data(row)), 0)
    if first_data and any(key.isdigit() for key in mapped):
        return first_data - 1
    raise InputError(
        f"no header with a known column name in the first {HEADER_SEARCH_ROWS} rows; the first row starts "
        f"{quoted(', '.join(rows[0].cells))}. Add a header such as 'fluid,D_mm,G_kg_m2s,x,h_W_m2K', "
        'or name your columns, as in --column htc="alpha [kW/m2K]".'
    )


def _known_names(row: CellRow, mapped: Collection[str]) -> int:
    if _is_data(row):
        return 0
    known = set()
    for cell in row.cells:
        # "Fluid:" introduces a value beside it, not a column below it.
        if not cell or cell.endswith((":", "=")) or looks_numeric(cell):
            continue
        if mapped and (key_of(cell) in mapped or key_of(split_bracket(cell)[0]) in mapped):
            known.add(cell)
        elif (meaning := meaning_of(cell)) and (not meaning.doubt or quantities_called(split_bracket(cell)[0])):
            known.add(meaning.quantity)
    return len(known)


def _filled(row: CellRow) -> int:
    return len(row.cells) - row.cells.count("")


def _is_data(row: CellRow) -> bool:
    numbers = sum(map(looks_numeric, row.cells))
    return numbers > 1 and 2 * numbers >= _filled(row)


def _has_numbers(row: CellRow) -> bool:
    numbers = {cell for cell in row.cells if looks_numeric(cell)}
    # Beside other units, "1" is the unit of a pure number.
    if numbers and numbers <= {"1", "0-1"}:
        return not any(key_of(cell) and not looks_numeric(cell) and is_unit(cell) for cell in row.cells)
    return bool(numbers)


def _is_units_row(row: CellRow) -> bool:
    cells = [cell for cell in row.cells if cell]
    return 2 * sum(cell[0] in "[(" or is_unit(cell) for cell in cells) >= len(cells) and not _has_numbers(row)


def _extends_upwards(row: CellRow, below: CellRow) -> bool:
    is_title = _filled(row) == 1 and bool(row.cells[0])
    return row.number + 1 == below.number and not (is_title or _has_numbers(row) or _COMMENT.match(row.cells[0]))


def _extends_downwards(row: CellRow) -> bool:
    if _has_numbers(row) or (_COMMENT.match(row.cells[0]) and not _is_units_row(row)):
        return False
    if any(is_placeholder(cell) for cell in row.cells):
        return _is_units_row(row) and any(is_unit(cell) and not is_placeholder(cell) for cell in row.cells if cell)
    return _filled(row) > 1 or _is_units_row(row)


def _adds_to_header(row: CellRow, header: CellRow) -> bool:
    """Whether a row of words holds units or names, rather than being a first measurement gone wrong."""
    names = (text for column, cell in enumerate(row.cells) if cell for text in (cell, f"{header.cell(column)} {cell}"))
    return _is_units_row(row) or _is_rule(row) or any(quantities_called(split_bracket(name)[0]) for name in names)


def _rejoined(row: CellRow, separator: str | None) -> CellRow:
    """Mend names that were cut at a comma inside their brackets, as "h (W/m2,K)" is."""
    cells: list[str] = []
    for cell in row.cells:
        if separator and cells and _open_brackets(cells[-1]) > 0 and _open_brackets(cell) < 0:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return CellRow(row.number, cells)


def _open_brackets(cell: str) -> int:
    return cell.count("(") + cell.count("[") - cell.count(")") - cell.count("]")


def _headings(header: CellRow, above: list[CellRow], below: list[CellRow], separator: str | None) -> list[Heading]:
    above, below = ([row for row in rows if not _is_rule(row)] for rows in (above, below))
    units = next((row for row in (*reversed(below), *above) if _is_units_row(row)), CellRow(0, []))
    above, below = ([row for row in rows if row is not units] for rows in (above, below))
    units = _rejoined(units, separator)
    if separator == " " and units.cells and len(units.cells) != len(header.cells):
        raise InputError(f"row {units.number}: cannot tell which unit is whose. Give every column one, '-' for none.")
    headings, group = [], ""
    for column in range(max(len(row.cells) for row in (header, *above, *below))):
        over, under = (tuple(row.cell(column) for row in rows if row.cell(column)) for rows in (above, below))
        group = (above[-1].cell(column) if above else "") or group
        headings.append(Heading(header.cell(column), units.cell(column), over, under, group))
    return headings


def _is_rule(row: CellRow) -> bool:
    """A line drawn in dashes, unlike a row of single dashes that stand for no unit or no value."""
    return all(_RULE.fullmatch(cell) for cell in row.cells) and any(len(cell) > 2 for cell in row.cells)


def _sort_rows(
    rows: list[CellRow], header_rows: list[CellRow], header: CellRow, mapped: Collection[str]
) -> tuple[list[CellRow], list[tuple[int, str]]]:
    """The rows that may hold data, and those left out with their reasons. Comments go unlisted."""
    body, skipped = [], []
    repeats = [row.cells for row in header_rows]
    for row in rows:
        if row.cells in repeats:
            skipped.append((row.number, "repeats the header"))
        elif _COMMENT.match(row.cells[0]):
            if _is_data(row):
                skipped.append((row.number, "commented out"))
        elif any(map(_SUMMARY.fullmatch, islice(filter(None, row.cells), 2))):
            skipped.append((row.number, "a summary row, not a measurement"))
        elif any(map(looks_numeric, row.cells)):
            body.append(row)
        elif _is_new_header(row, header, mapped):
            raise InputError(
                f"row {row.number} starts a second table, whose names or units differ from the header in row "
                f"{header.number}. Keep one table in a file or sheet."
            )
        elif not _is_rule(row):
            body.append(row)
    return body, skipped


def _is_new_header(row: CellRow, header: CellRow, mapped: Collection[str]) -> bool:
    if _filled(row) < 2 or 2 * _filled(row) < _filled(header):
        return False
    units = [cell for cell in row.cells if key_of(cell) and not is_placeholder(cell) and is_unit(cell)]
    return len(units) > 1 or _known_names(row, mapped) > 1


def _aligned(rows: list[CellRow], header: CellRow, skipped: list[tuple[int, str]]) -> list[CellRow]:
    """The rows whose fields line up with the header. In any other, a value may sit under the wrong name."""
    named = max(column for column, cell in enumerate(header.cells, start=1) if cell)
    needed = max(
        (column for column, cell in enumerate(header.cells, 1) if not _REMARKS.fullmatch(cell.lower())), default=1
    )
    kept, ragged = [], []
    for row in rows:
        too_long = len(row.cells) > len(header.cells) and any(row.cells[named:])
        if (too_long or len(row.cells) < needed) and any(map(looks_numeric, row.cells)):
            ragged.append(row)
        else:
            kept.append(row)
    if ragged and not any(any(map(looks_numeric, row.cells)) for row in kept):
        row = ragged[0]
        fix = (
            "Delete the name that has no values, or give it an empty field in each row."
            if len(row.cells) < needed
            else "Name every column; if the numbers have decimal commas, separate the fields with semicolons."
        )
        raise InputError(
            f"the header in row {header.number} has {named} fields but row {row.number} has {len(row.cells)}, and no "
            f"row matches it, so it is ambiguous which name goes with which column. {fix}"
        )
    skipped += [(row.number, f"has {len(row.cells)} fields where the header has {named}") for row in ragged]
    return kept
