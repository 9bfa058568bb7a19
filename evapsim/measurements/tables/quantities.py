"""The quantities that a table may hold: their SI units, and the values that are possible and usual."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.case.units import KELVIN_DIFFERENCE, PASCAL_DIFFERENCE, conversion, symbol_of
from evapsim.errors import InputError, suggest

Given = TypeVar("Given")
_HINTS = {
    "twist_ratio": "; leave it blank for a plain tube",
    "inlet_subcooling": "; give a two-phase inlet by its quality, or by a negative subcooling in kJ/kg",
}
_OWN_UNIT = re.compile(r"(?<=\S) ?\[[^\[\]]*\]$")

_US_UNIT = re.compile(r"(?<![A-Za-z])(?:in|inch|ft|lbm?|Btu|psia?|(?:deg|°)?F)(?![A-Za-z])")
# R718 is water, which boils hotter than any other refrigerant.
_REFRIGERANT = re.compile(r"(?i)R-?(?!718)\d{2,4}[a-z()]*")
_HOTTEST_REFRIGERANT = 470.0


@dataclass(frozen=True)
class MeasuredQuantity:
    """`unit` is None for text and "" for a pure number.

    A value outside `possible` skips its row. `usual` and `other_units` serve only to judge numbers that come without
    a unit: they are SI if they are usual in SI and in none of the other units.
    """

    name: str
    unit: str | None = None
    possible: tuple[float, float] = (-math.inf, math.inf)
    usual: tuple[float, float] = (-math.inf, math.inf)
    other_units: tuple[str, ...] = ()

    @property
    def is_text(self) -> bool:
        return self.unit is None

    @property
    def si_label(self) -> str:
        return symbol_of(self.unit or "")

    def is_impossible(self, values: Array) -> Mask:
        return (values < self.possible[0]) | (values > self.possible[1])

    @property
    def impossibility(self) -> str:
        low, high = np.degrees(self.possible) if self.unit == "rad" else self.possible
        unit = "deg" if self.unit == "rad" else self.si_label
        hint = "; write % after a percentage" if "%" in self.other_units else _HINTS.get(self.name, "")
        return f"is outside {low:g} to {high:g} {unit}".rstrip() + hint

    def example_flag(self, header: str) -> str:
        """The flag that reads the column `header` as this quantity."""
        if not self.unit:
            return f'--column {self.name}="{header}"'
        return f'--column {self.name}="{_OWN_UNIT.sub("", header)} [UNIT]"'


_TEMPERATURE = ("K", (1, 3000), (200, 1300), ("degC",))
_ALONG_THE_TUBE = ("m", (0, 1000), (0.1, 30), ("mm", "cm"))
_SHARE = ("", (1e-6, 1), (0, 1), ("%",))
_END_QUALITY = ("", (-2, 3), (-2, 3), ("%",))

# They differ only for a blend. The last is that at the row's quality.
SATURATION_TEMPERATURES = (
    "saturation_temperature",
    "dew_temperature",
    "bubble_temperature",
    "mid_glide_temperature",
    "equilibrium_temperature",
)
FINS = ("fin_count", "fin_height", "helix_angle", "apex_angle", "fin_tip_width")

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        MeasuredQuantity("fluid"),
        MeasuredQuantity("label"),
        MeasuredQuantity("run"),
        MeasuredQuantity("diameter", "m", (1e-5, 1), (8e-4, 0.1), ("mm", "cm", "in")),
        MeasuredQuantity("mass_flux", "kg/m2s", (0.01, 1e5), (15, 1e4), ("kg/m2h", "Mg/m2s")),
        MeasuredQuantity("mass_flow", "kg/s", (1e-9, 1e3), (2e-4, 2), ("g/s", "kg/h", "kg/min")),
        MeasuredQuantity("heat_flux", "W/m2", (0, 5e8), (500, 3e6), ("kW/m2", "W/cm2", "MW/m2")),
        MeasuredQuantity("critical_heat_flux", "W/m2", (1, 5e8), (2e4, 2e7), ("kW/m2", "W/cm2", "MW/m2")),
        MeasuredQuantity("pressure", "Pa", (100, 1e8), (2e4, 2.3e7), ("kPa", "bar", "MPa", "mbar")),
        MeasuredQuantity("reduced_pressure", "", (1e-6, 1), (0, 1), ("%",)),
        *(MeasuredQuantity(name, "K", (1, 2000), (200, 650), ("degC",)) for name in SATURATION_TEMPERATURES),
        MeasuredQuantity("quality", "", (0, 1), (-2, 2), ("%",)),
        MeasuredQuantity("twist_ratio", "", (0.1, 1e6), (1, 100)),
        MeasuredQuantity("tape_thickness", "m", (0, 0.05), (5e-5, 5e-3), ("mm", "in")),
        MeasuredQuantity("fin_count", "", (0, 1000), (1, 1000)),
        MeasuredQuantity("fin_height", "m", (0, 0.01), (5e-5, 2e-3), ("mm", "um", "in")),
        MeasuredQuantity("helix_angle", "rad", (0, math.radians(60)), (0, math.radians(60)), ("deg",)),
        MeasuredQuantity("apex_angle", "rad", (0, math.radians(120)), (0, math.radians(120)), ("deg",)),
        MeasuredQuantity("fin_tip_width", "m", (0, 0.005), (1e-5, 5e-4), ("mm", "um", "in")),
        MeasuredQuantity("inclination", "rad", (-math.pi / 2, math.pi / 2), (-math.pi / 2, math.pi / 2), ("deg",)),
        MeasuredQuantity("roughness", "m", (0, 0.01), (1e-7, 5e-4), ("um", "mm")),
        # The usual range leaves out refrigerants' enthalpies in kJ/kg and J/kg, which are also written h.
        MeasuredQuantity("htc", "W/m2K", (1, 1e7), (500, 1.5e5), ("kW/m2K",)),
        MeasuredQuantity("friction_gradient", "Pa/m", (1e-3, 1e9), (10, 3e5), ("kPa/m", "mbar/m", "bar/m")),
        MeasuredQuantity("pressure_drop", PASCAL_DIFFERENCE, (1e-3, 1e8), (100, 1e6), ("kPa", "mbar", "bar")),
        MeasuredQuantity("length", "m", (1e-3, 1000), (0.1, 30), ("mm", "cm")),
        MeasuredQuantity("inlet_temperature", *_TEMPERATURE),
        MeasuredQuantity("inlet_subcooling_enthalpy", "J/kg", (-5e6, 5e6), (2e3, 2e6), ("kJ/kg",)),
        MeasuredQuantity("inlet_subcooling", KELVIN_DIFFERENCE, (0, 1000), (0, 100)),
        MeasuredQuantity("inlet_quality", *_END_QUALITY),
        MeasuredQuantity("outlet_quality", *_END_QUALITY),
        MeasuredQuantity("dryout_position", *_ALONG_THE_TUBE),
        MeasuredQuantity("position", *_ALONG_THE_TUBE),
        MeasuredQuantity("wall_temperature", *_TEMPERATURE),
        MeasuredQuantity("htc_uncertainty", "W/m2K", (1e-3, 1e7), (10, 5e4), ("kW/m2K",)),
        MeasuredQuantity("friction_gradient_uncertainty", "Pa/m", (1e-6, 1e9), (1, 1e5), ("kPa/m", "mbar/m")),
        MeasuredQuantity("pressure_drop_uncertainty", PASCAL_DIFFERENCE, (1e-6, 1e8), (1, 1e5), ("kPa", "mbar")),
        MeasuredQuantity("wall_temperature_uncertainty", KELVIN_DIFFERENCE, (1e-6, 1000), (0, 100)),
        MeasuredQuantity("htc_relative_uncertainty", *_SHARE),
        MeasuredQuantity("friction_gradient_relative_uncertainty", *_SHARE),
        MeasuredQuantity("relative_uncertainty", *_SHARE),
    )
}

# Ways to state one thing.
ALTERNATIVES = (
    {"mass_flux", "mass_flow"},
    {"pressure", "reduced_pressure", *SATURATION_TEMPERATURES},
    {"inlet_temperature", "inlet_subcooling", "inlet_subcooling_enthalpy", "inlet_quality"},
)


def by_quantity(given: Mapping[str, Given], where: str) -> dict[str, Given]:
    """What a flag gives, under checked names. An uncertainty in per cent is a relative one."""
    checked = {}
    for name, value in given.items():
        relative = re.sub("(?<!relative_)uncertainty", "relative_uncertainty", str(name))
        checked[relative if "%" in str(value) and relative in QUANTITIES else quantity_named(name, where).name] = value
    return checked


def quantity_named(name: str, where: str) -> MeasuredQuantity:
    """The quantity that a flag or argument, `where`, names."""
    if name not in QUANTITIES:
        raise InputError(f"{where}: unknown quantity {name!r}. {suggest(str(name), QUANTITIES)}")
    return QUANTITIES[name]


@dataclass(frozen=True)
class UnitClues:
    """What the rest of a table says about its missing units."""

    has_us_units: bool = False
    only_refrigerants: bool = False

    @classmethod
    def of(cls, units: Iterable[str], fluids: set[str]) -> "UnitClues":
        named = fluids - {""}
        return cls(any(map(_US_UNIT.search, units)), bool(named) and all(map(_REFRIGERANT.fullmatch, named)))


def plausible_units(quantity: MeasuredQuantity, numbers: Array, clues: UnitClues) -> list[str]:
    """The units, SI first, in which at least half of the numbers are usual values of the quantity."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    if not sizes.size:
        return [quantity.si_label]
    low, high = quantity.usual
    if quantity.unit == "K" and clues.only_refrigerants:
        high = _HOTTEST_REFRIGERANT
    signed = numbers[np.isfinite(numbers)] if quantity.unit == "K" else sizes
    plausible = []
    for unit in (quantity.si_label, *quantity.other_units):
        scale, offset = conversion(unit, quantity.unit) if unit != quantity.si_label else (1.0, 0.0)
        if np.mean((signed >= (low - offset) / scale) & (signed <= (high - offset) / scale)) >= 0.5:
            plausible.append(unit)
    return plausible
