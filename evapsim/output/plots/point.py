"""The figure of local states: curves along one axis, or model by model at one state."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.errors import InputError
from evapsim.output.display import shown
from evapsim.output.plots import style
from evapsim.output.plots.curves import QUANTITIES, Curves
from evapsim.output.plots.slices import drawn_at, held_places
from evapsim.studies.local.findings import as_run, models_of, tubes_of
from evapsim.studies.local.states import SIDES

_TITLE = "Heat transfer and friction at local states"


def figures(result: xr.Dataset, at: Mapping[str, object] | None = None) -> dict[str, Figure]:
    held = held_places(result, at or {})
    where = drawn_at(result, held)
    single = {dim: 0 for dim in result["status"].dims if result.sizes[dim] == 1}
    result = result.isel(single | held)
    if result["status"].all():
        raise InputError(f"at: none of these states has values. {where} Hold the axes at other values.")
    return {_TITLE: (_along_an_axis if result["status"].dims else _model_by_model)(result, where)}


def _along_an_axis(result: xr.Dataset, where: str) -> Figure:
    curves = Curves(result)
    remarks = [f"{tube.capitalize()} tube: {_models(as_run(result, tube), tube)}." for tube in tubes_of(result)]
    if result["status"].any():
        remarks.append("A gap is a state without values.")
    figure, body = style.new_figure(result, _TITLE, curves.height, " ".join(remarks), curves.is_wide)
    style.caption(body, f"{where} {curves.left_out}".strip())
    curves.draw(body)
    return figure


def _models(chosen: xr.Dataset, tube: str) -> str:
    own, plain = (
        " and ".join(dict.fromkeys(models_of(chosen, name) for name in names))
        for names in ([side.dim for side in SIDES], [f"{side.quantity}_plain_model" for side in SIDES])
    )
    return own if tube == "plain" else f"{own}, with factors against {plain}"


def _model_by_model(result: xr.Dataset, where: str) -> Figure:
    counts = [result.sizes[side.dim] for side in SIDES]
    if style.is_paper():
        figure, body = style.new_figure(result, _TITLE, 1.6 + 0.125 * sum(counts))
        panels = body.subplots(2, 1, height_ratios=counts)
    else:
        figure, body = style.new_figure(result, _TITLE, 1.1 + 0.22 * max(counts))
        panels = body.subplots(1, 2)
    style.caption(body, where)
    for axes, side in zip(panels, SIDES, strict=True):
        name = side.quantity
        values, tubes = style.in_shown_units(result[name]), result[f"{name}_tube"].values
        for row, (value, tube, covered) in enumerate(
            zip(values, tubes, result[f"{name}_in_range"].values, strict=True)
        ):
            axes.plot(value, row, markerfacecolor=None if covered else "white", **style.tube_dot(tube))
        models = result[side.dim].values.tolist()
        if f"{name}_band" in result:
            ends = style.in_shown_units(result[f"{name}_band"])
            axes.fill_betweenx(models.index("swirl") + np.array([-0.3, 0.3]), *ends, **style.BAND)
        style.dress(axes, shown(result[name]).unit, title=QUANTITIES[name].title)
        axes.set_yticks(range(len(models)), [style.literal(model, 28) for model in models])
        axes.set_ylim(len(models) - 0.5, -0.5)
        if style.spans_decades(values, 12):
            axes.set_xscale("log")
            style.log_ticks(axes.xaxis, most=5)
        else:
            axes.set_xlim(left=0)
    key: list[Artist] = [Line2D([], [], **style.tube_dot(tube)) for tube in tubes_of(result)]
    key.append(
        Line2D([], [], color=style.INK, marker="o", linestyle="none", markerfacecolor="white", label="out of range")
    )
    if "htc_band" in result:
        key.append(Patch(**style.BAND))
    style.legend_below(body, key)
    return figure
