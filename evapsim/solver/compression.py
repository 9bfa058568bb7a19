"""What a compressor draws, the ideal work on it, and one point on a maker's map. None of it needs an evaporator."""

from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.compressor import MAP_UNITS, CompressorMap
from evapsim.case.units import conversion
from evapsim.correlations.compressor_map import polynomial
from evapsim.properties import Fluid

CREDIBLE_EFFICIENCY = 0.2, 0.95
"""The isentropic efficiency of any real compressor."""
USUAL_EFFICIENCY = 0.4, 0.85

_STEPS = 4
# In K: the superheat at which AHRI 540 and EN 12900 rate a compressor.
_AHRI_SUPERHEAT, _EN_SUPERHEAT = 20 / 1.8, 10.0
# In revolutions a second.
_USUAL_SPEED = 60.0


class Vapour(NamedTuple):
    """What the compressor draws. From a wet outlet that is the vapour alone, as from a separator."""

    pressure: Array
    enthalpy: Array
    density: Array

    @classmethod
    def at(cls, fluid: Fluid, pressure: Array, outlet_enthalpy: Array) -> "Vapour":
        enthalpy = np.maximum(outlet_enthalpy, fluid.saturated(pressure, number(1)).enthalpy)
        return cls(pressure, enthalpy, fluid.single_phase(pressure, enthalpy, True).density)

    @classmethod
    def superheated(cls, fluid: Fluid, pressure: Array, superheat: Array | float) -> "Vapour":
        dew = fluid.saturated(pressure, number(1)).dew_temperature
        return cls.at(fluid, pressure, fluid.enthalpy(pressure, dew + superheat, True))


class MapPoint(NamedTuple):
    """One compressor at a suction and a discharge, drawing the vapour that its map was rated with."""

    map: CompressorMap
    vapour: Vapour
    discharge: Array
    """Its pressure."""
    temperatures: tuple[Array, Array]
    """The two dew points, in the map's unit."""
    effect: Array
    """The heat that each kilogram takes up in the map's own cycle."""

    @classmethod
    def of(cls, given: CompressorMap, fluid: Fluid, suction: Array, condensing_temperature: Array) -> "MapPoint":
        dew, (degree, zero) = (
            fluid.saturated(suction, number(1)).dew_temperature,
            conversion(given.temperature_unit, "K"),
        )
        vapour = Vapour.superheated(fluid, suction, rated_superheat(given, dew))
        discharge = fluid.saturation_pressure(np.atleast_1d(condensing_temperature), 1.0)
        condensate = fluid.saturated(discharge, number(0))
        liquid = condensate.enthalpy
        if given.subcooling is not None:
            liquid = fluid.enthalpy(discharge, condensate.bubble_temperature - given.subcooling, False)
        temperatures = (dew - zero) / degree, (condensing_temperature - zero) / degree
        return cls(given, vapour, discharge, temperatures, vapour.enthalpy - liquid)

    def flow(self, speed: Array) -> Array:
        if self.map.mass_flow is None:
            return self._value("capacity", speed) / self.effect
        return self._value("mass_flow", speed)

    def power(self, speed: Array) -> Array:
        return self._value("power", speed)

    def efficiency(self, fluid: Fluid, speed: Array) -> Array:
        """The isentropic efficiency that the flow and the power imply."""
        return self.flow(speed) * isentropic_work(fluid, self.vapour, self.discharge) / self.power(speed)

    def _value(self, key: str, speed: Array) -> Array:
        turns = speed / _size_of(self.map, "speed_unit") if self.map.has_speed else speed
        return polynomial(getattr(self.map, key), *self.temperatures, turns) * _size_of(self.map, f"{key}_unit")


def rated_superheat(given: CompressorMap, dew_temperature: Array) -> Array:
    if given.return_gas_temperature is not None:
        return np.maximum(given.return_gas_temperature - dew_temperature, 0)
    return number(standard_superheat(given) if given.superheat is None else given.superheat)


def standard_superheat(given: CompressorMap) -> float:
    return _AHRI_SUPERHEAT if _size_of(given, "temperature_unit") < 1 else _EN_SUPERHEAT


def middle_speed(given: CompressorMap) -> Array:
    return number(np.mean(given.speed_range or _USUAL_SPEED))


def unit_advice(given: CompressorMap, efficiency: float, fluid: Fluid) -> str:
    """A sentence for a map whose efficiency is not usual. It names the units with which it would be."""
    low, high = USUAL_EFFICIENCY
    fitting = [
        f'{key} = "{unit}" it would be {instead:.2g}'
        for key, exponent in ((f"{given.flow_key}_unit", 1), ("power_unit", -1))
        for unit in MAP_UNITS[key][1]
        if low <= (instead := efficiency * (_size(unit, key) / _size_of(given, key)) ** exponent) <= high
    ]
    if fitting:
        return f"With {', and with '.join(fitting[:2])}: check the maker's sheet."
    return f"Check its units, the order of its terms, and that it is for {fluid.name}."


def _size_of(given: CompressorMap, unit_key: str) -> float:
    return _size(getattr(given, unit_key), unit_key)


def _size(unit: str, unit_key: str) -> float:
    return conversion(unit, MAP_UNITS[unit_key][0])[0]


def isentropic_work(fluid: Fluid, vapour: Vapour, discharge: Array) -> Array:
    """The tables hold no entropy, so follow dh = v dp by Runge and Kutta's rule, in the logarithm of the pressure."""
    ratio, enthalpy = discharge / vapour.pressure, vapour.enthalpy

    def slope(share: float, enthalpy: Array) -> Array:
        at = vapour.pressure * ratio**share
        sat = fluid.two_phase(at, enthalpy)
        wet = sat.quality / sat.vapour_density + (1 - sat.quality) / sat.liquid_density
        volume = np.where(sat.quality < 1, wet, 1 / fluid.single_phase(at, enthalpy, True).density)
        return at * volume * np.log(ratio) / _STEPS

    for share in np.arange(_STEPS) / _STEPS:
        first = slope(share, enthalpy)
        second = slope(share + 0.5 / _STEPS, enthalpy + first / 2)
        third = slope(share + 0.5 / _STEPS, enthalpy + second / 2)
        enthalpy = enthalpy + (first + 2 * (second + third) + slope(share + 1 / _STEPS, enthalpy + third)) / 6
    return enthalpy - vapour.enthalpy
