"""The figure of a sweep: lines along one axis, or maps over two."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from evapsim.arrays import Array, Mask
from evapsim.catalogue import GAINS, gain_in, gain_of
from evapsim.checks import Severity
from evapsim.judging.ranking import Outcome
from evapsim.output.plots import style
from evapsim.output.plots.maps import draw_map
from evapsim.output.plots.scales import Scale
from evapsim.output.plots.slices import Slice, slice_of
from evapsim.output.reading import designs_with, leading_gains, rivals, statements_of
from evapsim.output.summary.lines import models_line
from evapsim.solver.status import Status

if TYPE_CHECKING:
    import xarray as xr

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


def figures(result: "xr.Dataset", at: Mapping[str, object] | None = None) -> dict[str, Figure]:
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


def _remark(result: "xr.Dataset", part: Slice) -> str:
    hint = " The verdict is of the whole sweep; `evapsim plot --at KEY=VALUE` draws another slice."
    return models_line(result) + (hint if part.has_others else "")


def _panels(designs: "xr.Dataset", leading: list[str], is_map: bool) -> dict[str, str]:
    """Six variables with their titles. An axis may have taken the place of a total."""
    tubes = designs["tube"].values.tolist()
    if not leading:
        names = list(_TOTALS)[0 if "entropy_per_duty" in designs else 2 :]
    elif GAINS[leading[0]].neutral:
        names = [*leading, "overall_pf3", "overall_ns", "overall_pf1", "overall_pf2", "duty_gain"]
    else:
        totals = [GAINS[name].total for name in leading]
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
    if f"{name}_band" in designs:
        key.append(Patch(**style.BAND))
        if scale.names:
            low, high = style.band_of(designs, name)
            axes.bar(scale.centres, high - low, 0.3, low, **style.BAND)
        else:
            style.shade_band(axes, scale.centres, designs, name)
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
