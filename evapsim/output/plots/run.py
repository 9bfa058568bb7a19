"""The figure of one design: its answer, and its profiles along the tube."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.gains import FACTORS, SAME_COMPRESSOR, SAME_SUCTION
from evapsim.output.plots import style
from evapsim.output.plots.answer import answer_height, draw_answer, draw_front, front_height
from evapsim.output.plots.balance import balance_height, draw_balance
from evapsim.output.plots.stretches import (
    PAPER_REGIME_COLOURS,
    REGIME_COLOURS,
    TubeStretches,
    distance_label,
    shown_distance,
    stretches_by_tube,
)
from evapsim.output.reading import medium_of, restated
from evapsim.output.summary.lines import models_line
from evapsim.studies.common.provenance import document

# Two to a row.
_PANELS = (
    *("htc", "pressure", "pf1", "pf2", "temperature", "wall_temperature"),
    *("quality", "ns", "heat_flux", "friction_gradient"),
)
_TITLES = {
    "pf1": "local PF1: h over plain at equal flow and quality",
    "pf2": "local PF2: friction over plain at equal flow and quality",
    "ns": "local PF3 (pays above 1) and Ns (pays below 1)",
}
_PAPER_TITLES = {
    "htc": "h",
    "pf1": "local PF1",
    "pf2": "local PF2",
    "ns": "local PF3 and Ns",
    "wall_temperature": "inner wall",
    "friction_gradient": "friction",
}
_CRITERIA = {"pf3_cube_root": (style.INK, "-"), "pf3": (style.PURPLE, "--"), "ns": (style.GREEN, ":")}
_PUBLISHED = {"pf1": "heat_transfer", "pf2": "pressure_drop"}
_DASHES = ("--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)))
# In inches, with the titles.
_ROW_HEIGHTS = (1.7, 1.6, 1.4, 1.3, 1.1)
_PAPER_ROW_HEIGHTS = (1.15, 1.25, 1.15, 1.25, 0.95)
# A page has room for no more below a Pareto front.
_PANELS_BELOW_A_FRONT = 4
# In K.
_HIDDEN_PEAK = 1.0


def figures(result: xr.Dataset) -> dict[str, Figure]:
    panels = _panels(result)
    # The front is an optimisation's answer, so it comes before the profiles of its optimum.
    heights = {draw_front: front_height(result), draw_answer: answer_height(result)}
    heights[draw_balance] = balance_height(result)
    heights = {draw: height for draw, height in heights.items() if height}
    ratios = [*heights.values(), 1.3 + sum(_row_heights(panels))]
    title = "The Pareto front and the optimum along the tube" if draw_front in heights else "Along the tube"
    figure, body = style.new_figure(result, title, sum(ratios), _remark(result))
    *parts, last = body.subfigures(len(ratios), height_ratios=ratios, squeeze=False)[:, 0]
    for draw, part in zip(heights, parts, strict=True):
        draw(part, result)
    _draw_profiles(last, result, panels)
    return {title: figure}


def _panels(result: xr.Dataset) -> list[str]:
    if not np.isfinite(result["pressure"]).any():
        # A rating that has no solution has no profiles either.
        return []
    panels = [name for name in _PANELS if name in result and (name != "heat_flux" or _varies(result[name]))]
    if style.is_paper() and "pareto" in result.dims:
        return panels[:_PANELS_BELOW_A_FRONT]
    return panels[: len(panels) // 2 * 2]


def _row_heights(panels: list[str]) -> tuple[float, ...]:
    return (_PAPER_ROW_HEIGHTS if style.is_paper() else _ROW_HEIGHTS)[: len(panels) // 2]


def _regime_colours() -> dict[str, str]:
    return PAPER_REGIME_COLOURS if style.is_paper() else REGIME_COLOURS


def _title(result: xr.Dataset, name: str) -> str:
    if name == "temperature" and "heating_temperature" in result:
        return style.axis_label(result[name], f"{medium_of(result)} (upper) and refrigerant")
    return style.axis_label(result[name], (_PAPER_TITLES if style.is_paper() else _TITLES).get(name))


def _remark(result: xr.Dataset) -> str:
    remark = models_line(result)
    if "published" in result.dims:
        remark += " The published models in range are shown too, each against its own plain tube."
    if restated(result) == SAME_SUCTION:
        remark += " Except where a panel says equal suction, the tubes have the same inlet pressure."
    if restated(result) == SAME_COMPRESSOR:
        remark += " Except where a panel names the compressor, the tubes have the same suction."
    return remark


def _varies(values: xr.DataArray) -> bool:
    finite = values.values[np.isfinite(values.values)]
    return bool(finite.size and np.ptp(finite) > 1e-6 * np.abs(finite).max())


def _draw_profiles(part: SubFigure, result: xr.Dataset, panels: list[str]) -> None:
    tubes = stretches_by_tube(result, shown_distance(result))
    heights = [*_row_heights(panels), 0.2 * len(tubes)]
    grid = part.subplots(len(heights), 2, sharex=True, height_ratios=heights, squeeze=False)
    for axes, name in zip(grid[:-1].flat, panels, strict=True):
        axes.set_label(name)
        _shade(axes, tubes)
        (_draw_factor if name in FACTORS else _draw_quantity)(axes, result, tubes, name)
        style.dress(axes, title=_title(result, name))
        if style.suits_log(
            result[name], np.concatenate([line.get_ydata() for line in axes.lines if line.get_gid()]), 100
        ):
            axes.set_yscale("log")
            style.log_ticks(axes.yaxis, most=5)
        else:
            axes.locator_params("y", nbins=4 if style.is_paper() else 6, steps=[1, 2, 5, 10])
            if name in ("htc", "heat_flux", "friction_gradient", "pf2", "ns"):
                axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        if name in FACTORS:
            style.legend_within(
                axes, [line for line in axes.lines if line.get_gid() and line.get_label() != "tape tube"]
            )
    for strip in grid[-1]:
        _draw_strip(strip, tubes)
        strip.set_xlabel(distance_label(result))
    grid[-1, 0].set(label="tubes", xlim=(0, _shown_length(tubes)))
    style.legend_below(part, _key(tubes, "htc_band" in result and bool(panels)))


def _shown_length(tubes: list[TubeStretches]) -> float:
    """Tubes that fail early are not squeezed against the inlet."""
    return max(min(1.25 * tube.failure, tube.length) if tube.failure else tube.length for tube in tubes)


def _draw_strip(axes: Axes, tubes: list[TubeStretches]) -> None:
    """A bar for each tube. Only here is a run hatched, so that its curves stay clear."""
    for place, tube in enumerate(tubes):
        for name, (start, end) in tube.regimes:
            axes.barh(place, end - start, 0.8, start, color=_regime_colours()[name], label=name)
        for start, end in tube.out_of_range:
            axes.barh(place, end - start, 0.8, start, label="out of range", **style.OUT_OF_RANGE)
        if tube.failure is not None:
            axes.barh(place, tube.length - tube.failure, 0.8, tube.failure, label="not reached", **style.FAILED)
        if tube.tape:
            axes.plot(tube.tape, [place, place], color=style.INK, linewidth=2, solid_capstyle="butt")
    axes.set_yticks(range(len(tubes)), [tube.tube for tube in tubes])
    axes.set_ylim(len(tubes) - 0.5, -0.5)
    style.dress_ticks(axes)
    axes.tick_params(length=0)
    axes.locator_params("x", nbins=4 if style.is_paper() else 8, steps=[1, 2, 5, 10])
    axes.spines[:].set_visible(False)


def _shade(axes: Axes, tubes: list[TubeStretches]) -> None:
    """Where the first tube is not boiling, and where any tube fails."""
    for name, stretch in tubes[0].regimes:
        if name != "boiling":
            axes.axvspan(*stretch, color=_regime_colours()[name], alpha=0.22, linewidth=0, zorder=0)
    for tube in tubes:
        if tube.failure is not None:
            axes.axvline(tube.failure, color=style.tube_colour(tube.tube), linewidth=1, linestyle=(0, (1, 1)))


def _draw_quantity(axes: Axes, result: xr.Dataset, tubes: list[TubeStretches], name: str) -> None:
    has_medium = name == "temperature" and "heating_temperature" in result
    for variable in (name, "heating_temperature") if has_medium else (name,):
        for tube, values in zip(tubes, style.in_shown_units(result[variable]), strict=True):
            look = style.tube_line(tube.tube)
            if np.isfinite(values).sum() == 1:
                # A tube that fails in its first cell has only its inlet to show.
                look |= {"marker": "o", "clip_on": False, "in_layout": False}
            axes.plot(tube.z, values, gid=f"{variable}-{tube.tube}", **look)
    style.shade_band(axes, tubes[0].z, result, name)
    for tube in tubes if name == "wall_temperature" else ():
        _mark_peak(axes, result.sel(tube=tube.tube), tube, shown_distance(result).scale)


def _mark_peak(axes: Axes, own: xr.Dataset, tube: TubeStretches, metres_per_unit: float) -> None:
    """A sharp peak lies between the nodes, and so above the curve. Files before release 0.4 do not say where."""
    if not own["max_wall_temperature"] > own["wall_temperature"].max() + _HIDDEN_PEAK:
        return
    at_a_node = tube.z[np.nanargmax(own["wall_temperature"].values)]
    place = own["wall_peak_position"].item() / metres_per_unit if "wall_peak_position" in own else at_a_node
    peak, colour = style.in_shown_units(own["max_wall_temperature"]).item(), style.tube_colour(tube.tube)
    axes.plot([place], [peak], "^", color=colour, markersize=5, gid=f"max_wall_temperature-{tube.tube}")
    axes.annotate("peak", (place, peak), (-6, 0), textcoords="offset points", ha="right", va="center", color=colour)


def _draw_factor(axes: Axes, result: xr.Dataset, tubes: list[TubeStretches], name: str) -> None:
    axes.axhline(1, color=style.RED, linewidth=0.8)
    axes.update_datalim([(0, 1.2)], updatex=False)
    lines: list[tuple[str, xr.DataArray, dict[str, Any]]] = [(name, result[name], style.tube_line("tape"))]
    if name == "ns":
        lines = [
            (each, result[each], {"color": ink, "linestyle": dashes, "label": FACTORS[each].label})
            for each, (ink, dashes) in _CRITERIA.items()
        ]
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


def _key(tubes: list[TubeStretches], has_band: bool) -> list[Artist]:
    present = {name for tube in tubes for name, _ in tube.regimes}
    key: list[Artist] = [Line2D([], [], **style.tube_line(tube.tube)) for tube in tubes]
    if has_band:
        key.append(Patch(**style.BAND))
    key += [Patch(color=colour, label=name) for name, colour in _regime_colours().items() if name in present]
    if tubes[0].tape:
        key.append(Line2D([], [], color=style.INK, linewidth=2, label="extent of the tape"))
    if any(tube.out_of_range for tube in tubes):
        key.append(Patch(label="out of range", **style.OUT_OF_RANGE))
    if ends := [f"{tube.tube} tube {tube.fate}" for tube in tubes if tube.fate]:
        key.append(Patch(label="\n".join(ends), **style.FAILED))
    return key
