"""The plain tube's path on the flow-pattern map, and its pattern along the tube."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from evapsim.arrays import Array, number
from evapsim.case.reading import read_case
from evapsim.correlations.flow import Flow, Parameters, Passage
from evapsim.correlations.plain.pattern_map import FlowPattern, pattern_curves
from evapsim.errors import InputError
from evapsim.output.plots import style
from evapsim.output.plots.stretches import REGIME_COLOURS, distance_label, shown_distance, stretches_by_tube
from evapsim.solver.physics import fluid_of
from evapsim.studies.common.provenance import document

_TITLE = "Flow patterns of the plain tube"
_COLOURS = {
    FlowPattern.STRATIFIED: "#C9B79C",
    FlowPattern.STRATIFIED_WAVY: "#EFE6C8",
    FlowPattern.SLUG_STRATIFIED_WAVY: "#D9D4EE",
    FlowPattern.SLUG: "#AEB9E6",
    FlowPattern.INTERMITTENT: "#CDE6F5",
    FlowPattern.ANNULAR: "#B5DEC9",
    FlowPattern.STEEP: "#EDEDED",
    **{FlowPattern[name.upper()]: colour for name, colour in REGIME_COLOURS.items() if name != "boiling"},
}
# In grey the colours look alike. The map names its regions, and the bar below it is hatched.
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "||||", "----", "++++", "oo", "**")


def figures(result: xr.Dataset) -> dict[str, Figure]:
    plain = result.sel(tube="plain")
    (tube,) = (each for each in stretches_by_tube(result, shown_distance(result)) if each.tube == "plain")
    patterns = [(FlowPattern(code), stretch) for code, stretch in tube.patterns]
    remark = "These are the patterns of the plain tube: an insert changes them, and none is mapped. "
    try:
        if plain["status"]:
            raise InputError("The plain tube failed, so it has no map.")
        state, curves = _map_of(plain)
        remark += (
            "The map is Wojtan, Ursenbacher and Thome's, made for halocarbons in tubes of 8 to 14 mm. "
            f"It is drawn at {_described(state)}; the bar follows the local states."
        )
    except InputError as reason:
        curves, remark = {}, f"{remark}{reason}"
    height_with_map = 3.9 if style.is_paper() else 5.2
    figure, body = style.new_figure(result, _TITLE, height_with_map if curves else 1.3, remark)
    heights = [4, 0.3] if curves else [0.3]
    *above, bar = body.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    for axes in above:
        _draw_map(axes, curves, plain["mass_flux"])
        _draw_path(axes, plain)
    looks = {pattern: _look(pattern, place) for place, pattern in enumerate(dict(patterns))}
    for pattern, (start, end) in patterns:
        bar.barh(0, end - start, 1, start, **looks[pattern])
    style.dress(bar, distance_label(result), title="the pattern along the plain tube")
    bar.set(label="patterns", xlim=(0, tube.length), ylim=(-0.5, 0.5), yticks=[])
    style.legend_below(body, [Patch(**look) for look in looks.values()])
    return {_TITLE: figure}


def _look(pattern: FlowPattern, place: int) -> dict[str, Any]:
    look: dict[str, Any] = {"facecolor": _COLOURS[pattern], "label": pattern.label}
    if style.is_paper():
        look |= {"hatch": _HATCHES[place % len(_HATCHES)], "edgecolor": style.GREY, "linewidth": 0.4}
    return look


def _map_of(plain: xr.Dataset) -> tuple[xr.Dataset, dict[str, tuple[Array, Array]]]:
    """The state halfway along the boiling, and the map's lines there. InputError says why there is no map."""
    quality, case = plain["quality"], read_case(document(plain, "case"))
    if not (boiling := np.flatnonzero((quality >= 0) & (quality < 1))).size:
        raise InputError("The plain tube has no two-phase flow to map.")
    state = plain.isel({quality.dims[0]: boiling[boiling.size // 2]})
    pressure, enthalpy, heat_flux = (number(state[name].item()) for name in ("pressure", "enthalpy", "heat_flux"))
    flux = plain["mass_flux"].item()
    passage = Passage(
        diameter=number(case.tube.inner_diameter),
        mass_flux=number(flux),
        inclination=number(case.tube.inclination),
    )
    if not passage.is_horizontal:
        raise InputError("This tube is steeper than 45°, so it is off the map, which is of horizontal tubes.")
    fluid = fluid_of(case.fluid, case.properties)
    flow = Flow.of(fluid, fluid.two_phase(pressure, enthalpy), passage, heat_flux, Parameters(case.models))
    with np.errstate(all="ignore"):
        return state, pattern_curves(flow, max(1.6 * flux, min(2 * flux + 150, 400)))


def _described(state: xr.Dataset) -> str:
    names = {"temperature": "a saturation temperature", "heat_flux": "a heat flux"}
    return " and ".join(f"{what} of {style.in_words(state[name])}" for name, what in names.items())


def _draw_map(axes: Axes, curves: dict[str, tuple[Array, Array]], mass_flux: xr.DataArray) -> None:
    """Each pattern is painted over those before it."""
    curves = {name: (x, style.in_shown_units(fluxes, mass_flux)) for name, (x, fluxes) in curves.items()}
    x, fluxes = curves["wavy"][0], curves["dryout"][1]
    top, split = fluxes[-1], curves["annular"][0][0]
    wavy, stratified = (_continued(*curves[name], top) for name in ("wavy", "stratified"))
    corner, early = np.interp(split, x, wavy), x <= split
    ceilings = {
        FlowPattern.ANNULAR: np.full_like(x, top),
        FlowPattern.INTERMITTENT: np.where(early, top, np.nan),
        FlowPattern.STRATIFIED_WAVY: wavy,
        FlowPattern.SLUG: np.where(early, wavy, np.nan),
        FlowPattern.SLUG_STRATIFIED_WAVY: np.where(early, np.minimum(wavy, corner), np.nan),
        FlowPattern.STRATIFIED: stratified,
    }
    # The same layers on a grid show what is left of each pattern, and so where its name goes.
    seen, height = np.zeros((len(fluxes), len(x)), int), fluxes[:, None]
    for pattern, ceiling in ceilings.items():
        axes.fill_between(x, ceiling, facecolor=_COLOURS[pattern], edgecolor=style.GREY, lw=0.5, gid=pattern.label)
        seen[height <= ceiling] = pattern
    for pattern in (FlowPattern.DRYOUT, FlowPattern.MIST):
        start = curves[pattern.label][0]
        axes.fill_betweenx(fluxes, start, 1, facecolor=_COLOURS[pattern], edgecolor=style.GREY, lw=0.5)
        seen[x >= start[:, None]] = pattern
    seen[np.abs(fluxes - style.in_shown_units(mass_flux)) < 0.03 * top] = 0
    for code in np.unique(seen).tolist():
        rows, columns = np.nonzero(seen == code)
        if code and rows.size > 0.008 * seen.size:
            row = int(rows[int(rows.size * (0.4 if code < FlowPattern.INTERMITTENT else 0.8))])
            across = x[columns[rows == row]]
            turn = 90 if np.ptp(across) < (0.16 if style.is_paper() else 0.07) else 0
            name = FlowPattern(code).label
            if style.is_paper():
                name = name.replace("/", "/\n")
            axes.text(across.mean(), fluxes[row], name, ha="center", va="center", rotation=turn)
    axes.set(label="map", xlim=(0, 1), ylim=(0, top))


def _continued(x: Array, line: Array, top: float) -> Array:
    """Before a line starts it is above the map, and where it ends it passes under the dryout."""
    known = np.isfinite(line)
    return np.interp(x, x[known], line[known], left=top) if known.any() else np.full_like(x, top)


def _draw_path(axes: Axes, plain: xr.Dataset) -> None:
    quality = np.clip(plain["quality"].values, 0, 1)
    ends, flux = quality[np.isfinite(quality)][[0, -1]], style.in_shown_units(plain["mass_flux"]).item()
    axes.plot(ends, [flux, flux], "o-", markevery=[0], color=style.INK, linewidth=2, clip_on=False, gid="path")
    axes.plot(ends[1], flux, ">", color=style.INK, markersize=8, clip_on=False)
    title = f"the plain tube's path, at {style.in_words(plain['mass_flux'])}"
    style.dress(axes, "quality", style.axis_label(plain["mass_flux"]), title)
