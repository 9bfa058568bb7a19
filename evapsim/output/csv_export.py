"""Results as a table, in SI with the unit in each header."""

import csv
from pathlib import Path
from typing import Any

import xarray as xr

from evapsim.arrays import Array
from evapsim.files import replacing
from evapsim.output.columns import Column, columns_along, row_dims, stretches
from evapsim.version import __version__


def last_column(kind: str) -> str:
    """It says where the table came from, and lets a rerun tell it from any other file."""
    return f"evapsim_{kind}_version"


def write_csv(result: xr.Dataset, path: Path) -> None:
    """A row for each node, design, model or point."""
    dims = row_dims(result)
    if dims[-1:] in (("z",), ("z_fraction",)):
        dims = ("tube", *dims)
    elif not dims:
        result, dims = result.expand_dims("state"), ("state",)
    columns = list(columns_along(result, dims))
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*map(_header, columns), last_column(result.attrs["kind"])])
        for stretch in stretches(result, dims, columns):
            writer.writerows((*row, __version__) for row in zip(*map(_cells, stretch), strict=True))


def as_text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def _header(column: Column) -> str:
    name = f"{column.values.name}_{column.label}" if column.label else str(column.values.name)
    units = column.values.attrs.get("units", "1")
    return as_text(name if units == "1" else f"{name} [{units}]")


def _cells(values: Array) -> list[Any]:
    if values.dtype.kind == "f":
        return [f"{value:.10g}" if value == value else "" for value in values.tolist()]
    return [as_text(str(value)) for value in values] if values.dtype.kind in "UO" else values.tolist()
