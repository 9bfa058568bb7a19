"""The two keys that the sliders move and the map spans, the round values that they take, and the map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator
from pydantic import BaseModel

from evapsim.arrays import Array
from evapsim.case.fields import Quantity, value_at
from evapsim.case.keys import quantity_of, read_number
from evapsim.case.reading import parse_value
from evapsim.case.schema import Case
from evapsim.catalogue import GAINS, key_entry
from evapsim.checks import Severity
from evapsim.errors import InputError
from evapsim.everyday_units import Shown
from evapsim.explorer.design import Design, case_of, parts
from evapsim.explorer.numbers import drawn, shown_key
from evapsim.gains import gain_of
from evapsim.judging.judge import reliability_of
from evapsim.output.display import heading, shown
from evapsim.output.reading import designs_with, is_extrapolated, leading_gains, rivals, statements_of
from evapsim.studies.execution.grid import is_batched

SLIDER_STEPS = 40
MAP_STEPS = 16

# The first two that a case gives are offered. Where it leaves the flow to the solver, the duty or the length sets it.
_PREFERRED = ("tape.twist_ratio", "inlet.mass_flux", "inlet.mass_flow", "outlet.duty", "tube.length")
_USUAL_TWIST_RATIOS = (2.0, 12.0)
_KELVIN_EITHER_WAY = 5.0
_DIGITS = 7


class Span(BaseModel, extra="forbid"):
    """As the page asks for an axis. What is left empty is chosen for it."""

    key: str = ""
    start: str = ""
    stop: str = ""


@dataclass(frozen=True)
class Axis:
    key: str
    quantity: Quantity
    how: Shown
    low: float
    high: float

    @classmethod
    def of(cls, case: Case, span: Span) -> "Axis":
        if not (_can_slide(case, span.key) and (quantity := quantity_of(span.key))):
            raise InputError(f"{span.key[:80]}: is no number of this case that one batch can vary. Choose another key.")
        usual = _usual_span(span.key, quantity, value_at(case, span.key))
        low, high = (
            read_number(span.key, parse_value(text)) if text.strip() else end
            for text, end in zip((span.start, span.stop), usual, strict=True)
        )
        axis = cls(span.key, quantity, shown_key(span.key, low, high), low, high)
        if low >= high or len(axis.values(MAP_STEPS)) < 2:
            raise InputError(f"{span.key}: the range must stop above its start. Swap its ends, or widen it.")
        return axis

    def texts(self, steps: int) -> list[str]:
        """The ends, and up to `steps` round values between. These very texts are solved, and go into the form."""
        ends = drawn(self.how, [self.low, self.high])
        ticks = np.asarray(MaxNLocator(steps, steps=[1, 2, 2.5, 5, 10], integer=self.quantity.whole).tick_values(*ends))
        between = [tick * self.how.scale + self.how.offset for tick in ticks.tolist() if ends[0] < tick < ends[1]]
        return list(dict.fromkeys(map(self.words, [self.low, *between, self.high])))

    def values(self, steps: int) -> Array:
        return np.array([read_number(self.key, text) for text in self.texts(steps)])

    def words(self, value: float) -> str:
        return self.how.words(value, _DIGITS)


def sliders(design: Design, spans: list[Span]) -> dict[str, Any]:
    """The keys to choose from, and a slider for each span. A key that the case has lost gives way to another."""
    case = case_of(design)
    keys = [key for key in parts() if design.get(key) and _can_slide(case, key)]
    taken = [span.key for span in spans]
    spare = (key for key in dict.fromkeys([*_PREFERRED, *keys]) if key in keys and key not in taken)
    kept = [span if span.key in keys else Span(key=next(spare)) for span in spans]
    return {
        "keys": {key: key_entry(key).meaning for key in keys},
        "sliders": [_slider(case, Axis.of(case, span)) for span in kept],
    }


def _slider(case: Case, axis: Axis) -> dict[str, Any]:
    value, values = value_at(case, axis.key), axis.values(SLIDER_STEPS)
    return {
        "span": {"key": axis.key, "start": axis.words(axis.low), "stop": axis.words(axis.high)},
        "texts": axis.texts(SLIDER_STEPS),
        "numbers": drawn(axis.how, values),
        "nearest": int(np.abs(values - value).argmin()),
        "text": axis.how.words(value),
        "number": drawn(axis.how, [value])[0],
    }


def _can_slide(case: Case, key: str) -> bool:
    return key in Case.dotted_keys() and is_batched(key) and isinstance(value_at(case, key), int | float)


def _usual_span(key: str, quantity: Quantity, value: float) -> tuple[float, float]:
    if key == "tape.twist_ratio":
        low, high = min(_USUAL_TWIST_RATIOS[0], value), max(_USUAL_TWIST_RATIOS[1], value)
    elif quantity.unit == "K":
        low, high = value - _KELVIN_EITHER_WAY, value + _KELVIN_EITHER_WAY
    elif value == 0:
        low, high = quantity.low, min(quantity.high, quantity.low + 10)
    elif quantity.whole:
        low, high = value // 2, 2 * value
    else:
        low, high = sorted([0.5 * value, 1.5 * value])
    return max(low, quantity.low), min(high, quantity.high)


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
            [f"{how.words(value)}, {reliability_of(found)}" for value, found in zip(*row, strict=True)]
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
