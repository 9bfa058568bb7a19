"""The compressor: what it draws from a tube, and the power that it needs to take that to the condenser."""

from collections.abc import Callable, Iterator

import numpy as np

from evapsim.arrays import Array, Mask, Record, clip, number
from evapsim.case.compressor import Compressor
from evapsim.case.schema import Case
from evapsim.correlations.compressor_map import dabiri_rice
from evapsim.everyday_units import celsius_hint, in_degrees
from evapsim.properties import Fluid
from evapsim.solver.compression import CREDIBLE_EFFICIENCY, MapPoint, Vapour, isentropic_work, middle_speed, unit_advice
from evapsim.solver.designs import Designs
from evapsim.solver.inlet import condensing_pressure, liquid_enthalpy, liquid_key
from evapsim.solver.status import Fault, Status, first_where

# In K. A map's units are checked at no smaller lift, since every compressor is poor at a small one.
_USUAL_LIFT = 30.0
_SPEED_STEPS = 8


def compressor_totals(case: Case, fluid: Fluid, designs: Designs, totals: Record, outlet_enthalpy: Array) -> Record:
    """NaN without any lift. All the power goes into the refrigerant, and so into the condenser."""
    compressor, vapour = _compressor_of(case), Vapour.at(fluid, totals["outlet_pressure"], outlet_enthalpy)
    effect, speed = refrigerating_effect(case, fluid, designs, vapour), number(compressor.speed)
    if compressor.speed_is_found:
        speed = _speed_for(compressor, fluid, vapour, totals["duty"] / effect)
    work = _work(case, fluid, vapour, speed)
    cop = np.where((work > 0) & (effect > 0), effect / work, np.nan)
    power = totals["duty"] / cop
    return {
        "compressor_power": power,
        "cop": cop,
        "condenser_duty": totals["duty"] + power,
        "heating_cop": cop + 1,
        "suction_volume_flow": totals["duty"] / effect / vapour.density,
        **({"compressor_speed": speed} if compressor.speed_is_found else {}),
    }


def capacity(case: Case, fluid: Fluid, designs: Designs, vapour: Vapour) -> Array:
    """The duty that a compressor of fixed size and speed can take away."""
    compressor = _compressor_of(case)
    flow = _flow_against_speed(compressor, fluid, vapour)(number(compressor.speed))
    return np.maximum(flow, 0) * np.maximum(refrigerating_effect(case, fluid, designs, vapour), 0)


def refrigerating_effect(case: Case, fluid: Fluid, designs: Designs, vapour: Vapour) -> Array:
    """The heat taken up by each kilogram that passes the compressor."""
    if liquid_key(case):
        condensate = liquid_enthalpy(case, fluid)
    else:
        condensate = fluid.saturated(condensing_pressure(case, fluid), number(0)).enthalpy
    return vapour.enthalpy - np.where(is_pump_fed(case), condensate, designs.inlet_enthalpy)


def map_efficiency(case: Case, fluid: Fluid, suction: Array, speed: Array) -> Array:
    return _on_the_map(_compressor_of(case), fluid, suction).efficiency(fluid, speed)


def typical_efficiency(case: Case, fluid: Fluid, likely_suction: Array) -> tuple[Array, Array]:
    """A map's, and the suction temperature that it is for: near a likely pressure, and within the envelope."""
    compressor, likely = _compressor_of(case), fluid.saturated(likely_suction, number(1)).dew_temperature
    assert compressor.map
    envelope = compressor.map.suction_range or (0, np.inf)
    suction = clip(np.minimum(likely, number(compressor.condensing_temperature) - _USUAL_LIFT), *envelope)
    return map_efficiency(case, fluid, fluid.saturation_pressure(suction, 1.0), middle_speed(compressor.map)), suction


def _compressor_of(case: Case) -> Compressor:
    assert case.compressor
    return case.compressor


def _on_the_map(compressor: Compressor, fluid: Fluid, suction: Array) -> MapPoint:
    assert compressor.map
    return MapPoint.of(compressor.map, fluid, suction, number(compressor.condensing_temperature))


def _flow_against_speed(compressor: Compressor, fluid: Fluid, vapour: Vapour) -> Callable[[Array], Array]:
    """Of all the compressors together."""
    rated = _on_the_map(compressor, fluid, vapour.pressure) if compressor.map else None

    def flow_at(speed: Array) -> Array:
        if rated:
            density_ratio = vapour.density / rated.vapour.density
            return compressor.count * dabiri_rice(rated.flow(speed), number(1), density_ratio, number(1))[0]
        per_turn = compressor.displacement_per_revolution
        swept = number(compressor.displacement) if per_turn is None else per_turn * speed
        return compressor.count * compressor.volumetric_efficiency * swept * vapour.density

    return flow_at


def _speed_for(compressor: Compressor, fluid: Fluid, vapour: Vapour, flow: Array) -> Array:
    """By Newton's method, as the flow is nearly in proportion to it. NaN where a map has no such speed."""
    speed = middle_speed(compressor.map) if compressor.map else number(1)
    flow_at = _flow_against_speed(compressor, fluid, vapour)
    for _ in range(_SPEED_STEPS):
        here, faster = flow_at(speed), flow_at(speed + 0.01)
        speed = speed + 0.01 * (flow - here) / (faster - here)
    return np.where((np.abs(here / flow - 1) < 1e-6) & (speed > 0), speed, np.nan)


def _work(case: Case, fluid: Fluid, vapour: Vapour, speed: Array) -> Array:
    """For each kilogram."""
    compressor, discharge = _compressor_of(case), condensing_pressure(case, fluid)
    ideal = isentropic_work(fluid, vapour, discharge)
    if not compressor.map:
        return ideal / compressor.isentropic_efficiency
    rated = _on_the_map(compressor, fluid, vapour.pressure)
    ratios = vapour.density / rated.vapour.density, ideal / isentropic_work(fluid, rated.vapour, discharge)
    flow, power = dabiri_rice(rated.flow(speed), rated.power(speed), *ratios)
    return np.where(ideal > 0, power / flow, np.nan)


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
    assert case.compressor and case.compressor.map
    (efficiency, suction), (low, high) = typical_efficiency(case, fluid, designs.inlet_pressure), CREDIBLE_EFFICIENCY
    if (bad := ~((efficiency >= low) & (efficiency <= high))).any():
        implied = first_where(efficiency, bad)
        message = (
            f"compressor.map: its flow and power imply an isentropic efficiency of {implied:.2g} at a suction of "
            f"{in_degrees(first_where(suction, bad))}, outside {low} to {high}. "
        )
        yield Fault(bad, Status.INVALID_OUTLET, message + unit_advice(case.compressor.map, implied, fluid))
