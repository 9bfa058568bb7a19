"""The keys of [compressor]."""

import re
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, field_validator, model_validator

from evapsim.case.fields import Quantity, Section
from evapsim.case.quantities import SUBCOOLING, SUPERHEAT, TEMPERATURE
from evapsim.case.trade_units import is_per_revolution
from evapsim.case.units import conversion, unit_of

TERM_COUNTS = (10, 20, 30)
"""Of a map. Beyond ten, it has terms in the speed."""
POLYNOMIALS = ("mass_flow", "capacity", "power")
# For each unit of a map: the SI unit, and the usual ones.
MAP_UNITS = {
    "temperature_unit": ("K", ("degF", "degC")),
    "mass_flow_unit": ("kg/s", ("lb/h", "kg/h", "g/s", "kg/s", "lb/min")),
    "capacity_unit": ("W", ("Btu/h", "W", "kW", "MBH")),
    "power_unit": ("W", ("W", "kW")),
    "speed_unit": ("1/s", ("rpm", "rev/s")),
}

_COEFFICIENT = Quantity("", -1e12, 1e12)
_SPEED = Quantity("1/s", 1, 400, usual="rpm")
_EDGE_OF_AN_ENVELOPE = Quantity("K", 150, 700, usual="degC or degF")


class CompressorMap(Section):
    """A maker's polynomials in the dew temperatures of suction and discharge, and perhaps the speed."""

    alternatives = (("mass_flow", "capacity"),)
    exclusive = (("superheat", "return_gas_temperature"),)

    mass_flow: tuple[float, ...] | None = None
    capacity: tuple[float, ...] | None = None
    power: tuple[float, ...]
    temperature_unit: str
    mass_flow_unit: str | None = None
    capacity_unit: str | None = None
    power_unit: str
    speed_unit: str | None = None
    superheat: Annotated[float | None, SUPERHEAT] = None
    """At which the map holds. Left out, it is that of the standard which uses its temperature unit."""
    return_gas_temperature: Annotated[float | None, _EDGE_OF_AN_ENVELOPE] = None
    """Of the vapour that the compressor draws, where the map holds at one such temperature and not one superheat."""
    subcooling: Annotated[float | None, SUBCOOLING] = None
    """At which `capacity` holds. Left out, there is none."""
    suction_range: tuple[float, float] | None = None
    discharge_range: tuple[float, float] | None = None
    speed_range: tuple[float, float] | None = None

    @property
    def has_speed(self) -> bool:
        return len(self.power) > TERM_COUNTS[0]

    @property
    def flow_key(self) -> str:
        return "capacity" if self.mass_flow is None else "mass_flow"

    @model_validator(mode="before")
    @classmethod
    def _check_units_are_given(cls, table: Any) -> Any:
        if isinstance(table, dict):
            needed = ["temperature", *(key for key in POLYNOMIALS if table.get(key) is not None)]
            _refuse_without_units([name for name in needed if table.get(f"{name}_unit") is None])
        return table

    @model_validator(mode="after")
    def _check_terms(self) -> "CompressorMap":
        if (count := len(getattr(self, self.flow_key))) != len(self.power):
            raise ValueError(f"{self.flow_key} has {count} coefficients and power {len(self.power)}. Give as many")
        _refuse_without_units(["speed"] if self.has_speed and self.speed_unit is None else [])
        return self

    @field_validator(*POLYNOMIALS, mode="before")
    @classmethod
    def _read_coefficients(cls, given: Any) -> tuple[float, ...]:
        given = _pasted_row(given) if isinstance(given, str) else given
        count = len(given) if isinstance(given, list | tuple) else 1
        if count not in TERM_COUNTS:
            raise ValueError(
                "give a list of ten numbers, c1 to c10 as in AHRI 540 and EN 12900, or of 20 or 30 with the speed; "
                f"this has {count}"
            )
        return tuple(map(_COEFFICIENT.read, given))

    @field_validator(*MAP_UNITS)
    @classmethod
    def _check_unit(cls, unit: str | None, info: ValidationInfo) -> str | None:
        key = str(info.field_name)
        try:
            if unit is not None:
                conversion(unit, MAP_UNITS[key][0])
        except ValueError:
            raise ValueError(f"{str(unit)[:40]!r} is no such unit. Give the maker's, such as {usual(key)}") from None
        return unit

    @field_validator("suction_range", "discharge_range", "speed_range", mode="before")
    @classmethod
    def _read_range(cls, given: Any, info: ValidationInfo) -> tuple[float, ...] | None:
        if given is None:
            return None
        quantity, example = _EDGE_OF_AN_ENVELOPE, 'dew temperature, as in ["-10 degC", "15 degC"]'
        if info.field_name == "speed_range":
            quantity, example = _SPEED, 'speed, as in ["1500 rpm", "6000 rpm"]'
        ends = tuple(map(quantity.read, given)) if isinstance(given, list | tuple) else ()
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError(f"give the lowest and the highest {example}")
        return ends


class Compressor(Section):
    exclusive = (("displacement", "displacement_per_revolution", "map"),)

    condensing_temperature: Annotated[float, TEMPERATURE]
    isentropic_efficiency: Annotated[float, Quantity("", 0.01, 1, usual="%")] = 0.7
    subcooling: Annotated[float | None, SUBCOOLING] = None
    """Of the liquid that leaves the condenser, below its bubble point."""
    service: Literal["cooling", "heating"] = "cooling"
    displacement: Annotated[float | None, Quantity("m^3/s", 1e-8, 5, usual="m3/h")] = None
    displacement_per_revolution: Annotated[float | None, Quantity("m^3", 1e-8, 0.1, usual="cm3")] = None
    volumetric_efficiency: Annotated[float, Quantity("", 0.05, 1, usual="%")] = 0.85
    speed: Annotated[float | None, _SPEED] = None
    """Left out, it is found from the duty."""
    count: Annotated[int, Quantity("", 1, 100, whole=True)] = 1
    """Of equal compressors in parallel."""
    map: CompressorMap | None = None

    @property
    def has_variable_speed(self) -> bool:
        return self.displacement_per_revolution is not None or bool(self.map and self.map.has_speed)

    @property
    def speed_is_found(self) -> bool:
        return self.has_variable_speed and self.speed is None

    @classmethod
    def key_for(cls, key: str, value: object) -> str:
        is_per_turn = key == "displacement" and is_per_revolution(unit_of(value))
        return "displacement_per_revolution" if is_per_turn else key


def usual(unit_key: str) -> str:
    return " or ".join(f'"{unit}"' for unit in MAP_UNITS[unit_key][1][:2])


def _refuse_without_units(names: list[str]) -> None:
    if names:
        fixes = ", ".join(f"{name}_unit = {usual(f'{name}_unit')}" for name in names)
        raise ValueError(f"a map's units have no default. From the maker's sheet, add {fixes}")


def _pasted_row(text: str) -> list[str]:
    """The numbers of a row as it is copied from a sheet or a file, with decimal points."""
    row = text.strip().strip("[](){},;").strip()
    numbers = re.split(r"\s*[;|]\s*|,?\s+", row)
    if len(numbers) == 1:
        return row.split(",")
    if "." in row and (mixed := next((each for each in numbers if "," in each), None)):
        raise ValueError(f"{mixed[:40]!r} has a comma, and the row has decimal points too. Write one decimal mark")
    return [each.replace(",", ".") for each in numbers]
