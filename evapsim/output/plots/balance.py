"""The capacity of the compressor and of each tube against the suction temperature, and where they cross."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure, SubFigure

from evapsim.output.display import shown
from evapsim.output.plots import style
from evapsim.studies.common.provenance import document

_TITLE = "Each tube balances the compressor where their curves cross"


def figures(result: xr.Dataset) -> dict[str, Figure]:
    figure, body = style.new_figure(result, _TITLE, 3.2 if style.is_paper() else 4.5)
    draw_balance(body, result)
    return {_TITLE: figure}


def balance_height(result: xr.Dataset) -> float:
    """In inches, as a part of a run's figure; zero where there is nothing to draw, or no room."""
    has_room = not style.is_paper() and "pareto" not in result.dims
    return 2.6 if "balance_curves" in result.attrs and has_room else 0


def draw_balance(part: SubFigure, result: xr.Dataset) -> None:
    curves, axes = document(result, "balance_curves"), part.subplots()
    suction, duty = result["outlet_saturation_temperature"], result["duty"]

    parting = ":\n" if style.is_paper() else ": "
    along = style.in_shown_units(curves["suction_temperature"], suction)
    capacity = style.in_shown_units(curves["compressor"], duty)
    key = axes.plot(along, capacity, color=style.INK, linestyle=":", label="compressor")
    for tube, duties in curves["tubes"].items():
        look = style.tube_line(tube)
        line = [each for each in zip(curves["suction_temperature"], duties, strict=True) if each[1] is not None]
        if point := curves["balance_points"].get(tube):
            line.append(tuple(point))
            look["label"] += f"{parting}{shown(duty).words(point[1])} at {shown(suction).words(point[0])}"
            at = style.in_shown_units(point[0], suction), style.in_shown_units(point[1], duty)
            axes.plot(*at, "o", color=look["color"], mec="white", markersize=8, zorder=3, gid=f"balance-{tube}")
        temperatures, duties = np.reshape(sorted(line), (-1, 2)).T
        curve = style.in_shown_units(temperatures, suction), style.in_shown_units(duties, duty)
        key += axes.plot(*curve, gid=f"capacity-{tube}", **look)
    axes.set_label("balance")
    title = "" if style.is_paper() else _TITLE
    style.dress(axes, style.axis_label(suction, "suction temperature"), style.axis_label(duty), title)
    style.legend_below(part, key)
