"""Quantities that the user gives once for all rows."""

from collections.abc import Mapping

import numpy as np

from evapsim.case.trade_units import is_gauge
from evapsim.case.units import split_unit, to_si
from evapsim.errors import InputError
from evapsim.measurements.tables.cells import gauge_note
from evapsim.measurements.tables.columns import TableColumn
from evapsim.measurements.tables.grid import MAX_TEXT_LENGTH
from evapsim.measurements.tables.quantities import (
    ALTERNATIVES,
    MeasuredQuantity,
    UnitClues,
    plausible_units,
    quantity_named,
)


def constant_flag(quantity: str) -> str:
    return "--fluid" if quantity == "fluid" else f"--constant {quantity}"


def read_constants(constants: Mapping[str, str | float]) -> dict[str, str | float]:
    """The constants in SI. As in a case file, a bare number is SI unless it looks like a forgotten unit."""
    values: dict[str, str | float] = {}
    for name, given in constants.items():
        quantity = quantity_named(name, "--constant")
        if same := sorted(_same_as(name) & values.keys()):
            raise InputError(f"{constant_flag(name)} and {constant_flag(same[0])} state the same thing. Keep one.")
        try:
            values[name] = _text(given) if quantity.is_text else _number(quantity, given)
        except ValueError as error:
            raise InputError(f"{constant_flag(name)}: {error}.") from None
    return values


def constant_notes(constants: Mapping[str, str | float]) -> list[str]:
    notes = [f"{name} is {given} in every row." for name, given in constants.items()]
    if isinstance(pressure := constants.get("pressure"), str) and is_gauge(split_unit(pressure)[1]):
        notes.append(gauge_note(pressure))
    return notes


def refuse_clashes(constants: Mapping[str, object], columns: list[TableColumn]) -> None:
    for name in constants:
        for column in columns:
            if column.quantity in _same_as(name):
                raise InputError(
                    f"{constant_flag(name)} clashes with {column}, which gives {column.quantity}. "
                    f"Drop the flag, or leave the column out with --column {column.quantity}="
                )


def _same_as(name: str) -> set[str]:
    return next((names for names in ALTERNATIVES if name in names), {name})


def _text(given: str | float) -> str | float:
    if not 0 < len(text := str(given).strip()) <= MAX_TEXT_LENGTH:
        raise ValueError(f"give a name of 1 to {MAX_TEXT_LENGTH} characters")
    return text


def _number(quantity: MeasuredQuantity, given: str | float) -> float:
    value = to_si(given, quantity.unit or "")
    if not (isinstance(given, str) and split_unit(given)[1]):
        plausible = plausible_units(quantity, np.array([value]), UnitClues())
        if plausible and quantity.si_label not in plausible:
            raise ValueError(f'{value:g} is unusual as an SI value. Give its unit, as in "{value:g} {plausible[0]}"')
    if quantity.is_impossible(np.array([value])).any():
        raise ValueError(f"{given} {quantity.impossibility}")
    return value
