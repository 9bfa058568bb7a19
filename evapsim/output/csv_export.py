"""Results as a table, in SI with the unit in each header."""

import csv
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from evapsim import __version__
from evapsim.arrays import Array
from evapsim.case.keys import variable_name
from evapsim.files import replacing
from evapsim.output.display import flag_names
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

_ROWS_AT_ONCE = 20_000


def last_column(kind: str) -> str:
    """It says where the table came from, and lets a rerun tell it from any other file."""
    return f"evapsim_{kind}_version"


def row_dims(result: "xr.Dataset") -> tuple[str, ...]:
    """The dimensions that make the rows."""
    kind = result.attrs["kind"]
    if kind in ("sweep", "point"):
        return tuple(variable_name(key) for key in document(result, "axes"))
    by_kind = {
        "run": ("tube", "z"),
        "size": ("tube", "z_fraction"),
        "comparison": ("pair",),
        "optimization": ("pareto",),
        "bank": ("model",),
    }
    return by_kind.get(kind, ("point",) if "point" in result.dims else ("run",))


def row_count(result: "xr.Dataset") -> int:
    return math.prod(result.sizes[dim] for dim in row_dims(result))


def table_rows(
    result: "xr.Dataset", cells: Callable[[Array], list[Any]] = np.ndarray.tolist
) -> Iterator[Sequence[Any]]:
    """The header, then a row for each node, design, model or point. `cells` turns a stretch of a column into cells.

    A variable with one more dimension gets a column for each label.
    """
    if not (dims := row_dims(result)):
        result, dims = result.expand_dims("state"), ("state",)
    shape = tuple(result.sizes[dim] for dim in dims)
    columns = dict(_columns(result, dims))
    yield cells(np.array([*columns, last_column(result.attrs["kind"])]))
    for start in range(0, math.prod(shape), _ROWS_AT_ONCE):
        rows = np.arange(start, min(start + _ROWS_AT_ONCE, math.prod(shape)))
        index = dict(zip(dims, np.unravel_index(rows, shape), strict=True))
        stretches = [cells(_values(column, index)) for column in columns.values()]
        yield from zip(*stretches, [__version__] * len(rows), strict=True)


def write_csv(result: "xr.Dataset", path: Path) -> None:
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(table_rows(result, _csv_cells))


def as_text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def _columns(result: "xr.Dataset", dims: tuple[str, ...]) -> Iterator[tuple[str, "xr.Variable"]]:
    names = dict.fromkeys([*(dim for dim in dims if dim in result.variables), *result.coords, *result.data_vars])
    for name in names:
        values = result.variables[name]
        others = [dim for dim in values.dims if dim not in dims]
        belongs = name in dims or dims[-1] in values.dims
        if not belongs or len(others) > 1:
            continue
        units = values.attrs.get("units", "1")
        unit = "" if units == "1" else f" [{units}]"
        if not others:
            yield f"{name}{unit}", values
            continue
        if others[0] in ("band", "published") and "tube" in dims:
            # These are the taped tube's, and would mislead in another tube's rows.
            values = result[name].where(result["tube"] == "tape").variable
        for place, label in enumerate(_labels(result, str(others[0]))):
            yield f"{name}_{label}{unit}", values[{others[0]: place}]


def _labels(result: "xr.Dataset", dim: str) -> list[str]:
    """Empty for a dimension of numbers, which gets no columns."""
    if dim == "published":
        models = (result[f"published_{key}_model"].values for key in ("heat_transfer", "pressure_drop"))
        return ["_".join(pair) for pair in zip(*models, strict=True)]
    return result[dim].values.tolist() if result[dim].dtype.kind in "UO" else []


def _values(column: "xr.Variable", index: dict[str, Any]) -> Array:
    values = column.values[tuple(index[str(dim)] for dim in column.dims)]
    if "flag_masks" in column.attrs:
        masks = list(zip(column.attrs["flag_meanings"].split(), column.attrs["flag_masks"].tolist(), strict=True))
        words = {bits: " ".join(code for code, mask in masks if bits & mask) for bits in set(values.tolist())}
        return np.array([words[bits] for bits in values.tolist()], object)
    if "flag_values" in column.attrs:
        names = flag_names(column.attrs)
        return np.array([names.get(code, "") for code in values.tolist()], object)
    return values


def _csv_cells(values: Array) -> list[Any]:
    if values.dtype.kind == "f":
        return [f"{value:.10g}" if value == value else "" for value in values.tolist()]
    return [as_text(str(value)) for value in values] if values.dtype.kind in "UO" else values.tolist()
