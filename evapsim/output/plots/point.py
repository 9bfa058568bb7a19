"""The figure of local states: h, the gradient and their factors along one axis, or model by model at one state."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.arrays import Array, Mask
from evapsim.output.display import cells, shown
from evapsim.output.plots import style
from evapsim.output.plots.scales import Scale
from evapsim.output.plots.slices import is_names
from evapsim.studies.local.findings import as_run, axis_name, models_of, tubes_of
from evapsim.studies.local.states import FRICTION, HEAT, SIDES

if TYPE_CHECKING:
    import xarray as xr

_TITLE = "Heat transfer and friction at local states"
_PANELS = {
    "htc": "heat-transfer coefficient",
    "friction_gradient": "frictional gradient",
    "pf1": "PF1: h over the plain tube's",
    "pf2": "PF2: gradient over the plain tube's",
    "pf3_cube_root": "cube-root PF3: pays above 1",
    "ns": "entropy number Ns: pays below 1",
}
_COLOURS = (style.BLUE, style.PURPLE, style.INK, style.SKY, style.ORANGE, style.GREY)
_EXTRAPOLATED: dict[str, Any] = {"linewidth": 0.8, "alpha": 0.65, "markerfacecolor": "white"}


def figures(result: "xr.Dataset") -> dict[str, Figure]:
    single = [dim for dim in result["status"].dims if result.sizes[dim] == 1]
    result = result.squeeze(single)
    return {_TITLE: _along_an_axis(result) if result["status"].dims else _model_by_model(result)}


def _along_an_axis(result: "xr.Dataset") -> Figure:
    dims = [str(dim) for dim in result["status"].dims]
    along = max(dims, key=lambda dim: (dim == "inlet_quality", not is_names(result[dim]), result.sizes[dim]))
    result = result if is_names(result[along]) else result.sortby(along)
    others = [dim for dim in dims if dim != along]
    every = list(np.ndindex(*(result.sizes[dim] for dim in others)))
    spread = np.linspace(0, len(every) - 1, min(len(every), len(_COLOURS))).round().astype(int)
    places = [dict(zip(others, every[number], strict=True)) for number in spread]
    tubes = {tube: as_run(result, tube) for tube in tubes_of(result)}
    judged = next(iter(tubes))
    names = list(_PANELS)[: 2 if judged == "plain" else None]

    remarks = [f"{tube.capitalize()} tube: {_models(chosen, tube)}." for tube, chosen in tubes.items()]
    if len(places) < len(every):
        remarks.append(f"{len(places)} of the {len(every):,} curves are drawn.")
    if result["status"].any():
        remarks.append("A gap is a state without values.")
    figure, body = style.new_figure(result, _TITLE, 0.9 + 1.15 * len(names), " ".join(remarks))
    panels, scale = body.subplots(len(names) // 2, 2, sharex=True, squeeze=False).ravel(), Scale.of(result[along])
    xlabel = style.axis_label(result[along], axis_name(result[along]))
    marks: dict[str, Any] = {"marker": "o" if scale.names or result.sizes[along] < 12 else "", "ms": 4, "linewidth": 2}
    marks |= {"linestyle": "none"} if scale.names else {}
    key: dict[str, Artist] = {}
    for axes, name in zip(panels, names, strict=True):
        side, drawn = FRICTION if name in (FRICTION.quantity, FRICTION.factor) else HEAT, []
        is_factor = name != side.quantity
        for tube, chosen in tubes.items():
            if tube == "plain" and is_factor:
                axes.axhline(1, color=style.GREY, linewidth=0.8)
                continue
            covered = chosen[f"{side.quantity}_in_range" if name in (side.quantity, side.factor) else "in_range"]
            curves = [style.in_shown_units(chosen[name].isel(place)) for place in places]
            if is_shared := _is_shared(chosen, places):
                curves = [np.fmax.reduce(curves)]
                covered = covered.any(others).broadcast_like(covered)
            for colour, place, curve in zip(_COLOURS, places, curves, strict=False):
                dashes = {"plain": "--", judged: "-"}.get(tube, "-.")
                look: dict[str, Any] = {"linestyle": dashes, "gid": f"{tube} {name}"}
                look["color"] = style.tube_colour(tube) if is_shared else colour
                look |= marks
                _curve(axes, scale, curve, covered.isel(place).values, look)
                if not is_shared:
                    label = _label(chosen.isel(place), others)
                    key.setdefault(label, Line2D([], [], label=label, **look))
                if is_shared or tube != judged:
                    look |= {} if is_shared else {"color": style.GREY}
                    key[tube] = Line2D([], [], label=f"{tube} tube", **look)
            drawn += curves
            if not covered.where(result["status"] == 0, True).all():
                key["out"] = Line2D([], [], color=style.INK, label="out of range", **marks | _EXTRAPOLATED)
        if judged == "tape" and models_of(tubes[judged], side.dim) == "swirl" and not scale.names:
            first = tubes[judged].isel(places[0])
            style.shade_band(axes, scale.centres, first, name)
            label = f"band, poor to good tape ({_label(first, others)})" if others else "band, poor to good tape"
            key["band"] = Patch(**style.BAND)
            key["band"].set_label(label)
        style.dress(axes, xlabel if axes in panels[-2:] else "", shown(result[name]).unit, _PANELS[name])
        scale.apply(axes, "x")
        if is_factor and style.spans_decades(np.append(drawn, 1), 12):
            axes.set_yscale("log")
            style.log_ticks(axes.yaxis)
        elif not is_factor:
            axes.set_ylim(bottom=0)
    style.legend_below(body, [key[label] for label in sorted(key, key=lambda label: label in ("out", "band"))])
    return figure


def _is_shared(chosen: "xr.Dataset", places: list[dict[str, int]]) -> bool:
    """Whether a tube has one curve for all, as the plain tube has for all twist ratios."""
    curves = np.array([[chosen[side.quantity].isel(place) for side in SIDES] for place in places])
    return not (np.fmax.reduce(curves) > np.fmin.reduce(curves) * (1 + 1e-9)).any()


def _curve(axes: Axes, scale: Scale, values: Array, covered: Mask, look: dict[str, Any]) -> None:
    near_outside = np.convolve(~covered, [1, 1, 1])[1:-1] > 0
    axes.plot(scale.centres, np.where(near_outside, values, np.nan), **look | _EXTRAPOLATED)
    axes.plot(scale.centres, np.where(covered, values, np.nan), **look)


def _models(chosen: "xr.Dataset", tube: str) -> str:
    own, plain = (
        " and ".join(dict.fromkeys(models_of(chosen, name) for name in names))
        for names in ([side.dim for side in SIDES], [f"{side.quantity}_plain_model" for side in SIDES])
    )
    return own if tube == "plain" else f"{own}, with factors against {plain}"


def _label(curve: "xr.Dataset", dims: list[str]) -> str:
    axes = [curve[dim] for dim in dims]
    parts = (f"{axis_name(axis)} {cells(axis)[0]} {shown(axis).unit}".strip() for axis in axes)
    return style.literal(", ".join(parts))


def _model_by_model(result: "xr.Dataset") -> Figure:
    count = max(result.sizes[side.dim] for side in SIDES)
    figure, body = style.new_figure(result, _TITLE, 1.1 + 0.22 * count)
    for axes, side in zip(body.subplots(1, 2), SIDES, strict=True):
        name = side.quantity
        values, tubes = style.in_shown_units(result[name]), result[f"{name}_tube"].values
        for row, (value, tube, covered) in enumerate(
            zip(values, tubes, result[f"{name}_in_range"].values, strict=True)
        ):
            axes.plot(value, row, "o", color=style.tube_colour(tube), markerfacecolor=None if covered else "white")
        models = result[side.dim].values.tolist()
        if f"{name}_band" in result:
            ends = style.in_shown_units(result[f"{name}_band"])
            axes.fill_betweenx(models.index("swirl") + np.array([-0.3, 0.3]), *ends, **style.BAND)
        style.dress(axes, shown(result[name]).unit, title=_PANELS[name])
        axes.set_yticks(range(len(models)), [style.literal(model, 28) for model in models])
        axes.set_ylim(len(models) - 0.5, -0.5)
        if style.spans_decades(values, 12):
            axes.set_xscale("log")
            style.log_ticks(axes.xaxis, most=5)
        else:
            axes.set_xlim(left=0)
    dot: dict[str, Any] = {"marker": "o", "linestyle": "none"}
    key: list[Artist] = [
        Line2D([], [], color=style.tube_colour(tube), label=f"{tube} tube", **dot) for tube in tubes_of(result)
    ]
    key.append(Line2D([], [], color=style.INK, markerfacecolor="white", label="out of range", **dot))
    if "htc_band" in result:
        key.append(Patch(**style.BAND))
    style.legend_below(body, key)
    return figure
