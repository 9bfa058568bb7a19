"""The axes of a sweep: for each key a list of values, or a range."""

import math
import re
from collections.abc import Iterator, Mapping, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from evapsim.arrays import Array
from evapsim.case.as_typed import assumption
from evapsim.case.examples import example_hint
from evapsim.case.keys import check_keys, has_free_name, locate, quantity_of, read_number
from evapsim.case.reading import parse_value
from evapsim.case.trade_units import fin_count_length
from evapsim.case.units import difference_of, unit_of
from evapsim.errors import InputError

MAX_DESIGNS = 20_000_000

_BARE_NUMBER = re.compile(r"[-+−–\d\s./¼-¾⅐-⅞]+(?:[eE][-+]?\d+\s*)?")
_RATIOS = re.compile(r"[\d. ]+(?::1)? *(?:,[\d. ]+(?::1)? *)*")
_RANGE_KEYS = {"start", "stop", "count", "step", "log"}
_RANGE_FORM = "write a range as { start = 3, stop = 14, count = 12 }, or with step in place of count"


def read_axes(given: Mapping[str, Any]) -> dict[str, Array]:
    """The values of each axis, numbers in SI."""
    counts = axis_counts(given)
    return {key: _values(key, values, counts[key]) for key, values in _flat(given).items()}


def axis_counts(given: Mapping[str, Any]) -> dict[str, int]:
    """How many values each axis has, so that a study can refuse too many before they are built."""
    if not isinstance(given, Mapping):
        raise InputError('sweep: expected keys with their values, such as {"tape.twist_ratio": [3, 6, 9]}.')
    flat = _flat(given)
    if not flat:
        raise InputError(
            "sweep: nothing to sweep. Add a [sweep] table, or a flag such as --vary tape.twist_ratio=3:14:12."
            + example_hint("sweep")
        )
    counts = {key: _count(key, values) for key, values in flat.items()}
    if (designs := math.prod(counts.values())) > MAX_DESIGNS:
        raise InputError(f"sweep: {designs:,} designs are more than the limit of {MAX_DESIGNS:,}. Use fewer values.")
    return counts


def typed_on_axes(given: Mapping[str, Any]) -> dict[str, str]:
    """Of axes that `read_axes` accepts: by key, the first text whose reading rests on an assumption."""
    assumed = {
        key: [text for text in _texts(values) if assumption(key, text)]
        for key, values in _flat(given).items()
        if quantity_of(key)
    }
    return {key: texts[0] for key, texts in assumed.items() if texts}


def _flat(given: Mapping[str, Any]) -> dict[str, Any]:
    """By dotted key, each axis as a list or a range."""
    flat = {key: _from_text(key, values) if isinstance(values, str) else values for key, values in _flatten(given)}
    check_keys(key for key in flat if not has_free_name(key))
    return {_key_for(key, values): values for key, values in flat.items()}


def _key_for(key: str, values: Any) -> str:
    """The key that holds these values, as `Section.key_for` finds it for one."""
    if has_free_name(key) or not (texts := _texts(values)):
        return key
    section, name = locate(key)
    own, *others = {section.key_for(name, text) for text in texts}
    if others or (own != name and len(texts) < (2 if isinstance(values, Mapping) else len(values))):
        raise InputError(f"{key}: some values are standard volumes, and some are not. Give all in one unit.")
    return key.removesuffix(name) + own


def _texts(values: Any) -> list[str]:
    listed = [values.get("start"), values.get("stop")] if isinstance(values, Mapping) else values
    return [value for value in listed if isinstance(value, str)] if isinstance(listed, list | tuple) else []


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads tape.twist_ratio = … as a table in a table."""
    for name, values in table.items():
        if isinstance(values, Mapping) and values and not set(values) & {"stop", "count", "step"}:
            yield from _flatten(values, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", values


def share_unit(items: list[str]) -> list[Any]:
    """Values typed in a row. A unit after the last serves those that have none: "5, 10, 15 degC"."""
    unit = unit_of(items[-1])
    return [f"{item.strip()} {unit}" if unit and _BARE_NUMBER.fullmatch(item) else parse_value(item) for item in items]


def _from_text(key: str, text: str) -> Any:
    """ "3,4,6" is a list, and "3:14:12" is start:stop:count."""
    if re.search(r"\d,0\d\d|\d,\d{3} *(?i:btu)", text):
        raise InputError(f"{key}: commas part the values of a list. Write thousands without one, as in 24000.")
    if ":" not in text or _RATIOS.fullmatch(text):
        return share_unit(text.strip("[] ").split(",")) if text.strip("[] ") else []
    *ends, last = text.split(":")
    count, _, unit = last.strip().partition(" ")
    if len(ends) != 2 or not count.isdecimal() or len(count) > 30:
        raise InputError(f'{key}: write a range as START:STOP:COUNT, such as "3:14:12" or "5:15:3 degC".')
    start, stop = share_unit([ends[0], f"{ends[1]} {unit}".strip()])
    return {"start": start, "stop": stop, "count": int(count)}


def _count(key: str, values: Any) -> int:
    quantity_of(key)  # refuses an unknown key
    if isinstance(values, Mapping):
        count = _range_count(key, values)
    elif isinstance(values, Sized) and getattr(values, "ndim", 1) == 1:
        count = len(values)
    else:
        raise InputError(f"{key}: give a list of values, or {_RANGE_FORM}.")
    if (quantity := quantity_of(key)) and quantity.whole and count > quantity.high - quantity.low + 1:
        raise InputError(f"{key}: has fewer than {count:,} whole values. Use fewer.")
    if count < 1:
        raise InputError(f"{key}: the range or list is empty. Give at least one value.")
    return count


def _range_count(key: str, span: Mapping[str, Any]) -> int:
    if not {"start", "stop"} <= set(span) <= _RANGE_KEYS or ("count" in span) == ("step" in span):
        raise InputError(f"{key}: {_RANGE_FORM}.")
    start, stop = read_number(key, span["start"]), read_number(key, span["stop"])
    if stop < start:
        raise InputError(f"{key}: the range is empty, since it stops before it starts. Swap its ends.")
    if span.get("log") and (start <= 0 or "step" in span):
        raise InputError(f"{key}: a logarithmic range needs a count, and a start above zero.")
    if "step" in span:
        return math.floor(min((stop - start) / _step(key, span["step"]), 1e18) + 1e-9) + 1
    if isinstance(span["count"], bool) or not isinstance(span["count"], int | np.integer):
        raise InputError(f"{key}: count must be a whole number.")
    return int(span["count"])


def _step(key: str, value: object) -> float:
    quantity = quantity_of(key)
    assert quantity
    try:
        step = replace(quantity, unit=difference_of(quantity.unit)).in_si(value)
        if quantity.unit == "m" and fin_count_length(unit_of(value)):
            raise ValueError("equal steps in a count of fins are not equal in pitch. List the values")
    except ValueError as error:
        raise InputError(f"{key}: step: {error}") from None
    if step <= 0:
        raise InputError(f"{key}: step must be above zero.")
    return step


def _values(key: str, given: Any, count: int) -> Array:
    quantity = quantity_of(key)
    if isinstance(given, Mapping):
        start, stop = read_number(key, given["start"]), read_number(key, given["stop"])
        if "step" in given:
            stop = min(stop, start + (count - 1) * _step(key, given["step"]))
        values = (np.geomspace if given.get("log") else np.linspace)(start, stop, count)
    elif quantity:
        values = np.array([read_number(key, value) for value in given])
    elif all(isinstance(value, str) for value in given) or all(isinstance(value, bool) for value in given):
        values = np.array(list(given))
    else:
        raise InputError(f"{key}: only numbers, names and true/false can be swept.")
    if quantity and quantity.whole:
        values = np.array([read_number(key, round(value, 9)) for value in values.tolist()])
    if len(np.unique(values)) < count:
        raise InputError(f"{key}: a value is given twice. Give each once.")
    return values
