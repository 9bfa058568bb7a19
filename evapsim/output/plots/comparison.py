"""The figure of a comparison: the factors of one design under each pair of tape models."""

import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.catalogue import GAINS
from evapsim.gains import CRITERIA, FACTORS
from evapsim.output.display import shown
from evapsim.output.plots import style
from evapsim.output.reading import leading_gains

_TITLE = "The factors under each pair of models"
_COUNTED: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": style.BLUE, "label": "in range"}
_EXTRAPOLATED: dict[str, Any] = _COUNTED | {"color": style.GREY, "markerfacecolor": "white", "label": "out of range"}
_SPREAD: dict[str, Any] = {"color": style.SKY, "alpha": 0.3, "linewidth": 0, "label": "spread in range"}
_COVERAGES = {
    "heat_transfer_coverage": ("heat-transfer model", style.INK, -0.18),
    "friction_coverage": ("friction model", style.ORANGE, 0.18),
}


def figures(result: xr.Dataset) -> dict[str, Figure]:
    pairs = result.isel(pair=np.argsort(~result["covered"].values, kind="stable"))
    count = pairs.sizes["pair"]
    remark = "Each row is a heat-transfer model + a friction model. Only the pairs in range count in the verdict."
    # What the tape does for its owner comes first, and takes the place of a factor that does not decide.
    worth = [name for name in leading_gains(result)[:1] if not GAINS[name].neutral]
    factors = [name for name in FACTORS if not worth or name != "pf3" or name == result.attrs["criterion"]]
    panels = len(worth) + len(factors) + 1
    # Beside the models' names, a journal's column holds two panels.
    columns = 2 if style.is_paper() else panels
    height = 0.5 + math.ceil(panels / 2) * (0.65 + 0.11 * count) if style.is_paper() else 1.5 + 0.26 * count
    figure, body = style.new_figure(result, _TITLE, height, remark)
    *factor_axes, coverage = style.panel_grid(body, panels, columns, sharey=True)
    failed = np.flatnonzero((pairs["status"] != 0).any("tube"))
    for axes, name in zip(factor_axes, [*worth, *factors], strict=True):
        _draw_factor(axes, pairs, name, is_led=bool(worth))
        for row in failed:
            axes.axhspan(row - 0.4, row + 0.4, label="failed", **style.FAILED)

    for name, (label, colour, shift) in _COVERAGES.items():
        shares = style.in_shown_units(pairs[name].isel(tube=0))
        coverage.barh(np.arange(count) + shift, shares, 0.34, color=colour, label=label)
    style.dress(coverage, f"{shown(pairs['friction_coverage']).unit} of the length", title="coverage")
    names = zip(pairs["heat_transfer_model"].values, pairs["pressure_drop_model"].values, strict=True)
    coverage.set_yticks(range(count), [style.literal(" + ".join(pair), 48) for pair in names])
    coverage.set(xlim=(0, 100), ylim=(count - 0.5, -0.5))

    key: list[Artist] = [Line2D([], [], **_COUNTED), Line2D([], [], **_EXTRAPOLATED)]
    if pairs["covered"].sum() > 1:
        key.append(Patch(**_SPREAD))
    if failed.size:
        key.append(Patch(label="failed", **style.FAILED))
    style.legend_below(body, key + [Patch(color=colour, label=label) for label, colour, _ in _COVERAGES.values()])
    return {_TITLE: figure}


def _draw_factor(axes: Axes, pairs: xr.Dataset, name: str, is_led: bool) -> None:
    variable = name if name in GAINS else f"overall_{name}"
    values, covered = style.in_shown_units(pairs[variable]), pairs["covered"].values
    axes.set_label(name)
    axes.axvline(GAINS[variable].neutral or 0, color=style.INK, linewidth=0.9)
    if covered.any():
        axes.axvspan(values[covered].min(), values[covered].max(), **_SPREAD)
    for chosen, look in ((covered, _COUNTED), (~covered, _EXTRAPOLATED)):
        axes.plot(values[chosen], np.flatnonzero(chosen), **look)
    pays = style.pays_where(variable) if name in (*CRITERIA, *GAINS) else ""
    style.dress(axes, pays, title=style.axis_label(pairs[variable]))
    if name == pairs.attrs["criterion"] and not is_led:
        axes.xaxis.label.set(text=f"{pays}:\nthis decides", weight="bold")
    axes.margins(x=0.12)
    if name not in GAINS and style.spans_decades(np.append(values, 1), 12):
        axes.set_xscale("log")
        style.log_ticks(axes.xaxis, most=3)
    else:
        axes.locator_params("x", nbins=2 if style.is_paper() else 3)
