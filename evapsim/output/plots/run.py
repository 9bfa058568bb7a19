"""The figure of one design: its answer, and its profiles along the tube."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.catalogue import FACTORS
from evapsim.output.plots import style
from evapsim.output.plots.answer import answer_height, draw_answer
from evapsim.output.plots.pareto import draw_front
from evapsim.output.plots.stretches import REGIME_COLOURS, Layout, distance_label, layouts
from evapsim.output.reading import has_one_inlet_pressure, leading_gains
from evapsim.output.summary.lines import models_line
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

# Two to a row.
_PANELS = ("htc", "pressure", "pf1", "pf2", "temperature", "quality", "ns", "heat_flux", "friction_gradient")
_TITLES = {
    "pf1": "local PF1: h, tape over plain at equal flow and quality",
    "pf2": "local PF2: friction, tape over plain at equal flow and quality",
    "ns": "local PF3 (pays above 1) and Ns (pays below 1)",
}
_TEMPERATURES = {
    "temperature": ("refrigerant", "-"),
    "wall_temperature": ("inner wall", "--"),
    "heating_temperature": ("heating medium", ":"),
}
_CRITERIA = {"pf3_cube_root": style.INK, "pf3": style.PURPLE, "ns": style.ORANGE}
_PUBLISHED = {"pf1": "heat_transfer", "pf2": "pressure_drop"}
_DASHES = ("--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)))
_ROW_HEIGHTS = (1.9, 1.9, 1.5, 1.3)


def figures(result: "xr.Dataset") -> dict[str, Figure]:
    panels = [name for name in _PANELS if name in result and (name != "heat_flux" or _varies(result[name]))]
    # A rating that has no solution has no profiles either.
    panels = panels[: len(panels) // 2 * 2] if np.isfinite(result["pressure"]).any() else []
    # The front is an optimisation's answer, so it comes before the profiles of its optimum.
    heights = {draw_front: 2.6 if "pareto" in result.dims else 0, draw_answer: answer_height(result)}
    heights = {draw: height for draw, height in heights.items() if height}
    ratios = [*heights.values(), 1.3 + sum(_ROW_HEIGHTS[: len(panels) // 2])]
    title = "The Pareto front and the optimum along the tube" if draw_front in heights else "Along the tube"
    figure, body = style.new_figure(result, title, sum(ratios), _remark(result))
    *parts, last = body.subfigures(len(ratios), height_ratios=ratios, squeeze=False)[:, 0]
    for draw, part in zip(heights, parts, strict=True):
        draw(part, result)
    _draw_profiles(last, result, panels)
    return {title: figure}


def _remark(result: "xr.Dataset") -> str:
    remark = models_line(result)
    if "published" in result.dims:
        remark += " The published models in range are shown too, each against its own plain tube."
    is_restated = any(name.endswith("at_equal_outlet") for name in leading_gains(result))
    if is_restated and has_one_inlet_pressure(result):
        remark += " Except where a panel says equal suction, the tubes have the same inlet pressure."
    return remark


def _varies(values: "xr.DataArray") -> bool:
    finite = values.values[np.isfinite(values.values)]
    return bool(finite.size and np.ptp(finite) > 1e-6 * np.abs(finite).max())


def _draw_profiles(part: SubFigure, result: "xr.Dataset", panels: list[str]) -> None:
    tubes = layouts(result)
    heights = [*_ROW_HEIGHTS[: len(panels) // 2], 0.2 * len(tubes)]
    grid = part.subplots(len(heights), 2, sharex=True, height_ratios=heights, squeeze=False)
    for axes, name in zip(grid[:-1].flat, panels, strict=True):
        axes.set_label(name)
        _shade(axes, tubes)
        key = (_draw_factor if name in FACTORS else _draw_quantity)(axes, result, tubes, name)
        style.dress(axes, title=style.axis_label(result[name], _TITLES.get(name)))
        if style.suits_log(
            result[name], np.concatenate([line.get_ydata() for line in axes.lines if line.get_gid()]), 100
        ):
            axes.set_yscale("log")
            style.log_ticks(axes.yaxis, most=5)
        else:
            axes.locator_params("y", nbins=6, steps=[1, 2, 5, 10])
            if name in ("htc", "heat_flux", "friction_gradient", "pf2", "ns"):
                axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        style.legend_within(axes, key)
    for strip in grid[-1]:
        _draw_strip(strip, tubes)
        strip.set_xlabel(distance_label(result), size=9)
    grid[-1, 0].set(label="tubes", xlim=(0, _shown_length(tubes)))
    style.legend_below(part, _key(tubes, "htc_band" in result and bool(panels)))


def _shown_length(tubes: list[Layout]) -> float:
    """Tubes that fail early are not squeezed against the inlet."""
    return max(min(1.25 * tube.failure, tube.length) if tube.failure else tube.length for tube in tubes)


def _draw_strip(axes: Axes, tubes: list[Layout]) -> None:
    """A bar for each tube. Only here is a run hatched, so that its curves stay clear."""
    for place, tube in enumerate(tubes):
        for name, (start, end) in tube.regimes:
            axes.barh(place, end - start, 0.8, start, color=REGIME_COLOURS[name], label=name)
        for start, end in tube.out_of_range:
            axes.barh(place, end - start, 0.8, start, label="out of range", **style.OUT_OF_RANGE)
        if tube.failure is not None:
            axes.barh(place, tube.length - tube.failure, 0.8, tube.failure, label="not reached", **style.FAILED)
        if tube.tape:
            axes.plot(tube.tape, [place, place], color=style.INK, linewidth=2, solid_capstyle="butt")
    axes.set_yticks(range(len(tubes)), [tube.tube for tube in tubes])
    axes.set_ylim(len(tubes) - 0.5, -0.5)
    axes.tick_params(length=0, labelsize=style.SMALL)
    axes.spines[:].set_visible(False)


def _shade(axes: Axes, tubes: list[Layout]) -> None:
    """Where the first tube is not boiling, and where any tube fails."""
    for name, stretch in tubes[0].regimes:
        if name != "boiling":
            axes.axvspan(*stretch, color=REGIME_COLOURS[name], alpha=0.22, linewidth=0, zorder=0)
    for tube in tubes:
        if tube.failure is not None:
            axes.axvline(tube.failure, color=style.tube_colour(tube.tube), linewidth=1, linestyle=(0, (1, 1)))


def _draw_quantity(axes: Axes, result: "xr.Dataset", tubes: list[Layout], name: str) -> list[Artist]:
    lines = _TEMPERATURES if name == "temperature" else {name: ("", "-")}
    drawn = {variable: line for variable, line in lines.items() if variable in result}
    for variable, (_, dashes) in drawn.items():
        for tube, values in zip(tubes, style.in_shown_units(result[variable]), strict=True):
            look = style.tube_line(tube.tube)
            if np.isfinite(values).sum() == 1:
                # A tube that fails in its first cell has only its inlet to show.
                look |= {"marker": "o", "clip_on": False, "in_layout": False}
            axes.plot(tube.z, values, dashes, gid=f"{variable}-{tube.tube}", **look)
        style.shade_band(axes, tubes[0].z, result, variable)
    return [Line2D([], [], color=style.INK, ls=dashes, label=what) for what, dashes in drawn.values() if what]


def _draw_factor(axes: Axes, result: "xr.Dataset", tubes: list[Layout], name: str) -> list[Artist]:
    axes.axhline(1, color=style.RED, linewidth=0.8)
    axes.update_datalim([(0, 1.2)], updatex=False)
    lines: list[tuple[str, xr.DataArray, dict[str, Any]]] = [(name, result[name], style.tube_line("tape"))]
    if name == "ns":
        lines = [(each, result[each], {"color": ink, "label": FACTORS[each].label}) for each, ink in _CRITERIA.items()]
    else:
        style.shade_band(axes, tubes[0].z, result, name)
    if f"published_{name}" in result:
        models = result[f"published_{_PUBLISHED[name]}_model"].values.tolist()
        own = document(result, "case")["models"].get(_PUBLISHED[name])
        for place, model in enumerate(each for each in dict.fromkeys(models) if each != own):
            values = result[f"published_{name}"][models.index(model)]
            look: dict[str, Any] = {"color": style.INK, "linewidth": 1.1, "linestyle": _DASHES[place % len(_DASHES)]}
            lines.append((f"{name}-{model}", values, look | {"label": f"by {style.literal(model, 24)}"}))
    for gid, values, look in lines:
        axes.plot(tubes[0].z, style.in_shown_units(values), gid=gid, **look)
    return [line for line in axes.lines if line.get_gid() and line.get_label() != "tape tube"]


def _key(tubes: list[Layout], has_band: bool) -> list[Artist]:
    present = {name for tube in tubes for name, _ in tube.regimes}
    key: list[Artist] = [Line2D([], [], **style.tube_line(tube.tube)) for tube in tubes]
    if has_band:
        key.append(Patch(**style.BAND))
    key += [Patch(color=colour, label=name) for name, colour in REGIME_COLOURS.items() if name in present]
    if tubes[0].tape:
        key.append(Line2D([], [], color=style.INK, linewidth=2, label="extent of the tape"))
    if any(tube.out_of_range for tube in tubes):
        key.append(Patch(label="out of range", **style.OUT_OF_RANGE))
    if ends := [f"{tube.tube} tube {tube.fate}" for tube in tubes if tube.fate]:
        key.append(Patch(label="\n".join(ends), **style.FAILED))
    return key
