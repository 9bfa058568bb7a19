"""The figure of a bank's rating: its gas side under each model."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.output.plots import style

_TITLE = "The gas side under each model"
_PANELS = {
    "nusselt": "Nu",
    "htc": "fin-side h",
    "fouled_k": "fouled K",
    "conductance": "conductance",
    "pressure_drop": "pressure drop",
    "j_over_f": "j/f",
}
_INSIDE: dict[str, Any] = {"color": style.SKY, "label": "in range"}
_OUTSIDE: dict[str, Any] = style.OUT_OF_RANGE | {"linewidth": 0.8, "label": "out of range"}
_CLEAN: dict[str, Any] = {
    "marker": "|",
    "linestyle": "none",
    "color": style.INK,
    "ms": 11,
    "mew": 2,
    "label": "clean K",
}
_MEASURED: dict[str, Any] = {"color": style.RED, "linestyle": "--", "linewidth": 1.4, "label": "from the measured K"}


def figures(result: xr.Dataset) -> dict[str, Figure]:
    count, inside = result.sizes["model"], result["in_range"].values
    remark = "A run uses the model in bold. Each h and K is on its model's own area; the conductance compares them."
    shape, height = ((3, 2), 1.6 + 0.39 * count) if style.is_paper() else ((2, 3), 1.5 + 0.46 * count)
    figure, body = style.new_figure(result, _TITLE, height, remark)
    grid = body.subplots(*shape, sharey=True)
    panels = dict(zip(_PANELS, grid.flat, strict=True))
    for name, axes in panels.items():
        values = style.in_shown_units(result[name])
        axes.set_label(name)
        for chosen, look in ((inside, _INSIDE), (~inside, _OUTSIDE)):
            axes.barh(np.flatnonzero(chosen), values[chosen], 0.7, **look)
        style.dress(axes, title=style.axis_label(result[name], _PANELS[name]))
        axes.grid(False, axis="y")
        axes.locator_params("x", nbins=2 if style.is_paper() else 4)

    key: list[Artist] = [Patch(**_INSIDE), Patch(**_OUTSIDE)]
    key += panels["fouled_k"].plot(style.in_shown_units(result["clean_k"]), range(count), **_CLEAN)
    if "measured_htc" in result:
        for name in ("nusselt", "htc"):
            panels[name].axvline(style.in_shown_units(result[f"measured_{name}"]).item(), **_MEASURED)
        key.append(Line2D([], [], **_MEASURED))
    for axes in grid[:, 0]:
        axes.set_yticks(range(count), [style.literal(name, 24) for name in result["model"].values])
        axes.set_ylim(count - 0.5, -0.5)
        for place in np.flatnonzero(result["selected"]):
            axes.get_yticklabels()[place].set_weight("bold")
    style.legend_below(body, key)
    return {_TITLE: figure}
