"""Turn a column's cells, or a constant for all rows, into values in SI, and say what is wrong where that fails."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapsim.arrays import Array, Mask
from evapsim.case.trade_units import is_gauge
from evapsim.case.units import ATMOSPHERE, conversion, restore, split_unit, to_si
from evapsim.errors import InputError
from evapsim.measurements.tables.columns import TableColumn
from evapsim.measurements.tables.grid import MAX_TEXT_LENGTH, quoted
from evapsim.measurements.tables.headers import refuse_lost_gauge
from evapsim.measurements.tables.names import Certainty
from evapsim.measurements.tables.numbers import Numbers, is_blank, is_placeholder, read_numbers
from evapsim.measurements.tables.quantities import (
    ALTERNATIVES,
    FINS,
    MeasuredQuantity,
    UnitClues,
    plausible_units,
    quantity_named,
)

_PLAIN_TUBE = frozenset(("plain", "plain tube", "smooth", "none", "no tape", "inf", "infinity", "∞", "光管", "无"))
_CONTROL_CODES = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]")
_FRACTION = re.compile(r"\d[/⁄]\d|[¼-¾⅐-⅞]")
# Text after a number is tried as a unit in its commonest spellings only: parsing a unit is slow.
_MAX_CELL_UNITS = 20


@dataclass(frozen=True)
class Values:
    """A column as read. `faults` says, by index, why a cell that is not blank has no value."""

    array: NDArray[Any]
    faults: dict[int, str]
    unit: str = ""
    remark: str = ""
    note: str = ""


def has_value(array: NDArray[Any]) -> Mask:
    return array != "" if array.dtype.kind == "U" else ~np.isnan(array)


def read_text(quantity: MeasuredQuantity, cells: list[str]) -> Values:
    faults = {
        index: f"{quantity.name} is longer than {MAX_TEXT_LENGTH} characters"
        for index, cell in enumerate(cells)
        if len(cell) > MAX_TEXT_LENGTH
    }
    tidied = {cell: _tidy(cell) for cell in set(cells)}
    return Values(np.array([tidied[cell] for cell in cells], dtype=str), faults)


def _tidy(cell: str) -> str:
    """One spelling for text that looks the same, with nothing in it that steers a terminal."""
    if is_blank(cell) or is_placeholder(cell) or len(cell) > MAX_TEXT_LENGTH:
        return ""
    return " ".join(_CONTROL_CODES.sub(" ", unicodedata.normalize("NFC", cell)).split())


def read_measure(
    quantity: MeasuredQuantity, column: TableColumn, cells: list[str], mark: str, clues: UnitClues
) -> Values:
    if quantity.name in ("twist_ratio", *FINS):
        cells = ["" if cell.lower() in _PLAIN_TUBE else cell for cell in cells]
    if is_uncertainty := "uncertainty" in quantity.name:
        cells = [cell.removeprefix("±").lstrip() if cell.startswith("±") else cell for cell in cells]
    numbers = read_numbers(cells, mark)
    in_fractions = quantity.unit == "m" and _read_inch_fractions(numbers, cells, column.unit)
    bare = numbers.values.copy()
    bare[list(numbers.units)] = np.nan
    units, remarks = [], []
    if np.isfinite(bare).any():
        if quantity.name == "twist_ratio":
            _refuse_unless_twist_ratios(quantity, column, bare)
        elif not column.unit:
            _refuse_unless_si(quantity, column, bare, clues)
        elif not is_uncertainty:
            _refuse_fractions_as_percent(quantity, column, bare)
        units.append(column.unit or quantity.si_label)
        if column.unit_from_flag:
            remarks.append("unit from --column")
        if quantity.unit and not column.unit:
            remarks.append("assumed SI")
    values = _in_si(bare, column.unit, quantity)
    typed, refused = _convert_typed_units(numbers, quantity, column.unit, values)
    if typed:
        remarks.append("unit typed in the cells")

    unreadable = [*numbers.unreadable, *(index for index in numbers.units if np.isnan(values[index]))]
    faults = {index: f"{quantity.name} {quoted(cells[index])} is not a finite number" for index in unreadable}
    faults |= {index: f"{faults[index]}: {refused[unit]}" for index, unit in numbers.units.items() if unit in refused}
    for index in np.flatnonzero(quantity.is_impossible(values)).tolist():
        unit = "" if index in numbers.units else column.unit or quantity.si_label
        faults[index] = f"{quantity.name} {quoted(f'{cells[index]} {unit}'.strip())} {quantity.impossibility}"
    values[list(faults)] = np.nan
    if is_uncertainty and faults:
        # A measurement stands without its uncertainty.
        faults, remarks = {}, [*remarks, f"{len(faults)} unusable and taken as blank"]
    note = ""
    if quantity.name == "pressure" and any(map(is_gauge, units + typed)):
        note = gauge_note(str(column))
    elif quantity.name == "diameter" and in_fractions:
        note = f"A fraction of an inch in {column} is read as the bore. Refrigeration tube is sold by its outside."
    return Values(values, faults, ", ".join(dict.fromkeys(filter(None, units + typed))), "; ".join(remarks), note)


def gauge_note(what: str) -> str:
    return f"The gauge pressure of {what} is read over {ATMOSPHERE / 1e3:g} kPa. At altitude, give the absolute one."


def _in_si(numbers: Array, unit: str, quantity: MeasuredQuantity) -> Array:
    scale, offset = conversion(unit, quantity.unit) if unit else (1.0, 0.0)
    with np.errstate(over="ignore"):
        return numbers * scale + offset


def _read_inch_fractions(numbers: Numbers, cells: list[str], unit: str) -> bool:
    """Read, in place, cells such as "3/8 in", and "3/8" under a header in inches. Returns whether there were any."""
    fractions = {}
    for cell in {cells[index] for index in [*numbers.unreadable, *numbers.units] if _FRACTION.search(cells[index])}:
        for text in (f"{cell} {unit}", cell):
            with suppress(ValueError):
                fractions[cell] = split_unit(text)
    for index, cell in enumerate(cells if fractions else ()):
        if cell in fractions:
            numbers.values[index], numbers.units[index] = fractions[cell]
    numbers.unreadable[:] = [index for index in numbers.unreadable if cells[index] not in fractions]
    return bool(fractions)


def _convert_typed_units(
    numbers: Numbers, quantity: MeasuredQuantity, stated: str, values: Array
) -> tuple[list[str], dict[str, str]]:
    """Fill in `values` where a cell carries its own unit. Returns the units understood, and why others were not."""
    understood, refused = [], {}
    for text, _ in Counter(numbers.units.values()).most_common(_MAX_CELL_UNITS):
        try:
            unit = restore(text, quantity.unit or "")
            refuse_lost_gauge(quantity.name, stated, unit)
        except ValueError as error:
            refused[text] = str(error)
            continue
        indices = [index for index, typed in numbers.units.items() if typed == text]
        values[indices] = _in_si(numbers.values[indices], unit, quantity)
        understood.append(unit)
    return understood, refused


def _refuse_unless_si(quantity: MeasuredQuantity, column: TableColumn, numbers: Array, clues: UnitClues) -> None:
    plausible = plausible_units(quantity, numbers, clues)
    if quantity.unit == "":
        # A pure number is a fraction unless most of it reads only as per cent; a stray 45 just skips its row.
        if plausible != ["%"]:
            return
        cause = "its values look like per cent"
    elif clues.has_us_units and np.nan_to_num(numbers).any():
        cause = "other columns are in US units"
    elif plausible == [quantity.si_label]:
        return
    elif quantity.si_label in plausible:
        cause = f"its values could be in {' or '.join(plausible)}"
    else:
        example = numbers[np.isfinite(numbers)][0]
        cause = f"values such as {example:g} are unusual for {quantity.name} in {quantity.si_label}"
    flags = " or ".join(f'--column {quantity.name}="{column.handle} [{unit}]"' for unit in plausible)
    raise InputError(
        f"{column} has no unit, and {cause}. Put the unit in its header, or give it as in "
        f"{flags or quantity.example_flag(column.handle)}. If it is not {quantity.name}, add --column {quantity.name}="
    )


def _refuse_unless_twist_ratios(quantity: MeasuredQuantity, column: TableColumn, numbers: Array) -> None:
    """A bare symbol such as y stands for many things, so its values must speak for it."""
    is_symbol = column.meaning and column.meaning.certainty is not Certainty.SPECIFIC
    if is_symbol and not plausible_units(quantity, numbers, UnitClues()):
        raise InputError(
            f"{column} would be the twist ratio, but values such as {np.nanmedian(numbers):g} are unusual for one. "
            f"If it is something else, add --column twist_ratio= ; if not, {quantity.example_flag(column.handle)}."
        )


def _refuse_fractions_as_percent(quantity: MeasuredQuantity, column: TableColumn, numbers: Array) -> None:
    is_percent = quantity.unit == "" and conversion(column.unit, "")[0] == 0.01
    if is_percent and not column.unit_from_flag and 0 < np.nanmax(np.abs(numbers)) <= 1:
        flag = f'--column {quantity.name}="#{column.number}'
        raise InputError(
            f'{column} says per cent, but no value is above 1. If they are fractions add {flag} [-]"; '
            f'if they are per cent, {flag} [%]".'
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
