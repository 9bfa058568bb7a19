"""Find the designs whose values are each allowed but cannot go together."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.quantities import MASS_FLUX, MIN_BORE
from evapsim.correlations.fault_list import FaultList
from evapsim.correlations.flow import ROUGHEST_WALL
from evapsim.everyday_units import celsius_hint, in_degrees
from evapsim.solver.compressor import compressor_faults, condenser_faults
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.inlet import liquid_fault, liquid_key, liquid_temperature, pressure_fault, temperature_at
from evapsim.solver.problem import Problem, enthalpy_rise
from evapsim.solver.rating import wanted_heat, wanted_state
from evapsim.solver.status import Fault, Status, fault, first_where


def find_faults(problem: Problem) -> Iterator[Fault]:
    heating, designs = problem.build("plain")
    case, passage, invalid = heating.case, designs.passage, Status.INVALID_GEOMETRY
    yield from fault(
        invalid, passage.diameter < MIN_BORE, "tube.wall_thickness: leaves no bore. Make the wall thinner."
    )
    message = "tube.roughness: must be at most a tenth of tube.inner_diameter."
    yield from fault(invalid, passage.roughness > ROUGHEST_WALL * passage.diameter, message)
    for insert in problem.physics.inserts.values():
        for found in insert.faults(case, insert.passage(case, passage), designs.length):
            yield from fault(invalid, *found)
    yield from heating.faults(designs)
    yield from condenser_faults(case, heating.fluid)
    yield from _inlet(heating, designs)
    yield from _outlet(heating, designs)
    yield from compressor_faults(case, heating.fluid, designs)
    if heating.temperature_key:
        yield from _temperatures(problem, heating, designs)
    if case.models.dryout_start is not None:
        bad = np.greater(case.models.dryout_start, case.models.dryout_end)  # type: ignore[arg-type]
        yield from fault(
            Status.INVALID_MODEL_PARAMETERS, bad, "models.dryout_end: must not be below models.dryout_start."
        )


def _inlet(heating: Heating, designs: Designs) -> Iterator[Fault]:
    inlet, fluid, pressure, enthalpy = heating.case.inlet, heating.fluid, designs.inlet_pressure, designs.inlet_enthalpy
    for bad, message in (pressure_fault(heating.case, fluid, pressure), liquid_fault(heating.case, fluid)):
        yield from fault(Status.INVALID_INLET, bad, message)
    if inlet.mass_flow is not None:
        faults = FaultList("inlet")
        faults.check_implied("mass_flow", "a mass flux", designs.passage.mass_flux, MASS_FLUX)
        yield from (Fault(bad, Status.INVALID_INLET, message) for bad, message in faults)

    sat = fluid.two_phase(pressure, enthalpy)
    liquid, vapour = (fluid.single_phase(pressure, enthalpy, is_vapour).in_table for is_vapour in (False, True))
    beyond = ((sat.quality < 0) & ~liquid) | ((sat.quality > 1) & ~vapour)
    key = inlet.state_key
    if key in ("subcooling", "temperature"):
        asked = inlet.temperature if key == "temperature" else sat.bubble_temperature - inlet.subcooling
        beyond |= np.less(asked, fluid.min_temperature) | np.greater(asked, fluid.max_temperature)  # type: ignore[arg-type]
    if beyond.any():
        span = f"{fluid.min_temperature:.5g} to {fluid.max_temperature:.5g} K"
        hint = celsius_hint(first_where(inlet.temperature, beyond)) if key == "temperature" else ""
        message = f"inlet.{key}: this puts {fluid.name} outside {span}, where it is frozen or has no data.{hint}"
        yield Fault(beyond, Status.INVALID_INLET, message)


def _temperatures(problem: Problem, heating: Heating, designs: Designs) -> Iterator[Fault]:
    refrigerant = temperature_at(heating.fluid, designs.inlet_pressure, designs.inlet_enthalpy)
    stated = number(heating.case.heating.source_temperature)
    if (colder := stated < refrigerant - 1e-6).any():
        given, needed = first_where(stated, colder), first_where(refrigerant, colder)
        message = (
            f"{heating.temperature_key}: temperature cross: {in_degrees(given)} is colder than the refrigerant, which "
            f"enters at {in_degrees(needed)}. Raise it, or evaporate colder.{celsius_hint(given)}"
        )
        yield Fault(colder, Status.TEMPERATURE_CROSS, message)
    for insert in problem.physics.inserts.values():
        message = (
            f"models.heat_transfer: in {insert.heat_transfer.name} h grows faster than q, so a wall temperature or a "
            "heating medium has no stable solution. Choose another model, or give heating.heat_flux or heating.duty."
        )
        yield from fault(Status.NO_STABLE_FLUX, insert.heat_transfer.needs_given_flux, message)


def _outlet(heating: Heating, designs: Designs) -> Iterator[Fault]:
    """The conditions that no flow and no tube can meet. `designs` are at the pressure that the case gives."""
    case, fluid, invalid = heating.case, heating.fluid, Status.INVALID_OUTLET
    if case.outlet is None:
        return
    (pressure_key,) = case.conditions().get("pressure", [""])
    sat = fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy)
    state, heat = wanted_state(case), wanted_heat(case)

    def check(bad: Array, message: str, *temperatures: Array) -> Iterator[Fault]:
        if np.any(bad):
            yield Fault(bad, invalid, message.format(*(in_degrees(first_where(each, bad)) for each in temperatures)))

    if pressure_key.startswith("outlet.") and case.inlet.state_key in (None, "liquid_temperature"):
        liquid = liquid_temperature(case, fluid)
        message = (
            f"{liquid_key(case)}: liquid at {{}} is colder than the liquid at the suction pressure, so it would not "
            "pass an expansion valve from a condenser. It must be at least {}; for a pumped feed give inlet.subcooling."
        )
        yield from check(liquid < sat.bubble_temperature - 1e-6, message, liquid, sat.bubble_temperature)
    if state and pressure_key:
        is_met = enthalpy_rise(*state[:2], fluid, designs, designs.inlet_pressure) <= 1e-6
        message = f"{state.key}: the refrigerant already meets this as it enters, at quality {{:.3g}}. Ask for more."
        yield from fault(invalid, is_met, message, sat.quality)
    if not heating.temperature_key:
        return
    medium, source = number(case.heating.source_temperature), heating.temperature_key
    # A medium that is stated as it leaves may enter at any warmer temperature, and so allows any superheat.
    limits_superheat = state and state.total == "outlet_superheat" and np.isinf(heating.leaving).all()
    superheat = state.value if state and limits_superheat else None
    if pressure_key.startswith("outlet."):
        warmest = sat.dew_temperature if superheat is not None else temperature_at(fluid, sat.pressure, sat.enthalpy)
        message = (
            f"{pressure_key}: a suction at {{}} is not colder than {source}, so no heat flows. It must be below {{}}."
        )
        highest = medium + sat.dew_temperature - warmest - (0 if superheat is None else superheat)
        yield from check(warmest >= medium, message, sat.dew_temperature, highest)
    if superheat is not None and pressure_key:
        headroom = medium - sat.dew_temperature
        message = (
            f"outlet.superheat: {{:g}} K would leave the vapour no colder than {source}. The superheat must be below "
            "{:.3g} K at this pressure; lower it, or evaporate colder."
        )
        yield from fault(invalid, (superheat >= headroom) & (headroom > 0), message, superheat, headroom)
    if heat and heat.total == "heating_outlet_temperature":
        message = f"{heat.key}: {{}} is not colder than {source}. The medium is cooled, so it must leave below {{}}."
        yield from check(heat.value >= medium, message, heat.value, medium)
        message = f"{heat.key}: the medium would freeze at {{}}. It must leave above {{}}."
        yield from check(heat.value <= heating.freezing_point, message, heat.value, number(heating.freezing_point))
