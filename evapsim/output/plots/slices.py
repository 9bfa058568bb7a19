"""Cut a grid down to what one figure can show, and place its values and their cells on the figure's axes.

A slice has few axes, sorted, and no finer than the eye can see.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from evapsim.arrays import Array, Mask
from evapsim.case.keys import quantity_of, read_number, variable_name
from evapsim.errors import InputError, suggest
from evapsim.output.columns import axis_dims
from evapsim.output.display import cells, shown
from evapsim.output.plots import style
from evapsim.output.reading import is_extrapolated
from evapsim.studies.common.provenance import document

# By the number of axes drawn.
_MOST_VALUES = {1: 2000, 2: 300}

_MOST_NAMES = 20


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


@dataclass(frozen=True)
class Scale:
    label: str
    centres: Array
    edges: Array
    names: list[str]
    """Empty for an axis of numbers, along which a line may be drawn."""
    is_log: bool = False

    @classmethod
    def of(cls, axis: xr.DataArray) -> "Scale":
        label = style.axis_label(axis, _name(axis))
        if is_names(axis) or axis.size == 1:
            names = [style.literal(name, 24) for name in cells(axis)]
            return cls(label, np.arange(axis.size), np.arange(axis.size + 1) - 0.5, names)
        centres = style.in_shown_units(axis)
        # Evenly spaced values stay on a linear axis, however wide their span.
        is_log = style.suits_log(axis, centres) and np.diff(centres).max() > 5 * np.diff(centres).min()
        along = np.log(centres) if is_log else centres
        between = (along[1:] + along[:-1]) / 2
        # The outer cells end just past their values, since nothing is known beyond the sweep.
        margin = 0.015 * (along[-1] - along[0])
        edges = np.concatenate([[along[0] - margin], between, [along[-1] + margin]])
        return cls(label, centres, np.exp(edges) if is_log else edges, [], is_log)

    def apply(self, axes: Axes, which: Literal["x", "y"], most_ticks: int = 7) -> None:
        axis = axes.xaxis if which == "x" else axes.yaxis
        if self.is_log:
            axes.set(**{f"{which}scale": "log"})
        axes.set(**{f"{which}lim": (self.edges[0], self.edges[-1])})
        if self.is_log:
            style.log_ticks(axis, most_ticks)
        elif self.names:
            step = math.ceil(len(self.names) / _MOST_NAMES)
            is_crowded = which == "x" and len(self.names) * max(map(len, self.names)) > 5 * most_ticks
            slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
            axis.set_ticks(self.centres[::step], self.names[::step], **slant)  # type: ignore[arg-type]
        else:
            axes.locator_params(which, nbins=most_ticks, steps=[1, 2, 5, 10] if most_ticks > 4 else [1, 2, 4, 5, 10])


def _name(axis: xr.DataArray) -> str:
    """Its table is named only where that says which length, pressure or temperature it is."""
    table, short = axis.attrs["key"].split(".")[0], shown(axis).short
    if table == "models" and axis.dtype.kind in "UO":
        return f"{short} model"
    return short if table in ("models", "heating") else shown(axis).label
