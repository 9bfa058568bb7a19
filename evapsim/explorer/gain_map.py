"""The gain that a sweep ranks its tubes by, over two keys."""

from typing import Any

import numpy as np
import xarray as xr

from evapsim.catalogue import GAINS, gain_of
from evapsim.checks import Severity
from evapsim.errors import InputError
from evapsim.explorer.axes import MAP_STEPS, Axis
from evapsim.explorer.numbers import drawn
from evapsim.judging.judge import standing_of
from evapsim.output.display import heading, shown
from evapsim.output.reading import designs_with, is_extrapolated, leading_gains, rivals, statements_of


def gain_map(swept: xr.Dataset, across: Axis, up: Axis) -> dict[str, Any]:
    """Of a presented sweep over `up` and then `across`. Designs that failed, or are not credible, are left blank."""
    tube, gain, statements = rivals(swept)[0], leading_gains(swept)[0], statements_of(swept)
    gains, neutral = swept[gain_of(tube, gain)], GAINS[gain].neutral or 0
    how, incredible = shown(gains), [each.code for each in statements if each.severity == Severity.NOT_CREDIBLE]
    values = gains.where((swept["status"] == 0).all("tube") & ~designs_with(swept, incredible)).values
    if not np.isfinite(values).any():
        raise InputError(" ".join(["There is nothing to map.", *(each.text for each in statements[:1])]))
    # So that a few wild designs do not take the whole colour scale.
    leads = np.abs(values[np.isfinite(values)] - neutral)
    reach = np.quantile(leads, 0.95) or 1.0
    return {
        "title": f"{tube} tube: {heading(gains)}",
        "gain": how.short,
        "across": _axis(across),
        "up": _axis(up),
        "values": drawn(how, values),
        "scale": drawn(how, [neutral - reach, neutral, neutral + reach]),
        "outside": is_extrapolated(swept).values.astype(int).tolist(),
        "words": [
            [f"{how.words(value)}, {standing_of(found)}" for value, found in zip(*row, strict=True)]
            for row in zip(values, swept["findings"].values, strict=True)
        ],
    }


def _axis(axis: Axis) -> dict[str, Any]:
    return {
        "key": axis.key,
        "title": ", ".join(filter(None, [axis.how.label, axis.how.unit])),
        "texts": axis.texts(MAP_STEPS),
        "numbers": drawn(axis.how, axis.values(MAP_STEPS)),
    }
