"""The keys of [compressor]."""

from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, field_validator, model_validator

from evapsim.case.fields import Quantity, Section
from evapsim.case.quantities import SUBCOOLING, SUPERHEAT, TEMPERATURE
from evapsim.case.units import conversion

_COEFFICIENTS = 10
_COEFFICIENT = Quantity("", -1e12, 1e12)
_EDGE_OF_AN_ENVELOPE = Quantity("K", 150, 700, usual="degC or degF")
# For each unit of a map: the SI unit, and the usual ones.
MAP_UNITS = {
    "temperature_unit": ("K", '"degF" or "degC"'),
    "mass_flow_unit": ("kg/s", '"lb/h" or "kg/h"'),
    "power_unit": ("W", '"W" or "kW"'),
}


class CompressorMap(Section):
    """The cubics of AHRI 540 and EN 12900, in the dew temperatures of suction and discharge."""

    mass_flow: tuple[float, ...]
    power: tuple[float, ...]
    temperature_unit: str
    mass_flow_unit: str
    power_unit: str
    superheat: Annotated[float | None, SUPERHEAT] = None
    """At which the map was measured. Left out, it is that of the standard which uses its temperature unit."""
    suction_range: tuple[float, float] | None = None
    discharge_range: tuple[float, float] | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_units_are_given(cls, table: Any) -> Any:
        if isinstance(table, dict) and (missing := [key for key in MAP_UNITS if table.get(key) is None]):
            fixes = ", ".join(f"{key} = {MAP_UNITS[key][1]}" for key in missing)
            raise ValueError(f"a map's units have no default. From the maker's sheet, add {fixes}")
        return table

    @field_validator("mass_flow", "power", mode="before")
    @classmethod
    def _read_coefficients(cls, given: Any) -> tuple[float, ...]:
        count = len(given) if isinstance(given, list | tuple) else 1
        if count != _COEFFICIENTS:
            raise ValueError(f"give a list of ten numbers, c1 to c10 as in AHRI 540 and EN 12900; this has {count}")
        return tuple(map(_COEFFICIENT.read, given))

    @field_validator(*MAP_UNITS)
    @classmethod
    def _check_unit(cls, unit: str, info: ValidationInfo) -> str:
        si_unit, usual = MAP_UNITS[str(info.field_name)]
        try:
            conversion(unit, si_unit)
        except ValueError:
            raise ValueError(f"{unit[:40]!r} is no such unit. Give the maker's, such as {usual}") from None
        return unit

    @field_validator("suction_range", "discharge_range", mode="before")
    @classmethod
    def _read_range(cls, given: Any) -> tuple[float, ...] | None:
        if given is None:
            return None
        ends = tuple(map(_EDGE_OF_AN_ENVELOPE.read, given)) if isinstance(given, list | tuple) else ()
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError('give the lowest and the highest dew temperature, as in ["-10 degC", "15 degC"]')
        return ends


class Compressor(Section):
    exclusive = (("displacement", "map"),)

    condensing_temperature: Annotated[float, TEMPERATURE]
    isentropic_efficiency: Annotated[float, Quantity("", 0.01, 1, usual="%")] = 0.7
    subcooling: Annotated[float | None, SUBCOOLING] = None
    """Of the liquid that leaves the condenser, below its bubble point."""
    service: Literal["cooling", "heating"] = "cooling"
    displacement: Annotated[float | None, Quantity("m^3/s", 1e-8, 5, usual="m3/h")] = None
    volumetric_efficiency: Annotated[float, Quantity("", 0.05, 1, usual="%")] = 0.85
    map: CompressorMap | None = None
