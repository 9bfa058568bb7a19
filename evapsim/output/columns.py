"""Lay a result's variables out as the columns of a table, for a CSV file or a sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from evapsim.arrays import Array
from evapsim.case.keys import variable_name
from evapsim.output.display import flag_names
from evapsim.output.views import view_of
from evapsim.studies.common.provenance import document

_ROWS_AT_ONCE = 20_000


class Column(NamedTuple):
    values: xr.DataArray
    label: str = ""
    """Which tube, model or end of the band, where the variable has a column for each."""


def axis_dims(result: xr.Dataset) -> tuple[str, ...]:
    return tuple(variable_name(key) for key in document(result, "axes"))


def row_dims(result: xr.Dataset) -> tuple[str, ...]:
    return tuple(dim for dim in view_of(result).rows if dim in result.dims)[:1] or axis_dims(result)


def columns_along(result: xr.Dataset, dims: tuple[str, ...]) -> Iterator[Column]:
    """With a row for each place along `dims`. A variable with one more dimension gets a column for each label."""
    names = dict.fromkeys([*(dim for dim in dims if dim in result.variables), *result.coords, *result.data_vars])
    for name in names:
        values = result[name]
        others = [str(dim) for dim in values.dims if dim not in dims]
        belongs = name in dims or dims[-1] in values.dims
        if not belongs or len(others) > 1:
            continue
        if not others:
            yield Column(values)
            continue
        if others[0] in ("band", "published") and "tube" in dims:
            # These are the taped tube's, and would mislead in another tube's rows.
            values = values.where(result["tube"] == "tape").assign_attrs(values.attrs).rename(name)
        for place, label in enumerate(_labels(result, others[0])):
            yield Column(values.isel({others[0]: place}), label)


def stretches(result: xr.Dataset, dims: tuple[str, ...], columns: Sequence[Column]) -> Iterator[list[Array]]:
    """The values of all columns, some thousand rows at a time. Flags come as their names."""
    shape = tuple(result.sizes[dim] for dim in dims)
    for start in range(0, math.prod(shape), _ROWS_AT_ONCE):
        rows = np.arange(start, min(start + _ROWS_AT_ONCE, math.prod(shape)))
        index = dict(zip(dims, np.unravel_index(rows, shape), strict=True))
        yield [_named(each.values, each.values.values[_places(each.values, index)]) for each in columns]


def flat_values(values: xr.DataArray) -> Array:
    """All of a small variable. Flags come as their names."""
    return _named(values, np.ravel(values.values))


def _places(values: xr.DataArray, index: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(index[str(dim)] for dim in values.dims)


def _labels(result: xr.Dataset, dim: str) -> list[str]:
    """Empty for a dimension of numbers, which gets no columns."""
    if dim == "published":
        models = (result[f"published_{key}_model"].values for key in ("heat_transfer", "pressure_drop"))
        return ["_".join(pair) for pair in zip(*models, strict=True)]
    return result[dim].values.tolist() if result[dim].dtype.kind in "UO" else []


def _named(variable: xr.DataArray, values: Array) -> Array:
    if "flag_masks" in variable.attrs:
        meanings, masks = variable.attrs["flag_meanings"].split(), np.ravel(variable.attrs["flag_masks"]).tolist()
        codes = list(zip(meanings, masks, strict=True))
        words = {bits: " ".join(code for code, mask in codes if bits & mask) for bits in set(values.tolist())}
        return np.array([words[bits] for bits in values.tolist()], object)
    if "flag_values" in variable.attrs:
        names = flag_names(variable.attrs)
        return np.array([names.get(code, "") for code in values.tolist()], object)
    return values
