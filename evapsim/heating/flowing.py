"""Water, brine or dry air that flows past bare tubes and cools: what a stream and a shell share."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Batch, Record, number
from evapsim.case.fields import value_at
from evapsim.case.flowing import FlowingMedium
from evapsim.case.quantities import MASS_FLOW
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.fault_list import FaultList
from evapsim.errors import InputError
from evapsim.everyday_units import Variable
from evapsim.heating.outside import LEAVING_TEMPERATURE, medium_faults, wall_of
from evapsim.properties import Fluid, Medium, load_medium
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.solved import SolvedTube
from evapsim.solver.status import Fault, Status

# In K, for first guesses.
_USUAL_COOLING = 5.0


@dataclass(frozen=True)
class Outside(Batch):
    """The medium, and what lies between its film and the inner wall."""

    medium: Medium
    mass_flow: Array
    inlet_enthalpy: Array
    inner_diameter: Array
    outer_diameter: Array
    wall: Array
    fouling: Array

    def temperature_after(self, heat_given: Array) -> Array:
        return self.medium.temperature(self.inlet_enthalpy - heat_given / self.mass_flow)

    def resistance(self, outer_htc: Array) -> Array:
        """From the medium to the inner wall, on that wall's area."""
        return (1 / outer_htc + self.fouling) * self.inner_diameter / self.outer_diameter + self.wall


class FlowingHeating(Heating):
    medium = "stream"
    variables = LEAVING_TEMPERATURE | {
        "heating_inlet_temperature": Variable(
            "K", "inlet temperature of the {medium}", "{medium} in", decimals=1, added="0.4"
        )
    }

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        section, tube, self._table = case.heating.medium, case.tube, f"heating.{self.keys[0]}"
        assert isinstance(section, FlowingMedium)
        try:
            medium = load_medium(section.fluid, section.pressure, section.concentration)
        except InputError as error:
            raise InputError(f"{self._table}: {error}") from None
        self.freezing_point = -np.inf if medium.is_gas else medium.min_temperature
        self.outside = Outside(
            medium=medium,
            mass_flow=section.flow_by_mass(medium.density),
            inlet_enthalpy=medium.enthalpy(self.temperature),
            inner_diameter=number(tube.inner_diameter),
            outer_diameter=number(tube.outer_diameter),
            wall=wall_of(tube),
            fouling=number(section.fouling),
        )
        self._stated = self.temperature
        if section.leaving_temperature is not None:
            self.leaving, duty = self._stated, value_at(case, "outlet.duty")
            self.temperature = self._stated + _USUAL_COOLING if duty is None else self.entering(number(duty))

    @property
    def is_stated_leaving(self) -> bool:
        return bool(np.isfinite(self.leaving).all())

    def giving(self, duty: Array | float) -> Outside:
        """The medium, if it gives this duty in all."""
        if not self.is_stated_leaving:
            return self.outside
        return replace(self.outside, inlet_enthalpy=self.outside.inlet_enthalpy + duty / self.outside.mass_flow)

    def entering(self, duty: Array | float) -> Array:
        return self.giving(duty).temperature_after(number(0)) if self.is_stated_leaving else self.temperature

    def entering_htc(self) -> Array:
        """For first guesses: the outer coefficient in the medium as it enters."""
        raise NotImplementedError

    def faults(self, designs: Designs) -> Iterator[Fault]:
        yield from medium_faults(str(self.temperature_key), self._stated, self.outside.medium)
        faults = FaultList(self._table)
        faults.check_implied("volume_flow", "a mass flow", self.outside.mass_flow, MASS_FLOW)
        yield from (Fault(bad, Status.INVALID_HEATING, message) for bad, message in faults)

    def capacity(self, designs: Designs) -> Array:
        return self.outside.mass_flow * self.outside.medium.heat_capacity(self.temperature)

    def transfer_units(self, designs: Designs, htc: float) -> Array:
        """The medium's, against a refrigerant with this coefficient."""
        area = designs.circuits * designs.perimeter * designs.length
        return area / (self.outside.resistance(self.entering_htc()) + 1 / htc) / self.capacity(designs)

    def conductance(self, designs: Designs, htc: float) -> Array:
        return -self.capacity(designs) * np.expm1(-self.transfer_units(designs, htc))

    def report(self, designs: Designs, trial_duties: Array, record: Record) -> Record:
        duty = designs.duty(record["enthalpy"])
        found = {"heating_inlet_temperature": self.entering(duty)} if self.is_stated_leaving else {}
        return {"heating_outlet_temperature": self.giving(duty).temperature_after(duty), **found}


@check(
    Severity.SERIOUS,
    "The outer surface of {tubes} falls to {wall:K}{at_worst}, below the stream's freezing point of {limit:K}. Ice "
    "is not modelled: evaporate warmer, or add glycol.",
    bit=30,
    of="tube",
)
def ice(tube: SolvedTube) -> Iterator[Finding]:
    if issubclass(tube.solved.problem.heating_kind, FlowingHeating):
        wall, limit = tube["min_outer_wall_temperature"], tube.heating.freezing_point
        yield Finding(wall < limit, {"wall": wall, "limit": limit}, limit - wall)


@check(
    Severity.NOT_CREDIBLE,
    "To leave at the stated temperature, the stream must enter {tubes} at {limit:K} or more, where it boils or its "
    "properties end. Raise its flow.",
    bit=48,
    of="tube",
)
def stream_enters_too_hot(tube: SolvedTube) -> Iterator[Finding]:
    if "heating_inlet_temperature" in tube:
        assert isinstance(tube.heating, FlowingHeating)
        limit = tube.heating.outside.medium.max_temperature
        yield Finding(tube["heating_inlet_temperature"] >= limit - 1e-6, {"limit": limit})
