"""The refrigerant's pressure and enthalpy, from the ways in which people give its state."""

from functools import lru_cache
from operator import attrgetter

import numpy as np

from evapsim.arrays import Array, Mask, clip, number
from evapsim.case.as_typed import assumption
from evapsim.case.outlet import Outlet
from evapsim.case.schema import Case
from evapsim.case.units import ATMOSPHERE
from evapsim.errors import InputError
from evapsim.everyday_units import (
    ABSOLUTE_PRESSURE,
    KELVIN_DIFFERENCE,
    ZERO_CELSIUS,
    celsius_hint,
    in_degrees,
    in_words,
    shown_in,
)
from evapsim.properties import Fluid, TwoPhase
from evapsim.roots import find_root
from evapsim.solver.status import first_where

# In K. A rounded boiling point, such as water's 100 °C for 99.97, must not turn liquid into vapour.
_BOILING_MARGIN = 0.1
# With a wider glide than this, in K, a temperature does tell the quality.
_SLIGHT_GLIDE = 0.2
QUALITY_ROUNDING = 1e-6
# Each zero of enthalpy: the temperature of the saturated liquid (None at 1 atm), and its enthalpy there.
_REFERENCES = {"IIR": (ZERO_CELSIUS, 200e3), "ASHRAE": (ZERO_CELSIUS - 40, 0.0), "NBP": (None, 0.0)}


def temperature_at(fluid: Fluid, pressure: Array, enthalpy: Array) -> Array:
    """The temperature in any phase."""
    sat = fluid.two_phase(pressure, enthalpy)
    liquid, vapour = (fluid.single_phase(pressure, enthalpy, is_vapour).temperature for is_vapour in (False, True))
    return np.where(sat.quality < 0, liquid, np.where(sat.quality > 1, vapour, sat.temperature))


def enthalpy_at(fluid: Fluid, pressure: Array, temperature: Array) -> Array:
    """The enthalpy in any phase. A pure fluid at its boiling point is taken as liquid."""
    sat = fluid.saturated(pressure, number(0))
    is_liquid = temperature <= sat.bubble_temperature + 1e-6
    enthalpy = np.where(
        is_liquid, fluid.enthalpy(pressure, temperature, False), fluid.enthalpy(pressure, temperature, True)
    )
    gliding = ~is_liquid & (temperature < sat.dew_temperature)
    if not gliding.any():
        return enthalpy
    quality = find_root(
        lambda x, _: fluid.saturated(pressure, x).temperature - temperature,
        np.full(enthalpy.shape, 0.5),
        tolerance=1e-9,
        bounds=(0.0, 1.0),
    ).value
    return np.where(gliding, fluid.saturated(pressure, quality).enthalpy, enthalpy)


def given_pressure(case: Case, fluid: Fluid) -> Array:
    """The inlet's; failing that the outlet's, or one a little below the heating's saturation pressure."""
    inlet, outlet = case.inlet, case.outlet or Outlet()
    if inlet.pressure is not None or outlet.pressure is not None:
        return number(outlet.pressure if inlet.pressure is None else inlet.pressure)
    given = outlet.saturation_temperature if inlet.saturation_temperature is None else inlet.saturation_temperature
    if given is None:
        usual = fluid.saturation_pressure(np.atleast_1d(number(case.heating.source_temperature)) - 10, 1.0)
        return clip(usual, 2 * fluid.min_pressure, 0.7 * fluid.max_pressure)
    temperature, reference = np.atleast_1d(number(given)), case.saturation_reference
    if reference != "mean" or not fluid.is_blend:
        return fluid.saturation_pressure(temperature, 0.0 if reference == "bubble" else 1.0)
    bubble, dew = (fluid.saturation_pressure(temperature, quality) for quality in (0.0, 1.0))

    def excess(log_pressure: Array, _: Mask) -> Array:
        sat = fluid.saturated(np.exp(log_pressure), number(0))
        return (sat.bubble_temperature + sat.dew_temperature) / 2 - temperature

    bounds = np.log(np.minimum(bubble, dew)), np.log(np.maximum(bubble, dew))
    return np.exp(find_root(excess, np.log(bubble * dew) / 2, tolerance=1e-9, bounds=bounds, slope=30.0).value)


def condensing_pressure(case: Case, fluid: Fluid) -> Array:
    assert case.compressor
    return fluid.saturation_pressure(np.atleast_1d(number(case.compressor.condensing_temperature)), 1.0)


def condenser_bubble_point(case: Case, fluid: Fluid) -> Array:
    return fluid.saturated(condensing_pressure(case, fluid), number(0)).bubble_temperature


def liquid_key(case: Case) -> str | None:
    """The key that states the liquid ahead of the expansion valve, if one does."""
    if case.inlet.liquid_temperature is not None:
        return "inlet.liquid_temperature"
    return "compressor.subcooling" if case.compressor and case.compressor.subcooling is not None else None


def liquid_temperature(case: Case, fluid: Fluid) -> Array:
    """Ahead of the expansion valve, in a case that has a `liquid_key`."""
    if case.compressor and case.compressor.subcooling is not None:
        return condenser_bubble_point(case, fluid) - case.compressor.subcooling
    return np.atleast_1d(number(case.inlet.liquid_temperature))


def liquid_enthalpy(case: Case, fluid: Fluid) -> Array:
    """At the condenser's pressure, which matters near the critical point; or else that of saturated liquid."""
    temperature = liquid_temperature(case, fluid)
    saturation = fluid.saturation_pressure(temperature, 0.0)
    saturated = fluid.saturated(saturation, number(0)).enthalpy
    if case.compressor is None:
        return saturated
    pressure = np.maximum(condensing_pressure(case, fluid), saturation)
    # As a difference within one table, so that it vanishes without subcooling.
    return saturated + fluid.enthalpy(pressure, temperature, False) - fluid.enthalpy(saturation, temperature, False)


def inlet_enthalpy(case: Case, fluid: Fluid, pressure: Array) -> Array:
    """On the zero of the fluid's tables, whichever zero the case uses."""
    inlet = case.inlet
    if inlet.enthalpy is not None:
        return number(inlet.enthalpy) + _zero_shift(fluid, inlet.enthalpy_reference) + np.zeros_like(pressure)
    if inlet.quality is not None:
        return fluid.saturated(pressure, number(inlet.quality)).enthalpy
    if inlet.temperature is not None:
        temperature, liquid = number(inlet.temperature), fluid.saturated(pressure, number(0))
        return np.where(_just_boils(liquid, temperature), liquid.enthalpy, enthalpy_at(fluid, pressure, temperature))
    if inlet.subcooling is not None:
        bubble = fluid.saturated(pressure, number(0)).bubble_temperature
        return fluid.enthalpy(pressure, bubble - inlet.subcooling, False)
    if case.outlet and case.outlet.circulation_ratio is not None:
        # The valve feeds the separator, which keeps the flash gas out of the tube.
        return fluid.saturated(pressure, number(0)).enthalpy
    return liquid_enthalpy(case, fluid) + np.zeros_like(pressure)


def pressure_fault(case: Case, fluid: Fluid, pressure: Array) -> tuple[Mask, str]:
    """The designs whose given pressure lies outside the fluid's tables, and the message for the first of them."""
    outside = ~((pressure >= fluid.min_pressure) & (pressure <= fluid.max_pressure))
    if not outside.any():
        return outside, ""
    key, limit = case.conditions()["pressure"][0], fluid.limit_message(pressure=first_where(pressure, outside))
    given = first_where(attrgetter(key)(case), outside)
    if key.endswith("temperature"):
        return outside, f"{key}: {fluid.limit_message(temperature=given) or limit}{celsius_hint(given)}"
    hint = f' A bare number is in Pa: did you mean "{given:g} bar"?' if given < 300 else ""
    return outside, f"{key}: {limit}{hint}"


def liquid_fault(case: Case, fluid: Fluid) -> tuple[Mask, str]:
    """The designs whose `liquid_temperature` no saturated liquid has, and the message for the first of them."""
    if (key := liquid_key(case)) is None:
        return np.zeros(1, bool), ""
    temperature = liquid_temperature(case, fluid)
    pressure = fluid.saturation_pressure(temperature, 0.0)
    outside = ~((pressure >= fluid.min_pressure) & (pressure <= fluid.max_pressure))
    if not outside.any():
        return outside, ""
    given = float(temperature[outside][0])
    fix = celsius_hint(given) or " Give the state after the valve, by inlet.quality or inlet.enthalpy."
    if key == "compressor.subcooling":
        fix = " Lower it."
    limit = fluid.limit_message(temperature=given) or fluid.limit_message(pressure=float(pressure[outside][0]))
    return outside, f"{key}: {limit}{fix}"


def describe_inlet(fluid: Fluid, pressure: Array | float, enthalpy: Array | float) -> str:
    """The state of one design, as in "R134a at 414.6 kPa, saturation 10 °C, quality 0.2"."""
    pressure, enthalpy = (np.ravel(number(value))[:1] for value in (pressure, enthalpy))
    sat = fluid.two_phase(pressure, enthalpy)
    bubble, dew = (in_degrees(each.item(), 1) for each in (sat.bubble_temperature, sat.dew_temperature))
    saturation = dew if bubble == dew else f"{bubble} (bubble) to {dew} (dew)"
    phase = phase_in_words(fluid, pressure, enthalpy)
    return f"{fluid.name} at {shown_in(ABSOLUTE_PRESSURE).words(pressure.item())}, saturation {saturation}, {phase}"


def inlet_state(case: Case, fluid: Fluid) -> str:
    """`describe_inlet` for a case of one design."""
    return describe_inlet(fluid, *_state_of(case, fluid))


def stated_inlet(case: Case, fluid: Fluid, whose: str = "") -> str:
    """For a study of many designs, which have inlets of their own where the case fixes no inlet pressure."""
    (key,) = case.conditions().get("pressure", [""])
    if key.startswith("inlet."):
        return inlet_state(case, fluid) + whose
    return f"{inlet_state(case, fluid)}, if it entered at the suction pressure{whose}" if key else ""


def inlet_notes(case: Case, fluid: Fluid) -> list[str]:
    """What was assumed in reading the inlet of one design, and any other value of its case."""
    inlet = case.inlet
    notes = [assumption(key, text) or "" for key, text in case.as_typed().items()]
    for key in case.conditions().get("pressure", ()):
        if fluid.is_blend and key.endswith("temperature"):
            notes.append(f"{key} is the blend's {case.saturation_reference} temperature.")
    if inlet.state_key in (None, "liquid_temperature") and case.outlet and case.outlet.circulation_ratio is not None:
        notes.append(f"The tube gets a separator's saturated liquid; {liquid_key(case)} states that separator's feed.")
    if inlet.enthalpy is not None:
        notes.append(_enthalpy_note(case, fluid))
    if inlet.temperature is not None:
        liquid = fluid.saturated(_state_of(case, fluid)[0], number(0))
        if _just_boils(liquid, number(inlet.temperature)).any():
            notes.append(
                f"inlet.temperature is within {_BOILING_MARGIN:g} K of the boiling point, "
                f"{in_degrees(liquid.bubble_temperature.item())}, so {fluid.name} enters as saturated liquid. "
                "For another state, give inlet.quality."
            )
    return notes


def _state_of(case: Case, fluid: Fluid) -> tuple[Array, Array]:
    pressure = np.atleast_1d(given_pressure(case, fluid))
    return pressure, inlet_enthalpy(case, fluid, pressure)


def phase_in_words(fluid: Fluid, pressure: Array, enthalpy: Array) -> str:
    sat, temperature = fluid.two_phase(pressure, enthalpy), temperature_at(fluid, pressure, enthalpy)
    quality = sat.quality.item()
    if quality < -QUALITY_ROUNDING:
        return (
            f"liquid with {in_words((sat.bubble_temperature - temperature).item(), KELVIN_DIFFERENCE, 3)} of subcooling"
        )
    if quality > 1 + QUALITY_ROUNDING:
        return f"vapour with {in_words((temperature - sat.dew_temperature).item(), KELVIN_DIFFERENCE, 3)} of superheat"
    if QUALITY_ROUNDING < quality < 1 - QUALITY_ROUNDING:
        return f"quality {quality:.3g}"
    return "saturated liquid" if quality < 0.5 else "saturated vapour"


def _just_boils(liquid: TwoPhase, temperature: Array) -> Mask:
    above, glide = temperature - liquid.bubble_temperature, liquid.dew_temperature - liquid.bubble_temperature
    return (above > -1e-6) & (above <= _BOILING_MARGIN + 1e-6) & (glide < _SLIGHT_GLIDE)


def _enthalpy_note(case: Case, fluid: Fluid) -> str:
    inlet = case.inlet
    zero = f"CoolProp's zero for {fluid.name}"
    if fluid.is_blend:
        zero += " as a true mixture, not as a pseudo-pure fluid"
    if inlet.enthalpy_reference:
        shift = round(_zero_shift(fluid, inlet.enthalpy_reference) / 1e3, 1) + 0
        return (
            f"inlet.enthalpy is on the {inlet.enthalpy_reference} reference. The result's enthalpies are on {zero}: "
            f"add {0 - shift:g} kJ/kg to bring them to yours."
        )
    return (
        f"inlet.enthalpy, {number(inlet.enthalpy) / 1e3:.5g} kJ/kg, is read on {zero}, which gives "
        f"{phase_in_words(fluid, *_state_of(case, fluid))}. If it comes from a chart or table, name that one's zero in "
        'inlet.enthalpy_reference: "IIR" (200 kJ/kg for liquid at 0 °C), "ASHRAE" (0 at -40 °C) or "NBP" (0 at 1 atm).'
    )


@lru_cache(maxsize=32)
def _zero_shift(fluid: Fluid, reference: str | None) -> float:
    """What to add to an enthalpy on this reference to have it on the zero of the fluid's tables."""
    if reference is None:
        return 0.0
    temperature, enthalpy = _REFERENCES[reference]
    pressure = ATMOSPHERE if temperature is None else fluid.saturation_pressure(np.array([temperature]), 0.0).item()
    if limit := fluid.limit_message(temperature=temperature) or fluid.limit_message(pressure=pressure):
        raise InputError(
            f"inlet.enthalpy_reference: {fluid.name} has no saturated liquid where {reference} puts its zero. {limit} "
            "Give inlet.quality, inlet.temperature or inlet.liquid_temperature instead."
        )
    return fluid.saturated(np.array([pressure]), number(0)).enthalpy.item() - enthalpy
