"""Address the values of a case by dotted keys such as "tape.twist_ratio"."""

from collections.abc import Iterable, Mapping
from functools import cache, reduce
from typing import Any, TypeVar

from evapsim.case.fields import Quantity, Section
from evapsim.case.hints import refuse_unknown
from evapsim.case.models import CONSTANT
from evapsim.case.quantities import MULTIPLIER
from evapsim.case.schema import Case
from evapsim.errors import InputError

AnySection = TypeVar("AnySection", bound=Section)

# Rivals in different tables.
_SAME_LIQUID = ("inlet.liquid_temperature", "compressor.subcooling")


def check_keys(keys: Iterable[str]) -> None:
    """Refuse all unknown keys at once."""
    refuse_unknown(key for key in keys if key not in Case.dotted_keys())


def has_free_name(key: str) -> bool:
    """Tables of fractions and multipliers have keys of the user's own choosing."""
    tables = key.split(".")[:-1]
    return tables[-1:] in (["components"], ["gas"], ["heat_transfer"], ["pressure_drop"]) or _is_by_model(tables)


@cache
def locate(key: str) -> tuple[type[Section], str]:
    """The table that holds a key, and the key's name in it."""
    check_keys([key])
    *tables, name = key.split(".")
    section: Any = reduce(lambda outer, table: outer.subsection(table), tables, Case)  # type: ignore[arg-type,return-value]
    return section, name


def quantity_of(key: str) -> Quantity | None:
    """The unit and limits of a key; None when it is not a number."""
    if key.startswith(("models.calibration.heat_transfer.", "models.calibration.pressure_drop.")):
        return MULTIPLIER
    if key.startswith("models.calibration.constants."):
        return CONSTANT
    section, name = locate(key)
    return section.quantity(name)


def read_number(key: str, value: object) -> float:
    """A value for a numeric key, in SI and within the key's limits."""
    quantity = quantity_of(key)
    if quantity is None:
        raise InputError(f"{key}: not a numeric key.")
    if has_free_name(key):
        return quantity.read_for(key, value)
    section, name = locate(key)
    try:
        return section.read(name, value)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def rivals_of(key: str) -> list[str]:
    section, name = locate(key)
    rivals = [key.removesuffix(name) + other for other in section.rivals(name)]
    return rivals + [other for other in _SAME_LIQUID if key in _SAME_LIQUID and other != key]


def with_values(mapping: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Set keys in the tables of a case, in place. Each takes the place of its rivals; None removes it."""
    check_keys(key for key in map(str, values) if not has_free_name(key))
    for key, value in values.items():
        *tables, name = str(key).split(".")
        rivals = [] if has_free_name(key) else rivals_of(key)
        if clash := [rival for rival in rivals if value is not None and values.get(rival) is not None]:
            raise InputError(f"{key}: cannot be set together with {clash[0]}. Keep one of them.")
        table = mapping
        for depth, inner in enumerate(tables):
            if not isinstance(table.get(inner), dict):
                table[inner] = {}
                _drop(mapping, [] if _is_by_model(tables[:depth]) else rivals_of(".".join(tables[: depth + 1])))
            table = table[inner]
        if value is None:
            table.pop(name, None)
        else:
            _drop(mapping, rivals)
            table[name] = value
    return mapping


def with_columns(section: AnySection, columns: Mapping[str, Any]) -> AnySection:
    """A case in which some numbers are arrays, one entry a design. The values are taken as checked."""
    for key, column in columns.items():
        name, _, rest = key.partition(".")
        value = with_columns(getattr(section, name), {rest: column}) if rest else column
        section = section.model_copy(update={name: value})
    return section


def variable_name(key: str) -> str:
    """What a key is called in a result."""
    return key.replace(".", "_")


def _is_by_model(tables: list[str]) -> bool:
    return tables[:3] in (["models", "calibration", "constants"], ["models", "calibration", "ranges"])


def _drop(mapping: dict[str, Any], keys: list[str]) -> None:
    for key in keys:
        *tables, name = key.split(".")
        table: Any = mapping
        for inner in tables:
            table = table.get(inner) if isinstance(table, dict) else None
        if isinstance(table, dict):
            table.pop(name, None)
