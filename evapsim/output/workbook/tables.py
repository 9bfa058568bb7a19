"""Variables as rows of cells: numbers in their shown units, unrounded, with a format that gives the screen's digits."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Array
from evapsim.catalogue import GAINS, gain_in
from evapsim.everyday_units import Shown
from evapsim.gains import gain_of
from evapsim.output.columns import Column, flat_values, stretches
from evapsim.output.display import heading, shown
from evapsim.output.summary.design import published_pairs
from evapsim.output.workbook.xlsx import Header, Number, Prose, Row

_MOST_DECIMALS = 7


def in_full(values: xr.DataArray) -> str:
    """Its meaning and its unit."""
    return heading(values, shown(values).label or str(values.name))


def converted(numbers: Any, how: Shown) -> Array:
    scaled = (np.asarray(numbers, float) - how.offset) / how.scale
    # Taking off the offset leaves binary noise, which would make 7 °C into 6.99999999999994.
    return scaled.round(11) if how.offset else scaled


def number_format(values: xr.DataArray) -> str:
    """One for a whole variable, so that its decimal points line up."""
    if values.dtype.kind != "f":
        return "0"
    how = shown(values)
    if (decimals := how.decimals) is None:
        sizes = np.abs(converted(values, how))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        decimals = max(how.digits - 1 - math.floor(math.log10(np.median(sizes))), 0) if sizes.size else 0
    if decimals > _MOST_DECIMALS:
        return "0.000E+00"
    digits = f"0.{'0' * decimals}" if decimals else "0"
    return f"+{digits};-{digits};{digits}" if how.is_signed else digits


def cells_of(variable: xr.DataArray) -> list[Any]:
    return _cells(flat_values(variable), shown(variable), number_format(variable))


def _cells(values: Array, how: Shown, digits: str) -> list[Any]:
    if values.dtype.kind not in "fiu":
        return values.tolist()
    return [Number(value, digits) for value in converted(values, how).tolist()]


def header_of(column: Column) -> str:
    return f"{in_full(column.values)}\n{column.label}".strip()


def table_rows(result: xr.Dataset, dims: tuple[str, ...], columns: Sequence[Column]) -> Iterator[Row]:
    """A header, and a row for each place along `dims`."""
    yield Header([header_of(column) for column in columns])
    looks = [(shown(column.values), number_format(column.values)) for column in columns]
    for stretch in stretches(result, dims, columns):
        yield from zip(*(_cells(values, *look) for values, look in zip(stretch, looks, strict=True)), strict=True)


def tube_rows(design: xr.Dataset, names: Sequence[str]) -> Iterator[Row]:
    """Of one design: a row for each total or gain, and a column for each tube, end of the band and published model."""
    tubes = design["tube"].values.tolist()
    banded = [tube for tube in tubes if gain_of(tube, "overall_pf1_band") in design]
    ends = [f"{end} {tube}" for tube in banded for end in design["band"].values]
    published = [f"tape by {pair}" for pair in published_pairs(design)]
    yield Header(["quantity", *(f"{tube} tube" for tube in tubes), *ends, *published])
    for name in names:
        if name in GAINS:
            own = [design.get(gain_of(tube, name)) for tube in tubes]
            label = heading(next(each for each in own if each is not None), GAINS[name].meaning)
            row = [None if each is None else cells_of(each)[0] for each in own]
        else:
            label, row = in_full(design[name]), cells_of(design[name])
        # The charge's band is of another kind, and has a row of its own.
        twins = {gain_of(tube, f"{name}_band"): 2 for tube in banded} | {f"published_{name}": len(published)}
        for twin, count in twins.items():
            row += cells_of(design[twin]) if twin in design and twin != "charge_band" else [None] * count
        yield [label, *row]


def label_width(rows: Sequence[Row]) -> int:
    """Of a first column in which no unit is cut off."""
    labels = [row[0] for row in rows if row and not isinstance(row, Header | Prose)]
    return max([40, *(len(str(label)) + 2 for label in labels)])


def totals_and_gains(design: xr.Dataset) -> list[str]:
    """The names that `tube_rows` can show."""
    totals = [str(name) for name, values in design.items() if values.dims == ("tube",)]
    gains = [gain_in(str(name)) for name, values in design.items() if not values.dims]
    return [*totals, *filter(None, dict.fromkeys(gains))]
