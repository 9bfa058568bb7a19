"""The Pareto front of an optimisation, the designs along it, and the optimum."""

import math

import xarray as xr
from matplotlib.figure import SubFigure

from evapsim.case.keys import variable_name
from evapsim.output.plots import style
from evapsim.studies.common.provenance import document

_MOST_KEYS = 3
# The last may also be the name of a key that was varied.
_GAINS = ("mean_htc", "duty", "outlet_saturation_temperature")


def front_height(result: xr.Dataset) -> float:
    """In inches; zero for a result without a front."""
    if "pareto" not in result.dims:
        return 0
    return 0.25 + 1.35 * math.ceil((1 + len(_keys(result))) / 2) if style.is_paper() else 2.6


def _keys(result: xr.Dataset) -> list[str]:
    return [variable_name(key) for key in document(result, "options")["bounds"]][:_MOST_KEYS]


def draw_front(part: SubFigure, result: xr.Dataset) -> None:
    gain = next(name for name in _GAINS if f"pareto_{name}" in result)
    best = result.isel(tube=0)
    panels = {gain: best[gain]} | {key: result[f"optimum_{key}"] for key in _keys(result)}
    drop = result["pareto_pressure_drop"]
    all_axes = style.panel_grid(part, len(panels), 2 if style.is_paper() else len(panels))
    for axes, (name, optimum) in zip(all_axes, panels.items(), strict=True):
        front = result[f"pareto_{name}"]
        along = style.in_shown_units(drop), style.in_shown_units(front)
        axes.plot(*along, ".-" if name == gain else ".", color=style.BLUE, label="Pareto front", gid=f"pareto_{name}")
        at = style.in_shown_units(best["pressure_drop"], drop), style.in_shown_units(optimum, front)
        axes.plot(
            *at,
            "*",
            color=style.ORANGE,
            mec=style.INK,
            markersize=14,
            label="optimum, drawn below",
            gid=f"optimum_{name}",
        )
        style.dress(axes, style.axis_label(drop, "pressure drop"), style.axis_label(front))
    style.legend_below(part, all_axes[0].lines)
