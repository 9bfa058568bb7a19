"""Where the values of a swept key lie on a figure's axis, and the cell around each."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from evapsim.arrays import Array
from evapsim.output.display import cells, shown
from evapsim.output.plots import style
from evapsim.output.plots.slices import is_names

_MOST_NAMES = 20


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
