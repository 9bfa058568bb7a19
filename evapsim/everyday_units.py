"""SI numbers as people read them."""

import math
from enum import IntEnum
from typing import NamedTuple

ZERO_CELSIUS = 273.15
SHARE = "share"
"""The unit of a fraction that people read in per cent."""
KELVIN_DIFFERENCE = "delta_K"
"""The unit of a temperature difference: "5 degC" is then 5 K, not 278 K."""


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

    def number(self, value: float, digits: int | None = None) -> str:
        if not math.isfinite(value):
            return "–"
        scaled = round((value - self.offset) / self.scale, 7)
        if self.decimals is not None and digits is None:
            return f"{scaled:{'+' if self.is_signed else ''}z.{self.decimals}f}"
        return f"{float(f'{scaled:.{digits or self.digits}g}') + 0:.10g}"

    def span(self, low: float, high: float) -> str:
        if math.isinf(high):
            text = f"from {self.number(low)}"
        else:
            text = " to ".join(dict.fromkeys([self.number(low), self.number(high)]))
        return f"{text} {self.unit}".strip()

    def words(self, value: float, digits: int | None = None) -> str:
        return f"{self.number(value, digits)} {self.unit}".strip()


# By SI unit: the units that are shown, each with its size, from the largest down.
EVERYDAY_UNITS = {
    "1": [("", 1.0)],
    SHARE: [("%", 0.01)],
    KELVIN_DIFFERENCE: [("K", 1.0)],
    "Pa": [("kPa", 1e3), ("Pa", 1.0)],
    "W": [("MW", 1e6), ("kW", 1e3), ("W", 1.0)],
    "kg": [("kg", 1.0), ("g", 1e-3)],
    "kg/s": [("kg/s", 1.0), ("g/s", 1e-3)],
    "m": [("m", 1.0), ("mm", 1e-3)],
    "m^3/s": [("m³/h", 1 / 3600)],
    "W/m^2": [("kW/m²", 1e3)],
    "W/(m^2 K)": [("W/(m² K)", 1.0)],
    "J/kg": [("kJ/kg", 1e3)],
    "kg/(m^2 s)": [("kg/(m² s)", 1.0)],
    "m^2 K/W": [("m² K/W", 1.0)],
    "kg/kg": [("g/kg", 1e-3)],
    "m^2/m": [("m²/m", 1.0)],
    "1/K": [("W/K per kW", 1e-3)],
    "rad": [("deg", math.pi / 180)],
}
# Lengths are read in metres from a tenth of one.
_SMALLEST = {"m": 0.1}


def shown_in(unit: str, size: float = 1e3, label: str = "") -> Shown:
    """In the everyday unit that suits values of this size."""
    if unit == "K":
        return Shown(label, "°C", offset=ZERO_CELSIUS)
    choices = EVERYDAY_UNITS.get(unit, [(unit, 1.0)])
    fitting = (choice for choice in choices if abs(size) >= _SMALLEST.get(choice[0], choice[1]))
    return Shown(label, *next(fitting, choices[-1]))


def in_words(value: float, unit: str, digits: int = 4) -> str:
    return shown_in(unit, value).words(value, digits)


def in_celsius(kelvin: float) -> str:
    """A temperature for a message."""
    return in_words(round(float(kelvin) - ZERO_CELSIUS, 2) + ZERO_CELSIUS, "K")


def celsius_hint(kelvin: float) -> str:
    return f' A bare number is in kelvin: did you mean "{kelvin:g} degC"?' if kelvin <= 200 else ""


def listed(names: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
