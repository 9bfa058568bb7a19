"""What the reader returns."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from evapsim.arrays import Index


@dataclass(frozen=True)
class Reading:
    """How one column was read. `column` counts from 1; `quantity` is None for a column that was ignored."""

    column: int
    header: str
    quantity: str | None
    unit: str = ""
    remark: str = ""

    def __str__(self) -> str:
        unit = f" in {self.unit}" if self.unit else ""
        remark = f" ({self.remark})" if self.remark else ""
        return f"column {self.column} {self.header!r}: {self.quantity or 'ignored'}{unit}{remark}"


@dataclass(frozen=True)
class Table:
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
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)
