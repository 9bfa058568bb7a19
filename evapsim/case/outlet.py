"""The keys of [outlet], and the rule that a case fixes two conditions."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from evapsim.case.fields import Quantity, Section
from evapsim.case.quantities import FRACTION, PRESSURE, SUPERHEAT, TEMPERATURE

SaturationReference = Literal["dew", "bubble", "mean"]
DUTY = Quantity("W", 1e-6, 1e9)

CONDITIONS = {
    "pressure": ("inlet.saturation_temperature", "inlet.pressure", "outlet.saturation_temperature", "outlet.pressure"),
    "flow": ("inlet.mass_flux", "inlet.mass_flow"),
    "outlet state": ("outlet.superheat", "outlet.quality", "outlet.circulation_ratio"),
    "duty": ("outlet.duty", "outlet.heating_temperature"),
    "compressor": ("compressor.displacement", "compressor.map", "compressor.speed"),
}


class Outlet(Section):
    exclusive = (
        ("saturation_temperature", "pressure"),
        ("superheat", "quality", "circulation_ratio"),
        ("duty", "heating_temperature"),
    )

    saturation_temperature: Annotated[float | None, TEMPERATURE] = None
    saturation_reference: SaturationReference | None = None
    pressure: Annotated[float | None, PRESSURE] = None
    superheat: Annotated[float | None, SUPERHEAT] = None
    quality: Annotated[float | None, FRACTION] = None
    circulation_ratio: Annotated[float | None, Quantity("", 1, 1000)] = None
    duty: Annotated[float | None, DUTY] = None
    heating_temperature: Annotated[float | None, TEMPERATURE] = None
    loss_coefficient: Annotated[float | None, Quantity("", 0, 1e4)] = None
    """Of header and suction line, on one circuit's flow in the empty bore. The other keys hold after that loss."""


def check_conditions(given: Mapping[str, list[str]], heating: Any) -> None:
    """`given` has the case's keys for each kind of condition that it fixes. Raises ValueError."""
    keys = [key for of_a_kind in given.values() for key in of_a_kind]
    if len(given) != 2 or len(keys) != 2:
        found = f"only {keys[0]}" if len(keys) == 1 else " and ".join(keys) or "none"
        choices = "; ".join(f"the {kind} ({', '.join(each)})" for kind, each in CONDITIONS.items())
        fix = "Add " + ("one" if keys else "two") if len(keys) < 2 else "Keep two of different kinds"
        raise ValueError(
            f"an evaporator has two unknowns, so a case fixes two conditions. This one gives {found}. {fix}, from: "
            f"{choices}. `evapsim example dx_chiller` shows the usual pair, suction temperature and superheat"
        )
    if heating.gives_flux and "compressor" in given:
        raise ValueError(
            f"{given['compressor'][0]} sets the duty, and so does a given heat flux or heating.duty. Heat the tube "
            "from a temperature, or leave the compressor's size out"
        )
    if heating.gives_flux and ("duty" in given or "pressure" not in given):
        cause = f"{given['duty'][0]} is set by the heating" if "duty" in given else "nothing sets the pressure"
        raise ValueError(
            f"under a given heat flux or heating.duty, {cause}. Give a pressure with a flow or an outlet state, "
            "or heat the tube from a temperature"
        )
    if "outlet.heating_temperature" in keys and getattr(heating.medium, "leaving_temperature", None) is not None:
        raise ValueError(
            f"outlet.heating_temperature and heating.{heating.temperature_key} state the same temperature. Give "
            "outlet.duty in place of the first, or inlet_temperature in place of the second"
        )
    if "outlet.heating_temperature" in keys and heating.wall_temperature is not None:
        raise ValueError(
            "outlet.heating_temperature is that of a leaving stream or gas, and a wall has none. Give outlet.duty"
        )
