"""Heating by water, brine or air that flows along the outside of the tube.

Counterflow is marched from the refrigerant's inlet, against the stream, so an error in the stream's temperature grows
as e to the stream's transfer units. A tube with many of those is cut into stretches, each with a start of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from evapsim.arrays import Array, Index, Record, number
from evapsim.case.heating import Stream
from evapsim.case.quantities import MASS_FLOW
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.fault_list import FaultList
from evapsim.correlations.registry import Model, find
from evapsim.correlations.supporting.single_phase import annulus
from evapsim.errors import InputError
from evapsim.heating.outside import LEAVING_TEMPERATURE, medium_faults, wall_of
from evapsim.properties import Fluid, Medium, load_medium
from evapsim.solver.designs import Designs
from evapsim.solver.heating import USUAL_HTC, Heating
from evapsim.solver.inlet import temperature_at
from evapsim.solver.sources import CROSS_TOLERANCE, Drive, Supply
from evapsim.solver.status import Fault, Status, fault

if TYPE_CHECKING:
    from evapsim.judging.evidence import Tube

_STRETCHES = np.array([1, 4, 12, 36, 100])
_TRANSFER_UNITS_PER_STRETCH = 3.5


@dataclass(frozen=True)
class StreamSupply(Supply):
    medium: Medium
    mass_flow: Array
    inlet_enthalpy: Array
    inner_diameter: Array
    outer_diameter: Array
    wall: Array
    fouling: Array
    outer_htc: Array | None
    annulus_diameter: Array | None
    stretches: int = 1
    given: Array | None = None
    """In counterflow, the heat that the stream has given when it gets to the start of each stretch."""
    ceiling: Array | float = np.inf
    """A trial that assumes too little would let the stream's temperature grow without bound."""

    def temperature_after(self, heat_given: Array) -> Array:
        return self.medium.temperature(self.inlet_enthalpy - heat_given / self.mass_flow)

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Drive:
        if self.given is None:
            return self.drive(self.temperature_after(absorbed), 1.0)
        given = self.given[stretch, np.arange(len(stretch))] - absorbed
        temperature = self.temperature_after(given)
        return self.drive(np.minimum(temperature, self.ceiling), -1.0 * (temperature < self.ceiling))

    def drive(self, temperature: Array, direction: Array | float) -> Drive:
        heat_capacity = self.medium.heat_capacity(temperature)
        outside = 1 / self._outer_htc(temperature, heat_capacity) + self.fouling
        resistance = outside * self.inner_diameter / self.outer_diameter + self.wall
        # A counterflow that has cooled to the boiling point meets a warmer one upstream, and follows it.
        least = 0.0 if self.given is None else -2 * CROSS_TOLERANCE
        cooling = direction / (self.mass_flow * heat_capacity)
        return Drive(temperature, resistance, self.wall, cooling=cooling, least_difference=least)

    def _outer_htc(self, temperature: Array, heat_capacity: Array) -> Array:
        if self.annulus_diameter is None:
            return number(self.outer_htc)
        viscosity, conductivity = self.medium.viscosity(temperature), self.medium.conductivity(temperature)
        reynolds = 4 * self.mass_flow / (np.pi * (self.annulus_diameter + self.outer_diameter) * viscosity)
        nusselt = annulus(
            reynolds, heat_capacity * viscosity / conductivity, self.outer_diameter / self.annulus_diameter
        )
        return nusselt * conductivity / (self.annulus_diameter - self.outer_diameter)


class StreamHeating(Heating):
    keys = ("stream",)
    medium = "stream"
    variables = LEAVING_TEMPERATURE
    table_keys = ("heating.stream.pressure", "heating.stream.concentration")

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.stream
        stream, tube = case.heating.stream, case.tube
        self._section, self._is_counterflow, medium = stream, stream.arrangement == "counterflow", medium_of(stream)
        wall, self.freezing_point = wall_of(tube), -np.inf if medium.is_gas else medium.min_temperature
        self._stream = StreamSupply(
            medium=medium,
            mass_flow=stream.flow_by_mass(medium.density),
            inlet_enthalpy=medium.enthalpy(self.temperature),
            inner_diameter=number(tube.inner_diameter),
            outer_diameter=number(tube.outer_diameter),
            wall=wall,
            fouling=number(stream.fouling),
            outer_htc=None if stream.outer_htc is None else number(stream.outer_htc),
            annulus_diameter=None if stream.annulus_diameter is None else number(stream.annulus_diameter),
        )

    def faults(self, designs: Designs) -> Iterator[Fault]:
        annulus, outer = self._stream.annulus_diameter, self._stream.outer_diameter
        if annulus is not None:
            message = "heating.stream.annulus_diameter: {:g} mm must exceed the tube's outer diameter, {:g} mm."
            yield from fault(
                Status.INVALID_GEOMETRY, annulus <= outer * (1 + 1e-9), message, annulus * 1e3, outer * 1e3
            )
        yield from medium_faults(str(self.temperature_key), self.temperature, self._stream.medium)
        faults = FaultList("heating.stream")
        faults.check_implied("volume_flow", "a mass flow", self._stream.mass_flow, MASS_FLOW)
        yield from (Fault(bad, Status.INVALID_HEATING, message) for bad, message in faults)

    def conductance(self, designs: Designs, htc: float) -> Array:
        capacity, transfer_units = self._capacity_and_transfer_units(designs, htc)
        return -capacity * np.expm1(-transfer_units)

    def capacity(self, designs: Designs) -> Array:
        return self._capacity_and_transfer_units(designs, USUAL_HTC)[0]

    def assumed_count(self, designs: Designs, care: float) -> Index | int:
        if not self._is_counterflow:
            return 0
        needed = self._capacity_and_transfer_units(designs, USUAL_HTC)[1] / _TRANSFER_UNITS_PER_STRETCH
        return _STRETCHES[np.searchsorted(_STRETCHES[:-1], needed * care)]

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """As if the stream met a constant temperature."""
        transfer_units = self._capacity_and_transfer_units(designs, USUAL_HTC)[1]
        still_to_go = np.linspace(1, 0, count, endpoint=False)[:, None]
        return duty * np.expm1(-transfer_units * still_to_go) / np.expm1(-transfer_units)

    def supply(self, designs: Designs, assumed: Array) -> Supply:
        if not self._is_counterflow:
            return self._stream
        refrigerant = temperature_at(self.fluid, designs.inlet_pressure, designs.inlet_enthalpy)
        ceiling = self.temperature + np.abs(self.temperature - refrigerant) + 1.0
        return replace(self._stream, stretches=len(assumed), given=assumed, ceiling=ceiling)

    def mismatch(self, designs: Designs, assumed: Array, ends: Record) -> Array:
        if not self._is_counterflow:
            return assumed
        return -np.diff(assumed, axis=0, append=0) - designs.perimeter * ends["stretch_flux"]

    def settled(self, designs: Designs, assumed: Array, record: Record) -> Array:
        return designs.duty(record["enthalpy"])[None]

    def report(self, designs: Designs, assumed: Array, record: Record) -> Record:
        return {"heating_outlet_temperature": self._stream.temperature_after(designs.duty(record["enthalpy"]))}

    def models(self) -> Iterator[tuple[str, Model]]:
        if self._section.annulus_diameter is not None:
            yield "supporting", find("supporting", "annulus")

    def _capacity_and_transfer_units(self, designs: Designs, htc: float) -> tuple[Array, Array]:
        drive = self._stream.drive(self.temperature, 1.0)
        capacity = 1 / number(drive.cooling)
        return capacity, drive.conductance(number(htc)) * designs.perimeter * designs.length / capacity


@check(
    Severity.SERIOUS,
    "The outer surface of {tubes} falls to {wall:K}{at_worst}, below the stream's freezing point of {limit:K}. Ice "
    "is not modelled: evaporate warmer, or add glycol.",
    bit=30,
    of="stream",
)
def ice(tube: "Tube") -> Iterator[Finding]:
    wall, limit = tube["min_outer_wall_temperature"], tube.heating.freezing_point
    yield Finding(wall < limit, {"wall": wall, "limit": limit}, limit - wall)


@check(
    Severity.CAUTION,
    "The stream is spent: along a part of {tubes} it is at the refrigerant's temperature, and takes a little heat "
    "back. Raise its flow, or shorten the tube.",
    bit=31,
    of="stream",
)
def stream_spent(tube: "Tube") -> Iterator[Finding]:
    yield Finding(tube["min_heat_flux"] < -1e-3 * tube.mean_heat_flux)


def medium_of(stream: Stream) -> Medium:
    try:
        return load_medium(stream.fluid, stream.pressure, stream.concentration)
    except InputError as error:
        raise InputError(f"heating.stream: {error}") from None
