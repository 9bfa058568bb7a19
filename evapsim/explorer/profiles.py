"""What is drawn along the tube: the curves of each panel, and a strip of regimes for each tube."""

from typing import Any

import numpy as np
import xarray as xr

from evapsim.everyday_units import Shown
from evapsim.explorer.numbers import drawn
from evapsim.output.display import heading, shown
from evapsim.output.plots.stretches import REGIME_COLOURS, Stretch, distance_label, layouts
from evapsim.output.plots.style import tube_colour

# The variables of each panel, with the dashes of their lines. The first names the panel.
_PANELS = (
    {"htc": "solid"},
    {"temperature": "solid", "wall_temperature": "dash", "heating_temperature": "dot"},
    {"pressure": "solid"},
    {"quality": "solid"},
)
_MOST_NODES = 200


def profiles(result: xr.Dataset) -> dict[str, Any] | None:
    """None if no tube was marched, as in a rating that has no solution."""
    if not np.isfinite(result["pressure"].values).any():
        return None
    along, tubes = shown(result["z"]), layouts(result)
    nodes = np.unique(np.linspace(0, result.sizes["z"] - 1, _MOST_NODES + 1).round().astype(int))
    return {
        "title": distance_label(result),
        "z": drawn(along, result["z"].values[nodes]),
        "panels": [_panel(result, dashes, nodes) for dashes in _PANELS],
        "regimes": [
            _stretch(along, tube.tube, name, stretch) | {"colour": REGIME_COLOURS[name]}
            for tube in tubes
            for name, stretch in tube.regimes
        ],
        "outside": [_stretch(along, tube.tube, "out of range", each) for tube in tubes for each in tube.out_of_range],
    }


def _panel(result: xr.Dataset, dashes: dict[str, str], nodes: np.ndarray) -> dict[str, Any]:
    first, lines = next(iter(dashes)), []
    how = shown(result[first])
    for name in (name for name in dashes if name in result):
        for tube, values in zip(result["tube"].values.tolist(), result[name].values, strict=True):
            look = {"tube": tube, "colour": tube_colour(tube), "dash": dashes[name]}
            lines.append(
                look | {"what": "" if name == first else shown(result[name]).short, "y": drawn(how, values[nodes])}
            )
    panel = {"title": heading(result[first]), "unit": how.unit, "digits": how.digits, "lines": lines}
    if f"{first}_band" in result:
        # The ends of a band need not enclose the model's own value.
        every = np.vstack([result[first].values[0], result[f"{first}_band"].values])[:, nodes]
        panel["band"] = drawn(how, [every.min(axis=0), every.max(axis=0)])
    return panel


def _stretch(along: Shown, tube: str, name: str, stretch: Stretch) -> dict[str, Any]:
    start, end = drawn(along, stretch)
    return {"tube": tube, "name": name, "start": start, "end": end, "words": f"{name}, {along.span(*stretch)}"}
