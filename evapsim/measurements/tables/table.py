"""From the columns as read to the usable rows, given what the caller needs of them.

A value may be written only on the first row of a block, as merged cells are saved.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapsim.arrays import Index
from evapsim.errors import InputError
from evapsim.measurements.tables.cells import Values, constant_flag, has_value
from evapsim.measurements.tables.columns import TableColumn
from evapsim.measurements.tables.grid import Hidden, quoted
from evapsim.measurements.tables.layout import TableLayout
from evapsim.measurements.tables.numbers import is_placeholder
from evapsim.measurements.tables.quantities import FINS, QUANTITIES

Group = tuple[str, ...]

# Two columns that state one quantity in different units agree to the rounding of about three digits.
_AGREEMENT = 2e-3
# No constant can stand in for a measurement.
_MEASURED = ("htc", "friction_gradient", "pressure_drop", "wall_temperature", "position")

# A blank in one of these is a statement of its own, so it cannot be left to be skipped as missing.
_BLANK_MEANS = {
    "twist_ratio": "a plain tube, write 'plain'",
    "fin_count": "a plain tube, write 0",
    "fin_height": "a plain tube, write 0",
    "inclination": "a horizontal tube, write 0",
    "roughness": "a smooth tube, write 0",
}


@dataclass(frozen=True)
class Reading:
    """How one column was read. `column` counts from 1; `quantity` is None for a column that was ignored."""

    column: int
    header: str
    quantity: str | None
    unit: str = ""
    remark: str = ""


@dataclass(frozen=True)
class MeasuredTable:
    """The usable rows of a table, and an account of everything else in the file."""

    values: dict[str, NDArray[Any]]
    """By quantity: SI floats with NaN for a blank cell, or strings."""
    rows: Index
    """The line of the file, or row of the sheet, that each value came from, counted from 1."""
    skipped: list[tuple[int, str]]
    readings: list[Reading]
    notes: list[str]
    means: set[str]
    """The quantities whose header calls them a mean, or local."""
    warnings: list[str]

    def __len__(self) -> int:
        return len(self.rows)


def refuse_missing(groups: list[Group], columns: list[TableColumn], constants: Collection[str]) -> None:
    present = {*constants, *(column.quantity for column in columns)}
    problems = [_missing(group, columns) for group in groups if present.isdisjoint(group)]
    if problems:
        raise InputError(" ".join(problems) + unread(columns))
    if not any(column.quantity and not QUANTITIES[column.quantity].is_text for column in columns):
        raise InputError('no column of numbers has a known name. Name yours, as in --column htc="alpha [kW/m2K]".')


def unread(columns: Iterable[TableColumn | Reading]) -> str:
    """A sentence to follow the news that a quantity is missing."""
    headers = [quoted(column.header) for column in columns if column.header and not column.quantity]
    return f" Columns not read: {', '.join(headers[:30])}." if headers else ""


def _row_faults(groups: list[Group], read: Mapping[str, Values], cells: Mapping[str, list[str]]) -> dict[int, str]:
    """By index, the first reason why a row cannot be used."""
    groups = [group for group in groups if not read.keys().isdisjoint(group)]
    met = {group: np.any([has_value(read[name].array) for name in group if name in read], axis=0) for group in groups}
    faults: dict[int, str] = {}
    for name, values in read.items():
        own_groups = [group for group in groups if name in group]
        for index, fault in values.faults.items():
            # "n/a" beside an alternative that has a value is just a blank.
            if not (is_placeholder(cells[name][index]) and any(met[group][index] for group in own_groups)):
                faults.setdefault(index, fault)
    for group in groups:
        names = [name for name in group if name in read]
        reason = f"no value for {' or '.join(names)}"
        if is_in_blocks(cells[names[0]]) and names[0] not in _MEASURED:
            reason += f"; if it is written once for each block, add --fill-down {names[0]}"
        for index in np.flatnonzero(~met[group]).tolist():
            faults.setdefault(index, reason)
    return faults


def _missing(group: Group, columns: list[TableColumn]) -> str:
    problem = f"No column gives {' or '.join(group)}"
    candidates = [(each, each.meaning) for each in columns if each.meaning and each.meaning.quantity in group][:10]
    if candidates:
        reasons = "; ".join(f"{column} is not read ({meaning.doubt})" for column, meaning in candidates)
        flags = " or ".join(QUANTITIES[meaning.quantity].example_flag(each.handle) for each, meaning in candidates)
        return f"{problem}: {reasons}. Name the right column, as in {flags}."
    first = QUANTITIES[group[0]]
    value = " NAME" if first.name == "fluid" else '="VALUE UNIT"' if first.unit else "=VALUE"
    constant = "" if first.name in _MEASURED else f", or give {constant_flag(first.name)}{value}"
    return f"{problem}: name one with {first.example_flag('HEADER')}{constant}."


def _one_column_each(read: Mapping[TableColumn, Values]) -> dict[str, TableColumn]:
    """The column of each quantity. Of two that claim it, the first serves if they agree or are only labels."""
    chosen: dict[str, TableColumn] = {}
    for column, values in read.items():
        name = column.quantity or ""
        first = chosen.setdefault(name, column)
        if first is not column and name != "label" and not _agree(read[first], values):
            raise InputError(
                f"{first} and {column} both give {name}, and their values differ. "
                f'Choose with --column {name}="{first.handle}" or --column {name}="{column.handle}".'
            )
    return chosen


def _agree(first: Values, second: Values) -> bool:
    if first.array.dtype.kind == "U":
        return np.array_equal(first.array, second.array)
    return np.allclose(first.array, second.array, rtol=_AGREEMENT, atol=0, equal_nan=True)


def assemble(
    layout: TableLayout,
    claims: list[TableColumn],
    cells: Mapping[TableColumn, list[str]],
    read: Mapping[TableColumn, Values],
    groups: list[Group],
    fixed: Mapping[str, str | float],
    notes: list[str],
    warnings: list[str],
) -> MeasuredTable:
    chosen = _one_column_each(read)
    values = {name: read[column] for name, column in chosen.items()}
    texts = {name: cells[column] for name, column in chosen.items()}
    faults = _row_faults([group for group in groups if fixed.keys().isdisjoint(group)], values, texts)
    numeric = [name for name in values if not QUANTITIES[name].is_text]
    for index in np.flatnonzero(~np.any([has_value(values[name].array) for name in numeric], axis=0)).tolist():
        if not any(texts[name][index][:1].isdigit() for name in numeric):
            faults[index] = "holds no numbers"
        faults.setdefault(index, "holds no usable numbers")

    rows = np.array([row.number for row in layout.body])
    kept = np.ones(len(rows), dtype=bool)
    kept[list(faults)] = False
    if not kept.any():
        commonest = Counter(faults.values()).most_common(1)[0][0]
        row = min(rows[index] for index, fault in faults.items() if fault == commonest)
        raise InputError(f"no row can be used. Row {row}: {commonest}. Check that column and its unit.")
    notes = [*notes, *(column.note for column in values.values() if column.note)]
    arrays = {name: column.array[kept] for name, column in values.items()}
    if "twist_ratio" in arrays and (plain := np.isnan(arrays["twist_ratio"]).sum()):
        notes = [*notes, f"Rows without a twist ratio are plain tubes: {plain} of {kept.sum()}."]
    return MeasuredTable(
        values=arrays | {name: np.full(kept.sum(), value) for name, value in fixed.items()},
        rows=rows[kept],
        skipped=sorted([*layout.skipped, *((int(rows[index]), fault) for index, fault in faults.items())]),
        readings=[_reading(claim, chosen, read) for claim in claims if claim.header or claim.quantity],
        notes=notes,
        warnings=warnings,
        means={name for name, column in chosen.items() if column.is_mean},
    )


def _reading(column: TableColumn, chosen: Mapping[str, TableColumn], read: Mapping[TableColumn, Values]) -> Reading:
    if column.quantity is None:
        return Reading(column.number, column.header, None, remark=column.meaning.doubt if column.meaning else "")
    if (used := chosen[column.quantity]) is not column:
        return Reading(column.number, column.header, None, remark=f"{used} gives {column.quantity}")
    return Reading(column.number, column.header, column.quantity, read[column].unit, read[column].remark)


def fill_blocks(
    cells: dict[TableColumn, list[str]], rows: Sequence[int], skipped_rows: Sequence[int], fill_down: Collection[str]
) -> list[str]:
    """Carry down, in place, text that is written once a block and the quantities in `fill_down`. Returns notes."""
    notes = [note for column, texts in cells.items() for note in _reveal(column, texts, rows)]
    in_blocks = {column: texts for column, texts in cells.items() if is_in_blocks(texts)}
    for column in in_blocks:
        if (
            column.quantity in _BLANK_MEANS
            and column.quantity not in fill_down
            and _may_be_meant_once(column, in_blocks)
        ):
            raise InputError(
                f"{column} is filled only on the first row of each block, so its blanks are ambiguous. If they repeat "
                f"the value above, add --fill-down {column.quantity}; if they mean {_BLANK_MEANS[column.quantity]}."
            )
    for column, texts in cells.items():
        is_text = QUANTITIES[column.quantity or ""].is_text
        if column.quantity in fill_down or (is_text and column in in_blocks):
            cells[column] = _filled(texts, rows, sorted(skipped_rows))
            notes.append(f"Blank cells of {column} take the value above them.")
    return notes


def _reveal(column: TableColumn, cells: list[str], rows: Sequence[int]) -> list[str]:
    """Give, in place, each row of a merged cell its value. No other hidden cell may pass for a blank with a meaning."""
    notes = []
    for index, cell in enumerate(cells):
        if isinstance(cell, Hidden):
            if cell.merged is None and column.quantity in _BLANK_MEANS:
                raise InputError(
                    f"row {rows[index]}, {column}: the cell is a formula with no stored result, or is merged with the "
                    f"number beside it. Give it a value; if it means {_BLANK_MEANS[column.quantity]}."
                )
            cells[index] = cell.merged or ""
            if cell.merged:
                notes = [f"A merged cell of {column} holds for each of its rows."]
    return notes


def is_in_blocks(cells: Sequence[str]) -> bool:
    """Whether a column is mostly empty, and never repeats a value from one row to the next."""
    empty = cells.count("")
    return len(cells) > empty >= len(cells) / 2 and not any(cell and cell == below for cell, below in pairwise(cells))


def _may_be_meant_once(column: TableColumn, in_blocks: Mapping[TableColumn, list[str]]) -> bool:
    cells = in_blocks[column]
    starts = [index for index, cell in enumerate(cells) if cell]
    blanks_after = [end - start - 1 for start, end in pairwise([*starts, len(cells)])]
    if min(blanks_after) > 1 and sum(blanks_after) > 2:
        return True
    # The sizes of one insert are blank together in a plain tube's row.
    fellows = ("tape_thickness", *FINS, *(["twist_ratio"] if column.quantity in FINS else []))
    others = (texts for other, texts in in_blocks.items() if other != column and other.quantity not in fellows)
    # Or another column starts its blocks on the same rows.
    return any(blanks_after) and any(all(texts[start] for start in starts) for texts in others)


def _filled(cells: Sequence[str], rows: Sequence[int], skipped_rows: Sequence[int]) -> list[str]:
    filled, carried, skipped_before = [], "", 0
    for cell, row in zip(cells, rows, strict=True):
        # A row that was left out may have begun a new block.
        if (skipped := bisect_left(skipped_rows, row)) > skipped_before:
            carried, skipped_before = "", skipped
        carried = cell or carried
        filled.append(carried)
    return filled
