"""What a result was asked for, with units."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import xarray as xr

from evapsim.case.keys import locate, quantity_of
from evapsim.case.models import Models
from evapsim.catalogue import COEFFICIENT, cf_attributes, key_entry
from evapsim.everyday_units import KELVIN_DIFFERENCE, Shown, Variable
from evapsim.output.display import Table, presented, shown
from evapsim.output.views import view_of
from evapsim.studies.common.provenance import document

_HEADER = ["key", "value", "unit"]
_DIGITS = 6
_LONGEST_TABLE = 24
# The SI units of the studies' options, which are no keys of a case.
_OPTIONS = {
    **dict.fromkeys(("fin_temperature", "gas_temperature"), "K"),
    **dict.fromkeys(("inner_htc", "measured_k"), COEFFICIENT),
    **dict.fromkeys(("superheat", "max_saturation_temperature_drop"), KELVIN_DIFFERENCE),
    "duty": "W",
    "max_pressure_drop": "Pa",
}


class Input(NamedTuple):
    section: str
    name: str
    value: Any
    """In SI. Bounds are a tuple, and a value that is tabulated against another is a list of pairs."""
    how: Shown = Shown("")
    along: Shown | None = None
    """How that other is shown."""


def inputs_of(result: xr.Dataset) -> list[Input]:
    """The keys of the case, and then the study's own options."""
    options = document(result, "target", {}) | document(result, "options", {})
    # A study of measurements has no case, but may have its [models] table.
    values = dict(_leaves(document(result, "case", {"models": options.pop("models", {})})))
    values.pop("title", None)
    inputs = {key: _input(key, value) for key, value in values.items() if _matters(result, key, value)}
    not_given = {**dict.fromkeys(document(result, "axes"), "swept"), **view_of(result).not_as_given}
    inputs |= {key: Input(*_names(key), word) for key, word in not_given.items()}
    sections = list(dict.fromkeys(each.section for each in inputs.values()))
    return [*sorted(inputs.values(), key=lambda each: sections.index(each.section)), *_options(options)]


def input_tables(result: xr.Dataset) -> list[Table]:
    """A table for each section."""
    sections: dict[str, list[list[str]]] = {}
    for each in inputs_of(result):
        text = _tabulated(each.value, each.how, each.along) if each.along else _text(each.value, each.how)
        sections.setdefault(each.section, []).append([each.name, text, each.how.unit])
    return [Table(section, _HEADER, rows) for section, rows in sections.items()]


def _leaves(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tables.items():
        key = prefix + name
        if isinstance(value, Mapping) and locate(key)[0].subsection(name):
            yield from _leaves(value, f"{key}.")
        elif key != "sweep" and value not in ("", {}):
            yield key, value


def _matters(result: xr.Dataset, key: str, value: Any) -> bool:
    """A parameter left at its default is listed only if a model in use reads it."""
    section, name = locate(key)
    if section is not Models or value != Models.model_fields[name].default or isinstance(value, bool):
        return True
    return any(name in model["parameters"] for model in document(result, "models"))


def _names(key: str) -> tuple[str, str]:
    section, _, name = key.replace("_", " ").rpartition(".")
    return section.replace(".", ": ") or "fluid", name


def _shown(attributes: dict[str, Any], value: Any) -> Shown:
    """As a variable of a result would be."""
    size = float(value) if isinstance(value, int | float) else 0.0
    return shown(presented(xr.Dataset({"input": ((), size, attributes)}))["input"])


def _of_key(key: str, value: Any) -> Shown:
    return _shown(cf_attributes(key_entry(key)) | {"key": key}, value)


def _of_unit(unit: str, value: Any = None) -> Shown:
    return _shown(cf_attributes(Variable(unit, "")), value)


def _input(key: str, value: Any) -> Input:
    if key.endswith("_range") and isinstance(value, list):
        return Input(*_names(key), tuple(value), _of_unit("K"))
    if isinstance(value, list):
        # A map's coefficients, to their last digit.
        return Input(*_names(key), ", ".join(map(repr, value)))
    quantity, how = quantity_of(key), _of_key(key, value)
    if not (quantity and quantity.against and isinstance(value, Mapping)):
        return Input(*_names(key), value, how)
    argument, against = quantity.against
    return Input(*_names(key), list(zip(value[argument], value["value"], strict=True)), how, _of_unit(against.unit))


def _tabulated(pairs: list[tuple[float, float]], how: Shown, along: Shown) -> str:
    points = [f"{_text(number, how)} at {_text(place, along)} {along.unit}" for place, number in pairs]
    if len(points) > _LONGEST_TABLE:
        points = [*points[:3], f"… {len(points) - 4} more …", points[-1]]
    return "; ".join(points)


def _text(value: Any, how: Shown) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return how.number(value, _DIGITS)
    if isinstance(value, tuple):
        return " to ".join(_text(bound, how) for bound in value)
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_text(item, how)}" for name, item in value.items())
    return str(value)


def _options(options: dict[str, Any]) -> Iterator[Input]:
    for key, bounds in options.pop("bounds", {}).items():
        yield Input("study", f"bounds of {key}", tuple(bounds), _of_key(key, max(bounds)))
    for name, value in options.items():
        yield Input("study", name.replace("_", " "), value, _of_unit(_OPTIONS.get(name, "1"), value))
