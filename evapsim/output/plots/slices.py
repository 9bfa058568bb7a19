"""Cut a grid down to what one figure can show: few axes, sorted, and no finer than the eye can see."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Mask
from evapsim.case.keys import quantity_of, read_number, variable_name
from evapsim.errors import InputError, suggest
from evapsim.output.columns import axis_dims
from evapsim.output.display import cells, shown
from evapsim.output.reading import is_extrapolated
from evapsim.studies.common.provenance import document

# By the number of axes drawn.
_MOST_VALUES = {1: 2000, 2: 300}


@dataclass(frozen=True)
class Slice:
    designs: xr.Dataset
    """The totals of the designs that are drawn."""
    dims: tuple[str, ...]
    remark: str
    """Which part of the sweep this is."""
    has_others: bool
    """Whether the figure had to hold axes of its own choosing."""

    @property
    def failed(self) -> Mask:
        return (self.designs["status"] != 0).any("tube").transpose(*self.dims).values

    @property
    def out_of_range(self) -> Mask:
        return is_extrapolated(self.designs).transpose(*self.dims).values

    @property
    def is_all_outside(self) -> bool:
        return bool(self.out_of_range.any() and (self.out_of_range | self.failed).all())


def is_names(axis: xr.DataArray) -> bool:
    return axis.dtype.kind not in "fiu"


def slice_of(result: xr.Dataset, at: Mapping[str, object]) -> Slice:
    dims = {key: variable_name(key) for key in document(result, "axes")}
    held = held_places(result, at)
    free = [dim for dim in dims.values() if dim not in held and result.sizes[dim] > 1]
    drawn = tuple(sorted(free, key=lambda dim: is_names(result[dim]))[:2]) or tuple(dims.values())[:1]
    others = [dim for dim in dims.values() if dim not in held and dim not in drawn]
    held |= _best_covered(result["overall_in_range"].isel(held), others)

    remarks = [drawn_at(result, held)]
    places: dict[str, Array | int] = dict(held)
    for dim in drawn:
        order = np.arange(result.sizes[dim]) if is_names(result[dim]) else np.argsort(result[dim].values)
        order = np.array([held[dim]]) if dim in held else order
        if len(order) > (most := _MOST_VALUES[len(drawn)]):
            remarks.append(f"{most} of the {len(order):,} values of {result[dim].attrs['key']} are drawn.")
            order = order[spread_over(len(order), most)]
        places[dim] = order
    totals = result.drop_dims(["z", "z_fraction", "row"], errors="ignore")
    return Slice(totals.isel(places), drawn, " ".join(filter(None, remarks)), len(free) > 2)


def held_places(result: xr.Dataset, at: Mapping[str, object]) -> dict[str, int]:
    """By dimension, the place of the swept value that is nearest to the one given for its key."""
    dims = {key: variable_name(key) for key in document(result, "axes")}
    if unknown := [key for key in at if key not in dims]:
        fix = suggest(unknown[0], dims) if dims else "It has none, so leave it out."
        raise InputError(f"at: {unknown[0]} is not an axis of this result. {fix}")
    return {dims[key]: _nearest(result[dims[key]], key, value) for key, value in at.items()}


def drawn_at(result: xr.Dataset, held: Mapping[str, int]) -> str:
    """Empty where no axis is held."""
    fixed = [
        f"{result[dim].attrs['key']} = {with_unit(result[dim][held[dim]])}" for dim in axis_dims(result) if dim in held
    ]
    return f"Drawn at {', '.join(fixed)}." if fixed else ""


def spread_over(count: int, most: int) -> Array:
    """At most so many places, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _nearest(axis: xr.DataArray, key: str, value: object) -> int:
    if quantity_of(key) is None:
        names = [str(name).lower() for name in axis.values]
        if (name := str(value).strip().lower()) not in names:
            raise InputError(f"at: the sweep has no {key} = {value}. {suggest(name, map(str, axis.values))}")
        return names.index(name)
    number, low, high = read_number(key, value), axis.values.min(), axis.values.max()
    if not low - 1e-6 * abs(low) <= number <= high + 1e-6 * abs(high):
        raise InputError(
            f"at: {key} = {value} is outside the sweep. Give {shown(axis).span(low, high)}, with its unit."
        )
    return int(np.abs(axis.values - number).argmin())


def _best_covered(in_range: xr.DataArray, dims: list[str]) -> dict[str, int]:
    """The slice with the most designs in range; of equals, the middle one."""
    if not dims:
        return {}
    counts = in_range.sum([dim for dim in in_range.dims if dim not in dims]).transpose(*dims).values
    best = np.argwhere(counts == counts.max())
    return dict(zip(dims, best[(len(best) - 1) // 2].tolist(), strict=True))


def with_unit(value: xr.DataArray) -> str:
    return f"{cells(value)[0]} {shown(value).unit}".strip()
