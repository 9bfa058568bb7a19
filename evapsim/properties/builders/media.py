"""The tables of the heating fluids, and of humid air."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from CoolProp import CoolProp
from CoolProp.CoolProp import HAPropsSI
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from evapsim.arrays import Array
from evapsim.errors import InputError
from evapsim.properties.builders.transport import pure_transport, wilke_weights
from evapsim.properties.cache import Entry
from evapsim.properties.humid_air import TRIPLE_POINT, humidity_ratio_of, mole_fraction_of
from evapsim.properties.names import GLYCOLS

_NODES = 2001
_SAMPLES = 161
_AIR_RANGE = 200.0, 1500.0
_FLUE_GAS_RANGE = 250.0, 1500.0
_DEW_POINT_RANGE = 130.0, 500.0
# Pa. Above the first, liquid water nears its critical point; above the second, a flue gas is not ideal.
_HIGHEST_PRESSURE = 20e6
_HIGHEST_FLUE_GAS_PRESSURE = 2e6
_PROPERTIES = ("enthalpy", "density", "viscosity", "conductivity", "heat_capacity")

_COLDEST, _HOTTEST = TRIPLE_POINT - 100, TRIPLE_POINT + 349
# Saturation is tabulated up to this mole fraction of water: 1.2 kg for each kg of dry air, at 89 °C and 1 atm.
_WETTEST = 0.66
# K. Straight lines between nodes this close follow the saturation curve to 1e-6.
_FINE_STEP, _COARSE_STEP = 0.02, 0.2
# Properties are straight lines from dry air to saturated air, or to the nearer of these humidity ratios.
_ANCHOR_HUMIDITIES = 1e-3, 0.1


def build_medium(medium: str | Mapping[str, float], pressure: float, concentration: float | None) -> Entry:
    highest = _HIGHEST_PRESSURE if isinstance(medium, str) else _HIGHEST_FLUE_GAS_PRESSURE
    if not 1e3 <= pressure <= highest:
        raise InputError(
            f"the pressure, {pressure:g} Pa, is outside this medium's range, 1 kPa to {highest / 1e6:g} MPa. "
            'Give it with its unit, such as "2 bar".'
        )
    if not isinstance(medium, str):
        return _flue_gas(medium, pressure)
    if concentration is not None:
        return _brine(medium, pressure, concentration)
    if medium == "air":
        return _sampled("air", True, "CoolProp (dry air)", CoolProp.AbstractState("HEOS", "Air"), pressure, _AIR_RANGE)
    state = CoolProp.AbstractState("HEOS", "Water")
    state.specify_phase(CoolProp.iphase_liquid)
    return _sampled("water", False, "CoolProp (IAPWS-95)", state, pressure, (273.15, _water_boiling_point(pressure)))


def _water_boiling_point(pressure: float) -> float:
    return CoolProp.PropsSI("T", "P", pressure, "Q", 0, "Water")


def _brine(name: str, pressure: float, concentration: float) -> Entry:
    state = CoolProp.AbstractState("INCOMP", GLYCOLS[name])
    most = state.keyed_output(CoolProp.ifraction_max)
    if not 0 <= concentration <= most:
        raise InputError(
            f"the concentration of {name} is {concentration:g}. Give a mass fraction from 0 to {most:g}, not per cent."
        )
    state.set_mass_fractions([concentration])
    # CoolProp has no boiling point for brines; they boil a little above water.
    limits = state.keyed_output(CoolProp.iT_freeze), min(state.Tmax(), _water_boiling_point(pressure))
    label = f"{name} ({100 * concentration:g} % by mass)"
    return _sampled(label, False, f"CoolProp (incompressible {GLYCOLS[name]})", state, pressure, limits)


def _sampled(name: str, is_gas: bool, source: str, state: Any, pressure: float, limits: tuple[float, float]) -> Entry:
    # Just inside the limits, which CoolProp may refuse.
    temperatures = np.linspace(limits[0] + 0.011, limits[1] - 0.011, _SAMPLES)
    rows = []
    for temperature in temperatures:
        state.update(CoolProp.PT_INPUTS, pressure, temperature)
        rows.append((state.hmass(), state.rhomass(), state.viscosity(), state.conductivity(), state.cpmass()))
    return _entry(name, is_gas, source, limits, temperatures, np.array(rows).T)


def _flue_gas(fractions: Mapping[str, float], pressure: float) -> Entry:
    temperatures = np.linspace(*_FLUE_GAS_RANGE, _SAMPLES)
    states = [CoolProp.AbstractState("HEOS", gas) for gas in fractions]
    parts = [pure_transport(state.name()) for state in states]
    moles, masses = np.array(list(fractions.values())), np.array([state.molar_mass() for state in states])
    ideal = np.array([_ideal_gas(state, temperatures) for state in states])
    enthalpy, capacity = np.tensordot(moles, ideal, axes=1) / (moles @ masses)
    density = pressure * (moles @ masses) / (states[0].gas_constant() * temperatures)
    viscosities, conductivities = (
        np.array([part.dilute_gas(name, temperatures)[0] for part in parts]).T
        for name in ("vapour_viscosity", "vapour_conductivity")
    )
    weights = wilke_weights(moles, viscosities, masses)
    viscosity, conductivity = (weights * viscosities).sum(axis=1), (weights * conductivities).sum(axis=1)
    source = "ideal-gas mixture of CoolProp's gases, with the rules of Wilke and Wassiljewa; no condensation"
    others = [gas for gas, part in zip(fractions, parts, strict=True) if not part.from_coolprop("vapour_viscosity")]
    if others:
        source += f"; transport properties of {' and '.join(others)} from thermo"
    name = f"flue gas ({', '.join(f'{100 * share:.4g} % {gas}' for gas, share in fractions.items())})"
    values = np.array([enthalpy, density, viscosity, conductivity, capacity])
    entry = _entry(name, True, source, _FLUE_GAS_RANGE, temperatures, values)
    entry.facts["dew_point"] = _dew_point(fractions.get("H2O", 0.0) * pressure)
    return entry


def _dew_point(water_pressure: float) -> float | None:
    """Over ice below the triple point."""

    def excess(temperature: float) -> float:
        return CoolProp.HAProps_Aux("p_ws", temperature, 101325.0, 0.0)[0] - water_pressure

    return brentq(excess, *_DEW_POINT_RANGE) if excess(_DEW_POINT_RANGE[0]) < 0 else None


def _ideal_gas(state: Any, temperatures: Array) -> Array:
    """Rows of molar enthalpy and heat capacity."""
    state.specify_phase(CoolProp.iphase_gas)
    rows = []
    for temperature in temperatures:
        state.update(CoolProp.DmolarT_INPUTS, 1e-6, temperature)
        rows.append((state.hmolar_idealgas(), state.cp0molar()))
    return np.array(rows).T


def _entry(
    name: str, is_gas: bool, source: str, limits: tuple[float, float], temperatures: Array, values: Array
) -> Entry:
    tables = CubicSpline(temperatures, values, axis=1)(np.linspace(*limits, _NODES))
    facts = {"name": name, "is_gas": is_gas, "source": source, "dew_point": None}
    facts |= {"min_temperature": limits[0], "max_temperature": limits[1]}
    return Entry(facts, dict(zip(_PROPERTIES, tables, strict=True)))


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
