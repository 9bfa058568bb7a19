"""The air that a case sends into its coil, and air that cannot exist."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evapsim.arrays import Array, Batch, Mask, number
from evapsim.case.coil import COIL_FACE_VELOCITY, Coil
from evapsim.correlations.coil.geometry import PlateFins
from evapsim.correlations.fault_list import TOUCHING, FaultList
from evapsim.everyday_units import ZERO_CELSIUS, Shown
from evapsim.properties import HumidAir

_CELSIUS = Shown("", "°C", offset=ZERO_CELSIUS)
_GRAMS = Shown("", "g/kg", 1e-3)
_PER_CENT = Shown("", "%", 0.01)


@dataclass(frozen=True)
class EnteringAir(Batch):
    temperature: Array
    humidity: Array
    dry_flow: Array
    """Of dry air through the whole coil, in kg/s."""

    @classmethod
    def of(cls, coil: Coil, fins: PlateFins, air: HumidAir) -> Self:
        """It has a meaning where the coil has no `air_faults`."""
        temperature, humidity = number(coil.air_temperature), np.maximum(given_humidity(coil, air), 0.0)
        if coil.dry_air_flow is not None:
            return cls(temperature, humidity, number(coil.dry_air_flow))
        if coil.air_mass_flow is not None:
            return cls(temperature, humidity, number(coil.air_mass_flow) / (1 + humidity))
        volume_flow = coil.air_volume_flow if coil.face_velocity is None else coil.face_velocity * fins.face_area
        return cls(temperature, humidity, number(volume_flow) / air.volume(temperature, humidity))

    def volume_flow(self, air: HumidAir) -> Array:
        return self.dry_flow * air.volume(self.temperature, self.humidity)


def given_humidity(coil: Coil, air: HumidAir) -> Array:
    """The humidity ratio, from whichever measure of it the case gives."""
    if coil.air_humidity_ratio is not None:
        return number(coil.air_humidity_ratio)
    if coil.air_dew_point is not None:
        return air.saturated_humidity(number(coil.air_dew_point))
    if coil.air_wet_bulb is not None:
        return air.humidity_from_wet_bulb(number(coil.air_temperature), number(coil.air_wet_bulb))
    return air.humidity_from_relative(number(coil.air_temperature), number(coil.air_relative_humidity))


def air_faults(coil: Coil, air: HumidAir) -> list[tuple[Mask, str]]:
    """For each fault that some design has: which designs, and a message with the key and the fix."""
    faults, dry_bulb, wettest = FaultList("heating.coil"), number(coil.air_temperature), number(air.max_dew_point)
    too_wet = "this is steam more than air"
    for key, name in (("air_wet_bulb", "wet bulb"), ("air_dew_point", "dew point")):
        if (given := getattr(coil, key)) is not None:
            above = given > dry_bulb * TOUCHING
            problem = f"the {name} is above the dry bulb"
            faults.check(above, key, problem, "Make it at most air_temperature", dry_bulb, _CELSIUS)
            fix = "Keep it within the tables of humid air"
            faults.check(~above & (given > wettest), key, too_wet, fix, wettest, _CELSIUS)
    if coil.air_wet_bulb is not None:
        lowest = air.wet_bulb(dry_bulb, np.zeros(()))
        bad, problem = given_humidity(coil, air) < -1e-9, "no air of this temperature has so low a wet bulb"
        faults.check(bad, "air_wet_bulb", problem, "Make it at least that of dry air", lowest, _CELSIUS)
    if coil.air_relative_humidity is not None:
        highest = air.relative_humidity(dry_bulb, air.saturated_humidity(wettest))
        bad, fix = coil.air_relative_humidity > highest, "Keep it within the tables of humid air at this temperature"
        faults.check(bad, "air_relative_humidity", too_wet, fix, highest, _PER_CENT)
    if coil.air_humidity_ratio is not None:
        highest = air.saturated_humidity(dry_bulb)
        bad, problem = coil.air_humidity_ratio > highest * TOUCHING, "no air of this temperature holds so much water"
        faults.check(bad, "air_humidity_ratio", problem, "Make it at most that of saturated air", highest, _GRAMS)
    return faults


def flow_faults(coil: Coil, fins: PlateFins, air: HumidAir) -> list[tuple[Mask, str]]:
    """The same for its flow, however that is given."""
    faults, velocity = FaultList("heating.coil"), EnteringAir.of(coil, fins, air).volume_flow(air) / fins.face_area
    for key in coil.rivals("face_velocity"):
        if getattr(coil, key) is not None:
            faults.check_implied(key, "a face velocity", velocity, COIL_FACE_VELOCITY)
    return faults
