"""What the heatings by a medium outside the tube share."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.schema import Tube
from evapsim.correlations.bank import wall_resistance
from evapsim.errors import InputError
from evapsim.everyday_units import Variable, celsius_hint, in_degrees
from evapsim.properties import Medium
from evapsim.solver.status import Fault, Status, first_where

LEAVING_TEMPERATURE = {
    "heating_outlet_temperature": Variable("K", "outlet temperature of the {medium}", "{medium} out", decimals=1)
}


def wall_of(tube: Tube) -> Array:
    """The wall's resistance on its inner area, m² K/W."""
    if tube.wall_thickness is None or tube.wall_conductivity is None:
        raise InputError(
            "tube.wall_thickness and tube.wall_conductivity: both are needed when the tube is heated from outside, "
            'such as "0.8 mm" and "390 W/(m K)" for copper.'
        )
    inner = number(tube.inner_diameter)
    return np.pi * inner * wall_resistance(inner, number(tube.wall_thickness), number(tube.wall_conductivity))


def medium_faults(key: str, temperature: Array | float, medium: Medium) -> Iterator[Fault]:
    low, high = (
        ("lowest tabulated temperature", "highest tabulated temperature")
        if medium.is_gas
        else ("freezing point", "boiling point or limit")
    )
    for bad, side, name, limit in (
        (np.less(temperature, medium.min_temperature), "below", low, medium.min_temperature),
        (np.greater(temperature, medium.max_temperature), "above", high, medium.max_temperature),
    ):
        if bad.any():
            given = first_where(temperature, bad)
            message = (
                f"{key}: {in_degrees(given)} is {side} the {name} of {medium.name}, "
                f"{in_degrees(limit)}. Change it or the medium.{celsius_hint(given)}"
            )
            yield Fault(bad, Status.INVALID_HEATING, message)
