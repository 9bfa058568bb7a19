"""SI numbers as people read them."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import Any, NamedTuple

from evapsim.errors import InputError

ZERO_CELSIUS = 273.15
SHARE = "share"
"""The unit of a fraction that people read in per cent."""
KELVIN_DIFFERENCE = "delta_K"
"""The unit of a temperature difference: "5 degC" is then 5 K, not 278 K."""
# Each is stored in its SI unit, but is not shown as the other quantities of that unit are.
ABSOLUTE_PRESSURE, GAS_PRESSURE_DROP = "absolute Pa", "gas Pa"
ELECTRIC_POWER = "electric W"
WATER_FLOW, LIQUID_VOLUME_FLOW = "water kg/s", "liquid m^3/s"


class Variable(NamedTuple):
    """An entry in the catalogue of what results hold. "{medium}" in a text stands for what heats the tube."""

    unit: str
    meaning: str
    label: str = ""
    """A shorter name, for a column or a panel."""
    digits: int = 4
    decimals: int | None = None
    """In place of `digits`."""
    neutral: float | None = None
    """Of a gain: the value at which a tube equals the plain one."""
    total: str = ""
    """Of a gain: the total that it is a gain in."""
    codes: type[IntEnum] | None = None
    comment: str = ""
    shown_as: str = ""
    """In place of `unit`, for the choice of an everyday one."""
    added: str = ""
    """The release that brought it, if later than 0.2. Such columns come after the earlier ones."""


class Shown(NamedTuple):
    """How a quantity is shown to people."""

    label: str
    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0
    digits: int = 4
    decimals: int | None = None
    is_signed: bool = False
    short: str = ""
    """A shorter label."""
    trims_zeros: bool = False
    source: tuple[str, float] | None = None
    """The SI unit and the size for which it was chosen, if another system of units would choose differently."""

    def number(self, value: float, digits: int | None = None) -> str:
        if not math.isfinite(value):
            return "–"
        scaled = round((value - self.offset) / self.scale, 7)
        if self.decimals is not None and digits is None:
            if self.trims_zeros:
                return f"{round(scaled, self.decimals):zg}"
            return f"{scaled:{'+' if self.is_signed else ''}z.{self.decimals}f}"
        return f"{float(f'{scaled:.{digits or self.digits}g}') + 0:.10g}"

    def span(self, low: float, high: float) -> str:
        if self.source and _IN_USE.get() == _ANY:
            recipe = *self.source, self.digits, self.decimals, self.is_signed, self.trims_zeros
            return f"{_OPENS}{json.dumps([float(low), float(high), *recipe]).encode().hex()}{_CLOSES}"
        if math.isinf(high) and math.isfinite(low):
            text = f"from {self.number(low)}"
        else:
            text = " to ".join(dict.fromkeys([self.number(low), self.number(high)]))
        return f"{text} {self.unit}".strip()

    def words(self, value: float, digits: int | None = None) -> str:
        return (self._replace(digits=digits, decimals=None) if digits else self).span(value, value)

    def in_units_in_use(self) -> "Shown":
        """Of one that is written out in a metric unit."""
        for unit, choices in _METRIC.items():
            if _IN_USE.get() != "si" and self.unit in (each.symbol for each in choices):
                other = shown_in(unit, self.scale)
                return self._replace(unit=other.unit, scale=other.scale, offset=other.offset, source=other.source)
        return self


class Choice(NamedTuple):
    """A unit in which a quantity may be shown."""

    symbol: str
    size: float = 1.0
    """In SI."""
    least: float | None = None
    """The smallest value, in SI, that it suits; else its own size."""
    zero: float = 0.0


_FOOT, _POUND, _BTU_PER_HOUR, _FAHRENHEIT = 0.3048, 0.45359237, 1055.05585262 / 3600, 5 / 9
_PSI = _POUND * 9.80665 / 0.0254**2
TON = 12_000 * _BTU_PER_HOUR
"""Of refrigeration, in W."""

# By SI unit: the units that are shown, from the largest down. Any other is shown as it is.
_METRIC = {
    "1": [Choice("")],
    SHARE: [Choice("%", 0.01)],
    "K": [Choice("°C", zero=ZERO_CELSIUS)],
    KELVIN_DIFFERENCE: [Choice("K")],
    "Pa": [Choice("kPa", 1e3), Choice("Pa")],
    ABSOLUTE_PRESSURE: [Choice("kPa", 1e3), Choice("Pa")],
    GAS_PRESSURE_DROP: [Choice("kPa", 1e3), Choice("Pa")],
    "W": [Choice("MW", 1e6), Choice("kW", 1e3), Choice("W")],
    ELECTRIC_POWER: [Choice("MW", 1e6), Choice("kW", 1e3), Choice("W")],
    "kg": [Choice("kg"), Choice("g", 1e-3)],
    "kg/s": [Choice("kg/s"), Choice("g/s", 1e-3)],
    WATER_FLOW: [Choice("kg/h", 1 / 3600)],
    "m": [Choice("m", least=0.1), Choice("mm", 1e-3)],
    "m/s": [Choice("m/s")],
    "m^3/s": [Choice("m³/h", 1 / 3600)],
    LIQUID_VOLUME_FLOW: [Choice("m³/h", 1 / 3600)],
    "W/m^2": [Choice("kW/m²", 1e3)],
    "W/(m^2 K)": [Choice("W/(m² K)")],
    "J/kg": [Choice("kJ/kg", 1e3)],
    "kg/(m^2 s)": [Choice("kg/(m² s)")],
    "m^2 K/W": [Choice("m² K/W")],
    "kg/kg": [Choice("g/kg", 1e-3)],
    "m^2/m": [Choice("m²/m")],
    "1/K": [Choice("W/K per kW", 1e-3)],
    "1/s": [Choice("rpm", 1 / 60)],
    "m^3": [Choice("cm³", 1e-6)],
    "rad": [Choice("deg", math.pi / 180)],
}
_US = _METRIC | {
    "K": [Choice("°F", _FAHRENHEIT, zero=ZERO_CELSIUS - 32 * _FAHRENHEIT)],
    KELVIN_DIFFERENCE: [Choice("°F", _FAHRENHEIT)],
    "Pa": [Choice("psi", _PSI)],
    GAS_PRESSURE_DROP: [Choice("in H₂O", 249.08891)],
    ABSOLUTE_PRESSURE: [Choice("psia", _PSI)],
    "Pa/m": [Choice("psi/ft", _PSI / _FOOT)],
    "W": [Choice("Btu/h", _BTU_PER_HOUR)],
    "kg": [Choice("lb", _POUND), Choice("oz", _POUND / 16)],
    "kg/s": [Choice("lb/h", _POUND / 3600)],
    WATER_FLOW: [Choice("lb/h", _POUND / 3600)],
    "m": [Choice("ft", _FOOT, least=6 * _FOOT), Choice("in", _FOOT / 12)],
    "m/s": [Choice("ft/min", _FOOT / 60)],
    "m^2": [Choice("ft²", _FOOT**2)],
    "m^3": [Choice("in³", 0.0254**3)],
    "m^3/s": [Choice("cfm", _FOOT**3 / 60)],
    LIQUID_VOLUME_FLOW: [Choice("gpm", 231 * 0.0254**3 / 60)],
    "W/m^2": [Choice("Btu/(h ft²)", _BTU_PER_HOUR / _FOOT**2)],
    "W/(m^2 K)": [Choice("Btu/(h ft² °F)", _BTU_PER_HOUR / _FOOT**2 / _FAHRENHEIT)],
    "W/(m K)": [Choice("Btu/(h ft °F)", _BTU_PER_HOUR / _FOOT / _FAHRENHEIT)],
    "W/K": [Choice("Btu/(h °F)", _BTU_PER_HOUR / _FAHRENHEIT)],
    "J/kg": [Choice("Btu/lb", 2326.0)],
    "kg/(m^2 s)": [Choice("lb/(h ft²)", _POUND / 3600 / _FOOT**2)],
    "kg/m^3": [Choice("lb/ft³", _POUND / _FOOT**3)],
    "m^2 K/W": [Choice("h ft² °F/Btu", _FOOT**2 * _FAHRENHEIT / _BTU_PER_HOUR)],
    "kg/kg": [Choice("gr/lb", 1 / 7000)],
    "m^2/m": [Choice("ft²/ft", _FOOT)],
    "1/K": [Choice("Btu/°R per 1000 Btu", 1e-3 / _FAHRENHEIT)],
}
SYSTEMS = {"si": _METRIC, "us": _US}
_IN_USE: ContextVar[str] = ContextVar("units", default="si")
_ANY = "any"
# Characters for private use, which enclose a quantity in a sentence whose reader is not yet known.
_OPENS, _CLOSES = "\ue000", "\ue001"
_UNWORDED = re.compile(f"{_OPENS}([0-9a-f]+){_CLOSES}")


@contextmanager
def using_units(system: str) -> Iterator[None]:
    """Inside, and in this thread alone, people are shown "si" or "us" units. No stored number changes."""
    if str(system).lower() not in SYSTEMS:
        raise InputError(f'units: there are no units called {system!r}. Give "si" or "us".')
    token = _IN_USE.set(system.lower())
    try:
        yield
    finally:
        _IN_USE.reset(token)


@contextmanager
def for_any_reader() -> Iterator[None]:
    """Inside, a quantity goes into a sentence as data. `for_this_reader` or `split_quantities` words it later."""
    token = _IN_USE.set(_ANY)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def for_this_reader(text: str) -> str:
    return reworded(*split_quantities(text))


def split_quantities(text: str) -> tuple[str, list[list[Any]]]:
    """The text in SI units, and for each quantity its place in that text and how to word it again."""
    parts, quantities = _UNWORDED.split(text), []
    for place in range(1, len(parts), 2):
        quantity = json.loads(bytes.fromhex(parts[place]))
        quantities.append([sum(map(len, parts[:place])), *quantity])
        parts[place] = _worded("si", *quantity)
    return "".join(parts), quantities


def reworded(text: str, quantities: list[list[Any]]) -> str:
    """What `split_quantities` gave, in the units in use. A quantity that is no longer in its place is left alone."""
    for place, *quantity in reversed(quantities):
        if text.startswith(in_si := _worded("si", *quantity), place):
            text = text[:place] + _worded(units_in_use(), *quantity) + text[place + len(in_si) :]
    return text


def _worded(system: str, low: float, high: float, unit: str, size: float, *style: Any) -> str:
    with using_units(system):
        fields = dict(zip(("digits", "decimals", "is_signed", "trims_zeros"), style, strict=True))
        return shown_in(unit, size)._replace(**fields).span(low, high)


def units_in_use() -> str:
    return "si" if _IN_USE.get() == _ANY else _IN_USE.get()


def choices_of(unit: str) -> list[Choice]:
    """Empty for a unit that is shown as it is."""
    return SYSTEMS[units_in_use()].get(unit, [])


def depends_on_size(unit: str) -> bool:
    return any(len(system.get(unit, ())) > 1 for system in SYSTEMS.values())


def shown_in(unit: str, size: float = 1e3, label: str = "") -> Shown:
    """In the everyday unit that suits values of this size."""
    choices = choices_of(unit) or [Choice(unit)]
    choice = next((each for each in choices if abs(size) >= (each.least or each.size)), choices[-1])
    source = (unit, float(size)) if _US.get(unit) != _METRIC.get(unit) else None
    return Shown(label, choice.symbol, choice.size, choice.zero, source=source)


def in_words(value: float, unit: str, digits: int = 4) -> str:
    return shown_in(unit, value).words(value, digits)


def in_degrees(kelvin: float, decimals: int = 2) -> str:
    """A temperature for a message."""
    return shown_in("K")._replace(decimals=decimals, trims_zeros=True).words(float(kelvin))


def celsius_hint(kelvin: float) -> str:
    return f' A bare number is in kelvin: did you mean "{kelvin:g} degC"?' if kelvin <= 200 else ""


def listed(names: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
