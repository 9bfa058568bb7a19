"""The rows of a table on their way to a score. Each is either used, or listed with the reason why not."""

from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask
from evapsim.errors import InputError
from evapsim.measurements.tables import MeasuredTable, Source
from evapsim.measurements.tables.quantities import FINS
from evapsim.measurements.tables.table import unread


class TubeKind(NamedTuple):
    label: str
    columns: dict[str, str]
    """By key of its table in a case. A row that has the first is such a tube."""
    in_range: tuple[str, ...] = ()
    """The columns whose span limits a calibration."""
    stand_in: dict[str, Any] | None = None
    """A table of any sound sizes, for a case that only chooses the models."""


TUBES = {
    "tape": TubeKind(
        "with a tape",
        {"twist_ratio": "twist_ratio", "thickness": "tape_thickness"},
        ("twist_ratio",),
        {"twist_ratio": 4.0, "thickness": 0.0},
    ),
    "microfin": TubeKind(
        "in a microfin tube",
        dict(zip(("count", "height", "helix_angle", "apex_angle", "tip_width"), FINS, strict=True)),
        ("fin_count", "fin_height", "helix_angle", "apex_angle"),
        {"count": 60, "height": 2e-4, "apex_angle": 0.7, "helix_angle": 0.3},
    ),
    "plain": TubeKind("in a plain tube", {}),
}


class Rows:
    """`values` holds an array for each quantity, and under "row" the line of the file."""

    def __init__(self, source: Source, table: MeasuredTable) -> None:
        self.source = source
        self.values: dict[str, Array] = {"row": table.rows, **table.values}
        self.skipped = list(table.skipped)
        self.readings = table.readings
        self.notes = list(table.notes)
        self.means = table.means
        self.warnings = list(table.warnings)

    def __len__(self) -> int:
        return len(self.values["row"])

    def __getitem__(self, quantity: str) -> Array:
        """NaN for a quantity that the table lacks."""
        return self.values[quantity] if quantity in self.values else np.full(len(self), np.nan)

    def has(self, quantity: str) -> Mask:
        return ~np.isnan(self[quantity])

    @property
    def tubes(self) -> Array:
        return tubes_of(self.values)

    def relative_uncertainty(self, quantity: str) -> Array | None:
        given = self.has(f"{quantity}_uncertainty").any()
        return self[f"{quantity}_uncertainty"] / self[quantity] if given else None

    def lacking(self, quantity: str, reason: str) -> str:
        """A sentence on a missing quantity. If no column gave it, one that was not read may hold it."""
        return f"{reason}." if quantity in self.values else f"{reason}.{unread(self.readings)}"

    def column(self, quantity: str) -> str:
        """Where a quantity came from."""
        named = (f"column {each.column} {each.header!r}" for each in self.readings if each.quantity == quantity)
        return next(named, "--constant")

    def each(self, quantity: str) -> Iterator[tuple[str, Index]]:
        """Each text in a column, with the places where it stands."""
        texts, codes = np.unique(self[quantity], return_inverse=True)
        places = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        return zip(texts.tolist(), places, strict=True)

    def holding(self, values: dict[str, Array]) -> "Rows":
        """Other values from the same table, with the same account of it."""
        rows = copy(self)
        rows.values = values
        return rows

    def at(self, places: Index) -> "Rows":
        return self.holding({name: values[places] for name, values in self.values.items()})

    def skip(self, bad: Mask, reason: str | Callable[[int], str]) -> None:
        """Drop rows. A function gives the reason for the row at each place."""
        if not bad.any():
            return
        places = np.flatnonzero(bad).tolist()
        reasons = [reason] * len(places) if isinstance(reason, str) else [reason(place) for place in places]
        numbers = self["row"][bad].tolist()
        if bad.all():
            commonest = Counter(reasons).most_common(1)[0][0]
            row = numbers[reasons.index(commonest)]
            raise InputError(f"{self.source.path}: no row can be used. Row {row}: {commonest}")
        self.skipped += zip(numbers, reasons, strict=True)
        self.values = {name: values[~bad] for name, values in self.values.items()}


def first_given(*columns: Array) -> Array:
    chosen = columns[0]
    for column in columns[1:]:
        chosen = np.where(np.isnan(chosen), column, chosen)
    return chosen


def tubes_of(columns: Any) -> Array:
    """The kind of tube in each row, from the values of `Rows` or from a result."""
    tubes = np.full(len(columns["row"]), "plain")
    for tube, kind in TUBES.items():
        if (first := next(iter(kind.columns.values()), None)) in columns:
            tubes = np.where(np.isnan(np.asarray(columns[first])), tubes, tube)
    return tubes


def account(*tables: Rows) -> dict[str, Any]:
    """The attributes of a result that say what became of each column and row."""
    return {
        "tables": [rows.source.describe() for rows in tables],
        "columns": [{"file": rows.source.name, **asdict(reading)} for rows in tables for reading in rows.readings],
        "skipped": [
            {"row": row, "reason": reason, "file": name}
            for rows, name in ((rows, rows.source.name) for rows in tables)
            for row, reason in sorted(rows.skipped)
        ],
    }


def spans(numbers: list[int], most: int = 12) -> str:
    """Rising row numbers in short, as "2–5, 9"."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) != 1)[:most] + 1)
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most])
    return listed + (f" and {len(runs[most])} more" if len(runs) > most else "")
