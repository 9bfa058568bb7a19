"""The figure of a sweep: lines along one axis, or maps over two."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from evapsim.arrays import Array, Mask
from evapsim.catalogue import GAINS, gain_in
from evapsim.checks import Severity
from evapsim.gains import MEASURES, gain_of
from evapsim.judging.ranking import Outcome
from evapsim.output.plots import style
from evapsim.output.plots.slices import Scale, Slice, slice_of
from evapsim.output.reading import designs_with, leading_gains, restated, rivals, statements_of
from evapsim.output.summary.lines import models_line
from evapsim.solver.status import Status

_TOTALS = (
    *("cop", "outlet_saturation_temperature", "duty", "mean_htc", "pressure_drop", "outlet_quality"),
    *("max_wall_temperature", "charge", "mass_flow"),
)
# These are about the factors, and the duty gained from the same inlet pressure.
_CAUTIONS = ("contour_on_a_step", "unequal_outlets")
_MAPPED = (Severity.SERIOUS, Severity.NOT_CREDIBLE)
_HATCHES = ("\\\\", "||", "--", "oo")
_UNDECIDED: dict[str, Any] = {"hatch": "..", "facecolor": "none", "edgecolor": "#00000050", "linewidth": 0}
_MARKED_POINTS = 30
_NOT_CRITERIA = ("overall_pf1", "overall_pf2")
_WIDEST_FACTOR = 30.0
# Pale enough for the hatching and the contours to show.
_TOTALS_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0.05, 0.6, 256)))
_PAPER_COLOURS = ListedColormap(colormaps["Blues"](np.linspace(0.02, 0.7, 256)))


def figures(result: xr.Dataset, at: Mapping[str, object] | None = None) -> dict[str, Figure]:
    part = slice_of(result, at or {})
    scales = [Scale.of(part.designs[dim]) for dim in part.dims]
    is_map = len(scales) == 2
    title = f"Sweep of {' and '.join(result[dim].attrs['key'] for dim in part.dims)}"
    figure, body = style.new_figure(result, title, 6.2 if style.is_paper() else 7.8, _remark(result, part))
    leading = leading_gains(result)
    style.caption(body, " ".join(filter(None, [part.remark, *_cautions(part, leading)])))
    grid = body.subplots(3, 2, sharex=True, sharey=is_map)
    most_ticks = 4 if style.is_paper() else 7
    key: list[Artist] = []
    for axes, (name, label) in zip(grid.flat, _panels(part.designs, leading, is_map).items(), strict=True):
        axes.set_label(name)
        xlabel = scales[0].label if axes in grid[-1] else ""
        ylabel = scales[1].label if is_map and axes in grid[:, 0] else ""
        style.dress(axes, xlabel, ylabel, label)
        key += draw_map(axes, part, scales, name) if is_map else _draw_lines(axes, part, scales[0], name)
        key += _mark(axes, part, scales, name if is_map and name in leading else "")
        scales[0].apply(axes, "x", most_ticks)
        if is_map:
            scales[1].apply(axes, "y")
    style.legend_below(body, list({each.get_label(): each for each in key}.values()))
    return {title: figure}


def _remark(result: xr.Dataset, part: Slice) -> str:
    hint = " The verdict is of the whole sweep; `evapsim plot --at KEY=VALUE` draws another slice."
    return models_line(result) + (hint if part.has_others else "")


def _panels(designs: xr.Dataset, leading: list[str], is_map: bool) -> dict[str, str]:
    """Six variables with their titles. An axis may have taken the place of a total."""
    tubes = designs["tube"].values.tolist()
    if not leading:
        names = list(_TOTALS)[0 if "entropy_per_duty" in designs else 2 :]
    elif GAINS[leading[0]].neutral:
        names = [*leading, "overall_pf3", "overall_ns", "overall_pf1", "overall_pf2", "duty_gain"]
    else:
        # The totals are those at the case's own suction, where the tubes share one COP.
        totals = [GAINS[name].total for name in (leading[:1] if restated(designs) else leading)]
        names = [*leading, *totals] if is_map else [*totals, *leading]
        names += ["overall_pf1", "overall_pf2", "pressure_drop", "mass_flow"]
    panels = {}
    for name in [*names, "pressure_drop", *_TOTALS]:
        # A line panel holds every tube; a map holds one, so each rival gets one of the leading gain.
        for tube in rivals(designs) if is_map and name in leading[:1] else tubes[:1]:
            if (variable := gain_of(tube, name) if name in GAINS else name) in designs.data_vars:
                label = style.gain_label(designs[variable], name)
                is_named = is_map and len(tubes) > (2 if name in GAINS else 1)
                panels[variable] = f"{tube}: {label}" if is_named else label
    return dict(list(panels.items())[:6])


def _cautions(part: Slice, leading: list[str]) -> Iterator[str]:
    if part.is_all_outside:
        yield "Every design drawn is an extrapolation: a model is outside its fitted range."
    for each in statements_of(part.designs):
        if each.severity == Severity.NOT_CREDIBLE and designs_with(part.designs, [each.code]).any():
            yield f"Not credible. {each.text}"
        elif each.code in _CAUTIONS and leading and GAINS[leading[0]].neutral:
            yield each.text


def _draw_lines(axes: Axes, part: Slice, scale: Scale, name: str) -> list[Artist]:
    designs, gain = part.designs, gain_in(name)
    if gain:
        lines = {tube: designs[gain_of(tube, gain)] for tube in rivals(designs)}
        axes.axhline(GAINS[gain].neutral or 0, color=style.RED, linewidth=0.8, gid="break-even")
    else:
        lines = {tube: designs[name].sel(tube=tube) for tube in designs["tube"].values}
    axes.margins(y=0.09)
    axes.use_sticky_edges = False
    look_of = style.tube_dot if scale.names else style.tube_line
    marks: dict[str, Any] = {"marker": "."} if len(scale.centres) <= _MARKED_POINTS else {}
    numbers = np.array([style.in_shown_units(values) for values in lines.values()])
    for tube, line in zip(lines, numbers, strict=True):
        gid = name if gain and tube == "tape" else f"{name}-{tube}"
        axes.plot(scale.centres, line, gid=gid, **marks | look_of(tube))
    key: list[Artist] = [Line2D([], [], **look_of(tube)) for tube in designs["tube"].values]
    banded = {tube: gain_of(tube, gain or name) for tube in lines if name != "charge"}
    for tube, own in ((tube, own) for tube, own in banded.items() if f"{own}_band" in designs):
        look = dict(style.BAND)
        if tube != "tape":
            look |= {"color": style.tube_colour(tube), "label": f"band of the {tube} tube"}
        low, high = style.band_of(designs, own)
        key.append(Patch(**look))
        if scale.names:
            axes.bar(scale.centres, high - low, 0.3, low, **look)
        else:
            axes.fill_between(scale.centres, low, high, gid=f"{own}_band", **look)
    if not np.isfinite(numbers).any():
        axes.set_yticks([])
    elif style.suits_log(designs[name], numbers) and (not gain or GAINS[gain].neutral):
        axes.set_yscale("log")
        style.log_ticks(axes.yaxis)
    return key


def _mark(axes: Axes, part: Slice, scales: list[Scale], judged: str) -> list[Artist]:
    """Hatch the designs that must not be taken at face value, and return the key to the hatching."""
    is_map = len(scales) == 2
    outside = style.OUT_OF_RANGE | ({"hatch": "//", "edgecolor": "#555555"} if is_map else {})
    status = part.designs["status"].values
    causes = ",\n".join(Status(code).name.lower().replace("_", " ") for code in np.unique(status[status != 0]).tolist())
    kinds: dict[str, tuple[Mask, dict[str, Any]]] = {
        "out of range": (part.out_of_range & (not part.is_all_outside), outside),
        f"failed ({causes})": (part.failed, style.FAILED),
    }
    codes = dict.fromkeys(each.code for each in statements_of(part.designs) if each.severity in _MAPPED)
    for code, hatch in zip(codes, cycle(_HATCHES), strict=False):
        mask = designs_with(part.designs, [code]).transpose(*part.dims).values
        kinds[f"warning: {code.replace('_', ' ')}"] = mask, outside | {"hatch": hatch, "edgecolor": style.ALARM}
    if f"{judged}_band" in part.designs and "outcome" in part.designs:
        is_undecided = part.designs["outcome"].transpose(*part.dims).values == Outcome.UNDECIDED
        kinds["undecided"] = is_undecided, _UNDECIDED
    key: list[Artist] = []
    for label, (mask, look) in kinds.items():
        if mask.any():
            # Along a line, a ribbon at the foot leaves the curves clear.
            heights = scales[1].edges if is_map else np.array([0, 1 if look is style.FAILED else 0.05])
            path = _cover(mask.reshape(len(mask), -1), scales[0].edges, heights)
            transform = axes.transData if is_map else axes.get_xaxis_transform()
            axes.add_artist(PathPatch(path, transform=transform, label=label, zorder=1.2, **look))
            key.append(Patch(label=label, **look))
    return key


def _cover(mask: Mask, x_edges: Array, y_edges: Array) -> Path:
    """One path over the cells of `mask[x, y]`, with a rectangle for each run of them along x."""
    steps = np.diff(mask.T.astype(np.int8), prepend=0, append=0)
    (row, first), (_, end) = np.nonzero(steps == 1), np.nonzero(steps == -1)
    left, right, bottom, top = x_edges[first], x_edges[end], y_edges[row], y_edges[row + 1]
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))


def draw_map(axes: Axes, part: Slice, scales: list[Scale], name: str) -> list[Artist]:
    """Returns the key to its contour."""
    variable = part.designs[name].isel(tube=0, missing_dims="ignore").transpose(*part.dims)
    values = np.where(part.failed, np.nan, style.in_shown_units(variable))
    axes.grid(False)
    if not np.isfinite(values).any():
        return []
    low, high, gain = np.nanmin(values), np.nanmax(values), gain_in(name)
    colours: Colormap = _TOTALS_COLOURS
    norm = LogNorm(low, high) if style.suits_log(variable, values) else Normalize(low, high)
    extend: Any = "neither"
    if gain:
        # So that wild extrapolations do not take the whole colour scale.
        trusted = values[np.isfinite(values) & (~part.out_of_range | part.is_all_outside)]
        ends = np.quantile(trusted if np.unique(trusted).size > 1 else values[np.isfinite(values)], [0, 1])
        if GAINS[gain].neutral:
            ends = np.clip(ends, 1 / _WIDEST_FACTOR, _WIDEST_FACTOR) * [0.999, 1.001]
            norm, colours = LogNorm(*ends), _around_zero(np.log(ends) * (-1 if MEASURES[gain].is_better_low else 1))
        else:
            ends += [-1e-3, 1e-3]
            norm, colours = Normalize(*ends), _around_zero(ends)
        extend = ("neither", "min", "max", "both")[int(low < ends[0]) + 2 * int(high > ends[1])]
    if style.is_paper():
        # In grey, red and blue would look alike. The contour still parts gain from loss.
        colours = _PAPER_COLOURS
    # As an image, or a large map would make an SVG of many megabytes.
    mesh = axes.pcolormesh(
        scales[0].edges, scales[1].edges, values.T, cmap=colours, norm=norm, rasterized=True, gid=name
    )
    bar = axes.figure.colorbar(mesh, ax=axes, extend=extend, pad=0.02)
    style.dress_ticks(bar.ax)
    if isinstance(norm, LogNorm):
        style.log_ticks(bar.ax.yaxis, 5 if style.is_paper() else 7)
    if not gain or gain in _NOT_CRITERIA:
        return []
    if low <= (neutral := GAINS[gain].neutral or 0) < high:
        _draw_contour(axes, values - neutral, scales, f"{name}={neutral}")
        return [Line2D([], [], color="black", label="break-even")]
    where: dict[str, Any] = {"ha": "right", "va": "top", "transform": axes.transAxes}
    text = f"{'everywhere' if low > neutral else 'nowhere'} above {neutral}"
    axes.text(0.98, 0.97, text, bbox={"facecolor": "white", "edgecolor": "none", "pad": 2}, **where)
    return []


def _around_zero(ends: Array) -> Colormap:
    """Blue where the tube gains, red where it loses, and white between."""
    reach = ends / np.abs(ends).max()
    return ListedColormap(colormaps["RdBu"](0.5 + 0.32 * np.linspace(reach[0], reach[1], 256)))


def _draw_contour(axes: Axes, values: Array, scales: list[Scale], gid: str) -> None:
    places = []
    for dimension, scale in enumerate(scales):
        if scale.names:
            # Nothing lies between two names, so each keeps its value right across its cell.
            values = np.repeat(values, 2, dimension)
            places.append((scale.centres[:, None] + [-0.499, 0.499]).ravel())
        else:
            places.append(scale.centres)
    lines = axes.contour(*places, values.T, [0], colors="black", linewidths=1.6)
    lines.set(gid=gid, path_effects=[withStroke(linewidth=3.2, foreground="white")])
