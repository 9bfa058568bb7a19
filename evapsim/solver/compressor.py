"""The power that a compressor needs to take a tube's vapour to the condenser."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, Mask, Record, number
from evapsim.case.schema import Case
from evapsim.everyday_units import celsius_hint, in_celsius
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.inlet import condensing_pressure, liquid_enthalpy, liquid_key
from evapsim.solver.status import Fault, Status, first_where

_STEPS = 4


def compressor_totals(case: Case, fluid: Fluid, designs: Designs, totals: Record, outlet_enthalpy: Array) -> Record:
    """From a wet outlet the compressor draws the vapour alone, as it does from a separator. NaN without any lift."""
    assert case.compressor
    suction = totals["outlet_pressure"]
    discharge = condensing_pressure(case, fluid) + np.zeros_like(suction)
    drawn = np.maximum(outlet_enthalpy, fluid.saturated(suction, number(1)).enthalpy)
    condensate = liquid_enthalpy(case, fluid) if liquid_key(case) else fluid.saturated(discharge, number(0)).enthalpy
    feed = np.where(is_pump_fed(case), condensate, designs.inlet_enthalpy)
    work = (_isentropic_end(fluid, suction, drawn, discharge) - drawn) / case.compressor.isentropic_efficiency
    cop = np.where((work > 0) & (drawn > feed), (drawn - feed) / work, np.nan)
    return {"compressor_power": totals["duty"] / cop, "cop": cop}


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
        yield Fault(bad, Status.INVALID_OUTLET, f"{message}{in_celsius(first_where(temperature, bad))}. Lower it.")
    if "pressure" in case.conditions() and (bad := pressure <= designs.inlet_pressure).any():
        dew = first_where(fluid.saturated(designs.inlet_pressure, number(1)).dew_temperature, bad)
        message = f"{key}: there is nothing to compress. It must be above the evaporator's {in_celsius(dew)}."
        yield Fault(bad, Status.INVALID_OUTLET, message)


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
