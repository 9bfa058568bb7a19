"""The compressor: what it draws from a tube, and the power that it needs to take that to the condenser."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, Record, clip, number
from evapsim.case.compressor import CompressorMap
from evapsim.case.schema import Case
from evapsim.case.units import conversion
from evapsim.correlations.compressor_map import cubic, dabiri_rice
from evapsim.everyday_units import celsius_hint, in_degrees
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.inlet import condensing_pressure, liquid_enthalpy, liquid_key
from evapsim.solver.status import Fault, Status, fault, first_where

CREDIBLE_EFFICIENCY = 0.2, 0.95
"""The isentropic efficiency of a real compressor."""

_STEPS = 4
# In K. A map's units are checked at no smaller lift, since every compressor is poor at a small one.
_USUAL_LIFT = 30.0
# In K: the superheat at which AHRI 540 and EN 12900 rate a compressor.
_AHRI_SUPERHEAT, _EN_SUPERHEAT = 20 / 1.8, 10.0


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


def compressor_totals(case: Case, fluid: Fluid, designs: Designs, totals: Record, outlet_enthalpy: Array) -> Record:
    """NaN without any lift. All the power goes into the refrigerant, and so into the condenser."""
    vapour = Vapour.at(fluid, totals["outlet_pressure"], outlet_enthalpy)
    effect, work = refrigerating_effect(case, fluid, designs, vapour), _work(case, fluid, vapour)
    cop = np.where((work > 0) & (effect > 0), effect / work, np.nan)
    power = totals["duty"] / cop
    return {
        "compressor_power": power,
        "cop": cop,
        "condenser_duty": totals["duty"] + power,
        "heating_cop": cop + 1,
        "suction_volume_flow": totals["duty"] / effect / vapour.density,
    }


def capacity(case: Case, fluid: Fluid, designs: Designs, vapour: Vapour) -> Array:
    """The duty that a compressor of fixed size can take away."""
    compressor = case.compressor
    assert compressor
    if compressor.map:
        rated, flow, power = _on_the_map(case, fluid, vapour.pressure)
        flow = dabiri_rice(flow, power, vapour.density / rated.density, number(1))[0]
    else:
        flow = compressor.volumetric_efficiency * number(compressor.displacement) * vapour.density
    return np.maximum(flow, 0) * np.maximum(refrigerating_effect(case, fluid, designs, vapour), 0)


def refrigerating_effect(case: Case, fluid: Fluid, designs: Designs, vapour: Vapour) -> Array:
    """The heat taken up by each kilogram that passes the compressor."""
    if liquid_key(case):
        condensate = liquid_enthalpy(case, fluid)
    else:
        condensate = fluid.saturated(condensing_pressure(case, fluid), number(0)).enthalpy
    return vapour.enthalpy - np.where(is_pump_fed(case), condensate, designs.inlet_enthalpy)


def map_superheat(given: CompressorMap) -> Array:
    if given.superheat is not None:
        return number(given.superheat)
    is_in_fahrenheit = conversion(given.temperature_unit, "K")[0] < 1
    return number(_AHRI_SUPERHEAT if is_in_fahrenheit else _EN_SUPERHEAT)


def map_efficiency(case: Case, fluid: Fluid, suction: Array) -> Array:
    """The isentropic efficiency that a map's flow and power imply."""
    rated, flow, power = _on_the_map(case, fluid, suction)
    return flow * _isentropic_work(case, fluid, rated) / power


def _on_the_map(case: Case, fluid: Fluid, suction: Array) -> tuple[Vapour, Array, Array]:
    """The vapour at the map's own superheat, and its flow and power there."""
    assert case.compressor and case.compressor.map
    given, dew = case.compressor.map, fluid.saturated(suction, number(1)).dew_temperature
    degree, zero = conversion(given.temperature_unit, "K")
    temperatures = (dew - zero) / degree, (number(case.compressor.condensing_temperature) - zero) / degree
    flow = cubic(given.mass_flow, *temperatures) * conversion(given.mass_flow_unit, "kg/s")[0]
    power = cubic(given.power, *temperatures) * conversion(given.power_unit, "W")[0]
    return Vapour.superheated(fluid, suction, map_superheat(given)), flow, power


def _work(case: Case, fluid: Fluid, vapour: Vapour) -> Array:
    """For each kilogram."""
    assert case.compressor
    ideal = _isentropic_work(case, fluid, vapour)
    if not case.compressor.map:
        return ideal / case.compressor.isentropic_efficiency
    rated, flow, power = _on_the_map(case, fluid, vapour.pressure)
    flow, power = dabiri_rice(flow, power, vapour.density / rated.density, ideal / _isentropic_work(case, fluid, rated))
    return np.where(ideal > 0, power / flow, np.nan)


def _isentropic_work(case: Case, fluid: Fluid, vapour: Vapour) -> Array:
    discharge = condensing_pressure(case, fluid) + np.zeros_like(vapour.pressure)
    return _isentropic_end(fluid, vapour.pressure, vapour.enthalpy, discharge) - vapour.enthalpy


def is_pump_fed(case: Case) -> Mask:
    """Liquid at the inlet has come from a separator, which the condenser feeds, and not straight through a valve."""
    inlet, ratio = case.inlet, case.outlet and case.outlet.circulation_ratio
    is_stated = any(each is not None for each in (inlet.subcooling, inlet.temperature, ratio))
    return np.equal(number(inlet.quality), 0) | is_stated


def condenser_faults(case: Case, fluid: Fluid) -> Iterator[Fault]:
    if case.compressor is None:
        return
    key, temperature = "compressor.condensing_temperature", number(case.compressor.condensing_temperature)
    pressure = condensing_pressure(case, fluid)
    if (bad := ~((pressure >= fluid.min_pressure) & (pressure <= fluid.max_pressure))).any():
        given = first_where(temperature, bad)
        limit = fluid.limit_message(temperature=given) or fluid.limit_message(pressure=first_where(pressure, bad))
        fix = celsius_hint(given) or " Only a cycle that condenses is modelled."
        yield Fault(bad, Status.INVALID_OUTLET, f"{key}: {limit}{fix}")


def compressor_faults(case: Case, fluid: Fluid, designs: Designs) -> Iterator[Fault]:
    if case.compressor is None:
        return
    key, temperature = "compressor.condensing_temperature", number(case.compressor.condensing_temperature)
    pressure = condensing_pressure(case, fluid)
    if (liquid := case.inlet.liquid_temperature) is not None and (bad := np.greater(liquid, temperature)).any():
        message = f"inlet.liquid_temperature: no liquid leaves a condenser warmer than {key}, "
        yield Fault(bad, Status.INVALID_OUTLET, f"{message}{in_degrees(first_where(temperature, bad))}. Lower it.")
    if "pressure" in case.conditions() and (bad := pressure <= designs.inlet_pressure).any():
        dew = first_where(fluid.saturated(designs.inlet_pressure, number(1)).dew_temperature, bad)
        message = f"{key}: there is nothing to compress. It must be above the evaporator's {in_degrees(dew)}."
        yield Fault(bad, Status.INVALID_OUTLET, message)
    if case.compressor.map:
        yield from _map_faults(case, fluid, designs)


def _map_faults(case: Case, fluid: Fluid, designs: Designs) -> Iterator[Fault]:
    """Judged near the likely suction, and within the map's envelope."""
    assert case.compressor and case.compressor.map
    envelope = case.compressor.map.suction_range or (0, np.inf)
    likely = fluid.saturated(designs.inlet_pressure, number(1)).dew_temperature
    suction = clip(np.minimum(likely, number(case.compressor.condensing_temperature) - _USUAL_LIFT), *envelope)
    efficiency = map_efficiency(case, fluid, fluid.saturation_pressure(suction, 1.0))
    low, high = CREDIBLE_EFFICIENCY
    message = (
        "compressor.map: its flow and power imply an isentropic efficiency of {:.2g} at a suction of "
        f"{in_degrees(suction[0])}, outside {low} to {high}. Check its three units, and that it is for {fluid.name}."
    )
    yield from fault(Status.INVALID_OUTLET, ~((efficiency >= low) & (efficiency <= high)), message, efficiency)


def _isentropic_end(fluid: Fluid, pressure: Array, enthalpy: Array, end: Array) -> Array:
    """The tables hold no entropy, so follow dh = v dp by Runge and Kutta's rule, in the logarithm of the pressure."""

    def slope(share: float, enthalpy: Array) -> Array:
        at = pressure * (end / pressure) ** share
        sat = fluid.two_phase(at, enthalpy)
        wet = sat.quality / sat.vapour_density + (1 - sat.quality) / sat.liquid_density
        volume = np.where(sat.quality < 1, wet, 1 / fluid.single_phase(at, enthalpy, True).density)
        return at * volume * np.log(end / pressure) / _STEPS

    for share in np.arange(_STEPS) / _STEPS:
        first = slope(share, enthalpy)
        second = slope(share + 0.5 / _STEPS, enthalpy + first / 2)
        third = slope(share + 0.5 / _STEPS, enthalpy + second / 2)
        enthalpy = enthalpy + (first + 2 * (second + third) + slope(share + 1 / _STEPS, enthalpy + third)) / 6
    return enthalpy
