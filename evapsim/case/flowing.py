"""The keys that state water, a brine or dry air as it enters: those that a stream and a shell share."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal

from pydantic import field_validator, model_validator

from evapsim.arrays import Array, number
from evapsim.case.choices import letters_of
from evapsim.case.fields import HeatingMedium, Quantity
from evapsim.case.quantities import AIR_MASS_FLOW, FOULING, FRACTION, PRESSURE, TEMPERATURE
from evapsim.case.trade_units import standard_air_flow
from evapsim.case.units import unit_of

OUTER_HTC = Quantity("W/(m^2 K)", 0.1, 1e9)
TEMPERATURES = ("inlet_temperature", "leaving_temperature")
FLOWS = ("mass_flow", "volume_flow")

# By their letters in lower case.
_FLUIDS = {
    **dict.fromkeys(("water", "h2o", "r718"), "water"),
    **dict.fromkeys(("ethyleneglycol", "monoethyleneglycol", "meg", "eg"), "ethylene_glycol"),
    **dict.fromkeys(("propyleneglycol", "monopropyleneglycol", "mpg", "pg"), "propylene_glycol"),
    **dict.fromkeys(("air", "dryair"), "air"),
}


def refuse_standard_flow(table: Mapping[str, Any]) -> None:
    for key, value in table.items():
        if standard_air_flow(unit := unit_of(value)):
            raise ValueError(f"{key} is in {unit}, which is read only for air. Give this fluid's mass flow, in kg/s")


class FlowingMedium(HeatingMedium):
    fluid: Literal["water", "ethylene_glycol", "propylene_glycol", "air"]
    concentration: Annotated[float | None, FRACTION] = None
    pressure: Annotated[float, PRESSURE] = 101325.0
    inlet_temperature: Annotated[float | None, TEMPERATURE] = None
    leaving_temperature: Annotated[float | None, TEMPERATURE] = None
    """As a chiller's control holds it. The inlet's then follows from each tube's duty."""
    mass_flow: Annotated[float | None, AIR_MASS_FLOW] = None
    volume_flow: Annotated[float | None, Quantity("m^3/s", 1e-11, 1e4)] = None
    outer_htc: Annotated[float | None, OUTER_HTC] = None
    fouling: Annotated[float, FOULING] = 0.0

    @field_validator("fluid", mode="before")
    @classmethod
    def canonical_fluid(cls, name: Any) -> Any:
        """The fluid's own name for one such as "Water" or "MEG"."""
        return _FLUIDS.get(letters_of(name), name) if isinstance(name, str) else name

    @model_validator(mode="before")
    @classmethod
    def _check_standard_flow(cls, table: Any) -> Any:
        if isinstance(table, Mapping) and cls.canonical_fluid(table.get("fluid")) != "air":
            refuse_standard_flow(table)
        return table

    def stated_temperature_key(self) -> str:
        return "inlet_temperature" if self.leaving_temperature is None else "leaving_temperature"

    def flow_by_mass(self, density: Callable[[Array], Array]) -> Array:
        """The mass flow. A volume flow is that at the stated temperature, at which `density` is asked."""
        if self.volume_flow is None:
            return number(self.mass_flow)
        return self.volume_flow * density(number(getattr(self, self.stated_temperature_key())))
