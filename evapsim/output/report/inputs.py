"""What a result was asked for, with units."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from evapsim.case.keys import locate, quantity_of
from evapsim.case.models import Models
from evapsim.catalogue import COEFFICIENT, key_entry
from evapsim.everyday_units import KELVIN_DIFFERENCE, Shown, shown_in
from evapsim.output.display import Table
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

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


def input_tables(result: "xr.Dataset") -> list[Table]:
    """A table for each section of the case, and one for the study's own options."""
    options = document(result, "target", {}) | document(result, "options", {})
    # A study of measurements has no case, but may have its [models] table.
    values = dict(_leaves(document(result, "case", {"models": options.pop("models", {})})))
    values.pop("title", None)
    rows = {key: _value(key, value) for key, value in values.items() if _matters(result, key, value)}
    rows |= dict.fromkeys(document(result, "axes"), ("swept", ""))
    if result.attrs["kind"] == "size":
        rows["tube.length"] = "sized", ""
    if result.attrs["kind"] == "comparison":
        rows |= dict.fromkeys(("models.heat_transfer", "models.pressure_drop"), ("compared", ""))
    sections: dict[str, list[list[str]]] = {}
    for key, cells in rows.items():
        section, _, name = key.rpartition(".")
        sections.setdefault(section or "fluid", []).append([name.replace("_", " "), *cells])
    tables = [Table(section.replace("_", " ").replace(".", ": "), _HEADER, each) for section, each in sections.items()]
    return [table for table in (*tables, Table("study", _HEADER, list(_options(options)))) if table.rows]


def _leaves(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tables.items():
        key = prefix + name
        if isinstance(value, Mapping) and locate(key)[0].subsection(name):
            yield from _leaves(value, f"{key}.")
        elif key != "sweep" and value not in ("", {}):
            yield key, value


def _matters(result: "xr.Dataset", key: str, value: Any) -> bool:
    """A parameter left at its default is listed only if a model in use reads it."""
    section, name = locate(key)
    if section is not Models or value != Models.model_fields[name].default or isinstance(value, bool):
        return True
    return any(name in model["parameters"] for model in document(result, "models"))


def _shown(key: str, value: Any) -> Shown:
    return shown_in(key_entry(key).unit, value or 1e3 if isinstance(value, int | float) else 1e3)


def _value(key: str, value: Any) -> tuple[str, str]:
    quantity, how = quantity_of(key), _shown(key, value)
    if not (quantity and quantity.against and isinstance(value, Mapping)):
        return _text(value, how), how.unit
    argument, against = quantity.against
    along = shown_in(against.unit)
    points = [
        f"{_text(number, how)} at {_text(place, along)} {along.unit}"
        for place, number in zip(value[argument], value["value"], strict=True)
    ]
    if len(points) > _LONGEST_TABLE:
        points = [*points[:3], f"… {len(points) - 4} more …", points[-1]]
    return "; ".join(points), how.unit


def _text(value: Any, how: Shown) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return how.number(value, _DIGITS)
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_text(item, how)}" for name, item in value.items())
    return str(value)


def _options(options: dict[str, Any]) -> Iterator[list[str]]:
    for key, bounds in options.pop("bounds", {}).items():
        how = _shown(key, max(bounds))
        yield [f"bounds of {key}", " to ".join(_text(bound, how) for bound in bounds), how.unit]
    for name, value in options.items():
        how = shown_in(_OPTIONS[name], value) if name in _OPTIONS else Shown("")
        yield [name.replace("_", " "), _text(value, how), how.unit]
