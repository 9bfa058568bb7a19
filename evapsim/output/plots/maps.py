"""One quantity over two axes of a sweep, with the contour on which a tube breaks even."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from evapsim.arrays import Array
from evapsim.catalogue import GAINS, gain_in
from evapsim.judging.ranking import BETTER_WHEN_LOW
from evapsim.output.plots import style
from evapsim.output.plots.scales import Scale
from evapsim.output.plots.slices import Slice

_NOT_CRITERIA = ("overall_pf1", "overall_pf2")
_WIDEST_FACTOR = 30.0
# Pale enough for the hatching and the contours to show.
_TOTALS_COLOURS = ListedColormap(colormaps["YlGnBu"](np.linspace(0.05, 0.6, 256)))
_PAPER_COLOURS = ListedColormap(colormaps["Blues"](np.linspace(0.02, 0.7, 256)))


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
            norm, colours = LogNorm(*ends), _around_zero(np.log(ends) * (-1 if gain in BETTER_WHEN_LOW else 1))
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
