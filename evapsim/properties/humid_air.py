"""Humid air, tabulated over temperature at one pressure."""

from functools import lru_cache

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.properties.cache import Entry, cached

TRIPLE_POINT = 273.16
"""Of water. Below it, air saturates over ice."""

_WATER_OVER_AIR = 0.621945

_LOWEST_PRESSURE, _HIGHEST_PRESSURE = 2e4, 1e6
# K. Tables that must keep rising get a node this far beyond each end.
_FAR = 1e4
# K. The slope of the saturation curve is taken over this much either way, so that it has no step where ice melts.
_SLOPE_REACH = 1.0


def humidity_ratio_of(mole_fraction: Array) -> Array:
    return _WATER_OVER_AIR * mole_fraction / (1 - mole_fraction)


def mole_fraction_of(humidity_ratio: Array) -> Array:
    return humidity_ratio / (_WATER_OVER_AIR + humidity_ratio)


@lru_cache(maxsize=64)
def load_humid_air(pressure: float) -> "HumidAir":
    if not _LOWEST_PRESSURE <= pressure <= _HIGHEST_PRESSURE:
        raise InputError(f"the air's pressure is {pressure:g} Pa. Give an absolute pressure from 20 kPa to 1 MPa.")

    def build() -> Entry:
        from evapsim.properties.builders.media import build_humid_air

        return build_humid_air(float(pressure))

    return HumidAir(float(pressure), cached(repr(("humid air at", float(pressure))), build))


class HumidAir:
    """SI units. `humidity` is the humidity ratio; it, enthalpy, heat capacity and volume are per kg of dry air.

    Below 0.01 °C saturation is over ice, so the dew point is the frost point. Beyond the tables, enthalpies and their
    inverses run on linearly and the rest holds its edge value.
    """

    source = "CoolProp (humid air, ASHRAE RP-1485)"

    def __init__(self, pressure: float, tables: Entry) -> None:
        self.pressure = pressure
        # np.interp would copy the cache's read-only arrays at every call.
        arrays = {name: np.array(values) for name, values in tables.arrays.items()}
        nodes = self._nodes = arrays["temperature"]
        self._saturated_fraction = arrays["saturated_fraction"]
        # Each is a row for dry air and a row for what the water adds.
        self._volume, self._viscosity = arrays["volume"], arrays["viscosity"]
        self._conductivity = arrays["conductivity"]
        # Water vapour is no ideal gas, so the enthalpy bows from that straight line, up to this humidity.
        self._end_of_bow, self._bow = arrays["bow"]
        self._heat_capacity = np.gradient(arrays["enthalpy"], nodes, axis=1)
        self._far_nodes = _run_on(nodes, nodes)
        self._dry_enthalpy, self._vapour_enthalpy = (_run_on(nodes, row) for row in arrays["enthalpy"])

        saturable = self._saturable = nodes[: tables.facts["saturable_nodes"]]
        self.min_temperature, self.max_temperature = float(nodes[0]), float(nodes[-1])
        self.max_dew_point = float(saturable[-1])
        self._saturated_humidity = humidity_ratio_of(self._saturated_fraction[: len(saturable)])
        self._far_saturable = _run_on(saturable, saturable)
        self._saturated_enthalpy = _run_on(saturable, self.enthalpy(saturable, self._saturated_humidity))
        warmer, colder = (self.saturated_enthalpy(saturable + step) for step in (_SLOPE_REACH, -_SLOPE_REACH))
        self._saturated_slope = (warmer - colder) / (2 * _SLOPE_REACH)

    def __repr__(self) -> str:
        return f"<HumidAir at {self.pressure:g} Pa>"

    def enthalpy(self, temperature: Array, humidity: Array | float) -> Array:
        """Zero for dry air and for liquid water at 0 °C."""
        dry = np.interp(temperature, self._far_nodes, self._dry_enthalpy)
        share = clip(humidity / np.interp(temperature, self._nodes, self._end_of_bow), 0.0, 1.0)
        bow = share * (1 - share) * np.interp(temperature, self._nodes, self._bow)
        return dry + humidity * np.interp(temperature, self._far_nodes, self._vapour_enthalpy) + bow

    def temperature(self, enthalpy: Array, humidity: Array) -> Array:
        """With all the water as vapour."""
        temperature = ZERO_CELSIUS + (enthalpy - 2.501e6 * humidity) / (1006 + 1860 * humidity)
        for _ in range(3):
            missing = enthalpy - self.enthalpy(temperature, humidity)
            temperature = temperature + missing / self.heat_capacity(temperature, humidity)
        return temperature

    def heat_capacity(self, temperature: Array, humidity: Array) -> Array:
        return self._mixed(self._heat_capacity, temperature, humidity)

    def volume(self, temperature: Array, humidity: Array) -> Array:
        return self._mixed(self._volume, temperature, humidity)

    def density(self, temperature: Array, humidity: Array) -> Array:
        """Of the air with its moisture."""
        return (1 + humidity) / self.volume(temperature, humidity)

    def viscosity(self, temperature: Array, humidity: Array) -> Array:
        return self._mixed(self._viscosity, temperature, mole_fraction_of(humidity))

    def conductivity(self, temperature: Array, humidity: Array) -> Array:
        return self._mixed(self._conductivity, temperature, mole_fraction_of(humidity))

    def _mixed(self, table: Array, temperature: Array, water: Array) -> Array:
        return np.interp(temperature, self._nodes, table[0]) + water * np.interp(temperature, self._nodes, table[1])

    # Saturated air

    def saturated_humidity(self, temperature: Array) -> Array:
        return np.interp(temperature, self._saturable, self._saturated_humidity)

    def saturated_enthalpy(self, temperature: Array) -> Array:
        return np.interp(temperature, self._far_saturable, self._saturated_enthalpy)

    def saturated_slope(self, temperature: Array) -> Array:
        """Of the saturated enthalpy over temperature."""
        return np.interp(temperature, self._saturable, self._saturated_slope)

    def saturated_temperature(self, enthalpy: Array) -> Array:
        """Of the saturated air that has this enthalpy."""
        return np.interp(enthalpy, self._saturated_enthalpy, self._far_saturable)

    def most_humidity(self, enthalpy: Array) -> Array:
        """What air of this enthalpy can hold as vapour. Any more is fog."""
        return self.saturated_humidity(self.saturated_temperature(enthalpy))

    # The measures of humidity

    def dew_point(self, humidity: Array) -> Array:
        """`min_temperature` for dry air."""
        return np.interp(humidity, self._saturated_humidity, self._saturable)

    def relative_humidity(self, temperature: Array, humidity: Array) -> Array:
        return mole_fraction_of(humidity) / np.interp(temperature, self._nodes, self._saturated_fraction)

    def wet_bulb(self, temperature: Array, humidity: Array) -> Array:
        """The temperature of adiabatic saturation; below 0.01 °C, that of an iced bulb."""
        enthalpy = self.enthalpy(temperature, humidity)
        bulb = self.saturated_temperature(enthalpy)
        for _ in range(10):
            taken_up = self.saturated_humidity(bulb) - humidity
            bulb = self.saturated_temperature(enthalpy + taken_up * _water_enthalpy(bulb))
        return bulb

    def humidity_from_wet_bulb(self, temperature: Array, wet_bulb: Array) -> Array:
        """Negative for a wet bulb below that of dry air."""
        water = _water_enthalpy(wet_bulb)
        dry = self.enthalpy(temperature, 0.0)
        vapour = self.enthalpy(temperature, 1.0) - dry
        saturated = self.saturated_humidity(wet_bulb)
        wanted = self.enthalpy(wet_bulb, saturated) - saturated * water
        humidity = (wanted - dry) / (vapour - water)
        return humidity + (wanted + humidity * water - self.enthalpy(temperature, humidity)) / (vapour - water)

    def humidity_from_relative(self, temperature: Array, relative_humidity: Array) -> Array:
        """Infinite where the vapour alone would exceed the pressure."""
        fraction = relative_humidity * np.interp(temperature, self._nodes, self._saturated_fraction)
        with np.errstate(divide="ignore"):
            return humidity_ratio_of(np.minimum(fraction, 1.0))


def _water_enthalpy(temperature: Array) -> Array:
    """Of liquid or ice, as in the ASHRAE Handbook's equations for the wet bulb."""
    celsius = temperature - ZERO_CELSIUS
    return np.where(temperature < TRIPLE_POINT, 2100 * celsius - 333.4e3, 4186 * celsius)


def _run_on(nodes: Array, values: Array) -> Array:
    """`values` with one more at each end, `_FAR` away along its slope there."""
    first, last = (np.diff(values[end]) / np.diff(nodes[end]) for end in (slice(2), slice(-2, None)))
    return np.concatenate([values[0] - _FAR * first, values, values[-1] + _FAR * last])
