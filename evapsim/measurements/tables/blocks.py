"""Values that are written only on the first row of a block, as merged cells are saved."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from evapsim.errors import InputError
from evapsim.measurements.tables.columns import TableColumn
from evapsim.measurements.tables.grid import Hidden
from evapsim.measurements.tables.quantities import FINS, QUANTITIES

# A blank in one of these is a statement of its own, so it cannot be left to be skipped as missing.
_BLANK_MEANS = {
    "twist_ratio": "a plain tube, write 'plain'",
    "fin_count": "a plain tube, write 0",
    "fin_height": "a plain tube, write 0",
    "inclination": "a horizontal tube, write 0",
    "roughness": "a smooth tube, write 0",
}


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
