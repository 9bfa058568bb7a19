"""Checks for inputs that can be run, but are unlikely to be what was meant."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import number
from evapsim.case.fields import value_at
from evapsim.case.trade_units import is_gauge
from evapsim.case.units import ATMOSPHERE, unit_of
from evapsim.checks import Finding, Severity, check
from evapsim.solver.compressor import is_pump_fed
from evapsim.solver.inlet import (
    QUALITY_ROUNDING,
    condenser_bubble_point,
    condensing_pressure,
    liquid_key,
    liquid_temperature,
    phase_in_words,
    temperature_at,
)
from evapsim.solver.solved import SolvedDesigns

# In K. A condenser with a subcooling circuit gives no more.
_FREE_SUBCOOLING = 15.0
# In K, for a bubble point that was copied from a table.
_ROUNDING = 0.1
# In Pa. The weather moves the barometer by as much.
_WEATHER = 3e3


@check(
    Severity.SERIOUS,
    "{fluid} enters as {phase}, so nothing evaporates. If you know the temperature of the liquid ahead of the "
    "expansion valve, give it as inlet.liquid_temperature.",
    bit=21,
)
def enters_as_vapour(solved: SolvedDesigns) -> Iterator[Finding]:
    def phase(design: SolvedDesigns) -> dict[str, str]:
        inlet = design.as_stated[1]
        return {"phase": phase_in_words(design.fluid, inlet.inlet_pressure, inlet.inlet_enthalpy)}

    designs = solved.as_stated[1]
    quality = solved.fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy).quality
    where = (quality > 1 - QUALITY_ROUNDING) & ~solved.is_refused
    yield Finding(where, {"fluid": solved.fluid.name}, quality, explain=phase)


@check(
    Severity.NOT_CREDIBLE,
    "inlet.liquid_temperature is {excess:delta_K} above the condenser's bubble point, {bubble:K}, so it is not all "
    "liquid. Lower it, or give compressor.subcooling.",
    bit=22,
)
def liquid_above_bubble_point(solved: SolvedDesigns) -> Iterator[Finding]:
    """Liquid above the dew point too is refused."""
    case = solved.case
    if case.compressor and (liquid := case.inlet.liquid_temperature) is not None:
        bubble = condenser_bubble_point(case, solved.fluid)
        is_gliding = (liquid > bubble + _ROUNDING) & (liquid <= case.compressor.condensing_temperature)
        yield Finding(is_gliding, {"excess": liquid - bubble, "bubble": bubble}, liquid - bubble)


@check(
    Severity.SERIOUS,
    "The feed is that of liquid at {liquid:K}, which is subcooled by {subcooling:delta_K} at no cost. Check the inlet "
    "and compressor.condensing_temperature, or count the subcooler's power yourself.",
    bit=23,
)
def free_subcooling(solved: SolvedDesigns) -> Iterator[Finding]:
    case, fluid = solved.case, solved.fluid
    if case.compressor:
        fed = solved.variables.get("inlet_enthalpy", solved.as_stated[1].inlet_enthalpy[:, None]).min(axis=1)
        liquid = temperature_at(fluid, condensing_pressure(case, fluid) + np.zeros_like(fed), fed)
        if liquid_key(case):
            is_stated = is_pump_fed(case) | (case.inlet.state_key in (None, "liquid_temperature"))
            liquid = np.where(is_stated, liquid_temperature(case, fluid), liquid)
        subcooling = condenser_bubble_point(case, fluid) - liquid
        has_its_own_liquid = is_pump_fed(case) & (liquid_key(case) is None)
        where = (subcooling > _FREE_SUBCOOLING + _ROUNDING) & ~has_its_own_liquid
        yield Finding(where, {"subcooling": subcooling, "liquid": liquid}, subcooling)


@check(
    Severity.SERIOUS,
    "inlet.subcooling is below the evaporating temperature, as from a pump. For liquid subcooled ahead of an "
    "expansion valve, remove it, and give compressor.subcooling alone.",
    bit=24,
)
def subcooling_in_the_tube(solved: SolvedDesigns) -> Iterator[Finding]:
    """With a compressor and an outlet that is not stated as wet, the condenser's subcooling is likely meant."""
    case = solved.case
    if case.compressor and case.inlet.subcooling is not None:
        quality, ratio = (number(value_at(case, f"outlet.{key}")) for key in ("quality", "circulation_ratio"))
        yield Finding(~((quality < 1) | (ratio > 1)))


@check(
    Severity.SERIOUS,
    "The refrigerant's gauge pressure is read at sea level, as {read:absolute Pa}. At this air pressure it would be "
    "{local:absolute Pa}: give the absolute pressure.",
    bit=25,
)
def gauge_at_altitude(solved: SolvedDesigns) -> Iterator[Finding]:
    case, air = solved.case, solved.as_stated[0].barometer
    for key in ("inlet.pressure", "outlet.pressure"):
        if is_gauge(unit_of(case.as_typed().get(key))):
            read = number(value_at(case, key))
            yield Finding(air < ATMOSPHERE - _WEATHER, {"read": read, "local": read - ATMOSPHERE + air})
