"""The tables of humid air."""

import numpy as np
from CoolProp.CoolProp import HAPropsSI
from scipy.interpolate import CubicSpline

from evapsim.arrays import Array
from evapsim.properties.cache import Entry
from evapsim.properties.moisture import TRIPLE_POINT, humidity_ratio_of, mole_fraction_of

_COLDEST, _HOTTEST = TRIPLE_POINT - 100, TRIPLE_POINT + 349
# Saturation is tabulated up to this mole fraction of water: 1.2 kg for each kg of dry air, at 89 °C and 1 atm.
_WETTEST = 0.66
# K. Straight lines between nodes this close follow the saturation curve to 1e-6.
_FINE_STEP, _COARSE_STEP = 0.02, 0.2
# Properties are straight lines from dry air to saturated air, or to the nearer of these humidity ratios.
_ANCHOR_HUMIDITIES = 1e-3, 0.1


def build_humid_air(pressure: float) -> Entry:
    samples = np.linspace(_COLDEST, _HOTTEST, 226)
    wettest = np.interp(_WETTEST, _saturated_fraction(samples, pressure), samples)
    saturable = np.arange(_COLDEST, wettest, _FINE_STEP)
    temperatures = np.append(saturable, np.arange(saturable[-1] + _COARSE_STEP, _HOTTEST, _COARSE_STEP))

    saturated = humidity_ratio_of(np.minimum(_saturated_fraction(samples, pressure), _WETTEST))
    low, high = _ANCHOR_HUMIDITIES
    # Without corners, which would put steps into the heat capacity.
    anchor = low + high * np.tanh(saturated / high)
    arrays = {"temperature": temperatures, "saturated_fraction": _saturated_fraction(temperatures, pressure)}
    for name, key, span in (
        ("enthalpy", "Hda", anchor),
        ("volume", "Vda", anchor),
        ("viscosity", "mu", mole_fraction_of(anchor)),
        ("conductivity", "k", mole_fraction_of(anchor)),
    ):
        dry, moist = (HAPropsSI(key, "T", samples, "P", pressure, "W", each) for each in (0 * anchor, anchor))
        arrays[name] = CubicSpline(samples, [dry, (moist - dry) / span], axis=1)(temperatures)
    dry, half, moist = (HAPropsSI("Hda", "T", samples, "P", pressure, "W", share * anchor) for share in (0, 0.5, 1))
    arrays["bow"] = CubicSpline(samples, [anchor, 4 * half - 2 * (dry + moist)], axis=1)(temperatures)
    return Entry({"saturable_nodes": len(saturable)}, arrays)


def _saturated_fraction(temperatures: Array, pressure: float) -> Array:
    """The mole fraction of water at a relative humidity of 1. It passes 1 where water boils."""
    trace = 1e-4
    # The curves over ice and over water meet at an angle.
    over_ice, over_water = (
        CubicSpline(nodes, np.log(HAPropsSI("psi_w", "T", nodes, "P", pressure, "R", trace) / trace))
        for nodes in (np.linspace(_COLDEST, TRIPLE_POINT - 0.01, 51), np.linspace(TRIPLE_POINT + 0.01, _HOTTEST, 176))
    )
    return np.exp(np.where(temperatures < TRIPLE_POINT, over_ice(temperatures), over_water(temperatures)))
