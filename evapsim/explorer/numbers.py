"""Numbers for the page. Their units and digits are chosen here alone, by `output.display`."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from evapsim.case.keys import quantity_of
from evapsim.catalogue import key_variable
from evapsim.everyday_units import Shown
from evapsim.output.display import presented, shown

_DRAWN_DIGITS = 6
_TYPED_DIGITS = 10


def shown_key(key: str, *values: float) -> Shown:
    """How these values of a numeric key are shown."""
    return shown(presented(xr.Dataset({"values": key_variable(key, ("each",), np.array(values, float))}))["values"])


def as_typed(key: str, value: Any) -> str:
    """A key's value as the form holds it. A bare SI number gets an everyday unit, where that keeps it the same."""
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and (quantity := quantity_of(key)):
        text = shown_key(key, value).words(value, _TYPED_DIGITS)
        if math.isclose(quantity.in_si(text), value, rel_tol=1e-12):
            return text
    return _on_one_line(value)


def _on_one_line(value: Any) -> str:
    """As TOML. tomli_w spreads lists and tables over several lines."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_on_one_line(name)} = {_on_one_line(each)}" for name, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_on_one_line, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str)


def drawn(how: Shown, values: Any) -> Any:
    """SI values in the shown unit, as nested lists for JSON, with None where there is no value."""
    numbers = (np.asarray(values, float) - how.offset) / how.scale
    is_finite = np.isfinite(numbers)
    largest = np.abs(numbers[is_finite]).max(initial=0) or 1.0
    rounded = numbers.round(_DRAWN_DIGITS - math.floor(math.log10(largest)))
    return np.where(is_finite, rounded.astype(object), np.array(None)).tolist()
