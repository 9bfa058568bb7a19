"""Heating by water, brine or air that flows along the outside of the tube.

Counterflow is marched from the refrigerant's inlet, against the stream, so an error in the stream's temperature grows
as e to the stream's transfer units. A tube with many of those is cut into stretches, each with a start of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Index, Record, number
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.registry import Model, find
from evapsim.correlations.supporting.single_phase import annulus
from evapsim.heating.flowing import FlowingHeating, Outside
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.heating import USUAL_HTC
from evapsim.solver.inlet import temperature_at
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import CROSS_TOLERANCE, Drive, Supply
from evapsim.solver.status import Fault, Status, fault

_STRETCHES = np.array([1, 4, 12, 36, 100])
_TRANSFER_UNITS_PER_STRETCH = 3.5


@dataclass(frozen=True)
class StreamSupply(Supply):
    outside: Outside
    outer_htc: Array | None
    annulus_diameter: Array | None
    stretches: int = 1
    given: Array | None = None
    """In counterflow, the heat that the stream has given when it gets to the start of each stretch."""
    ceiling: Array | float = np.inf
    """A trial that assumes too little would let the stream's temperature grow without bound."""

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Drive:
        if self.given is None:
            return self._drive(self.outside.temperature_after(absorbed), 1.0)
        given = self.given[stretch, np.arange(len(stretch))] - absorbed
        temperature = self.outside.temperature_after(given)
        return self._drive(np.minimum(temperature, self.ceiling), np.where(temperature < self.ceiling, -1.0, 0.0))

    def htc(self, temperature: Array, heat_capacity: Array) -> Array:
        if self.annulus_diameter is None:
            return number(self.outer_htc)
        medium, tube = self.outside.medium, self.outside.outer_diameter
        viscosity, conductivity = medium.viscosity(temperature), medium.conductivity(temperature)
        reynolds = 4 * self.outside.mass_flow / (np.pi * (self.annulus_diameter + tube) * viscosity)
        nusselt = annulus(reynolds, heat_capacity * viscosity / conductivity, tube / self.annulus_diameter)
        return nusselt * conductivity / (self.annulus_diameter - tube)

    def _drive(self, temperature: Array, direction: Array | float) -> Drive:
        outside = self.outside
        heat_capacity = outside.medium.heat_capacity(temperature)
        resistance = outside.resistance(self.htc(temperature, heat_capacity))
        # A counterflow that has cooled to the boiling point meets a warmer one upstream, and follows it.
        least = 0.0 if self.given is None else -2 * CROSS_TOLERANCE
        cooling = direction / (outside.mass_flow * heat_capacity)
        return Drive(temperature, resistance, outside.wall, cooling=cooling, least_difference=least)


class StreamHeating(FlowingHeating):
    keys = ("stream",)
    table_keys = ("heating.stream.pressure", "heating.stream.concentration")

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.stream
        stream = case.heating.stream
        self._is_counterflow = stream.arrangement == "counterflow"
        self._stream = StreamSupply(
            outside=self.outside,
            outer_htc=None if stream.outer_htc is None else number(stream.outer_htc),
            annulus_diameter=None if stream.annulus_diameter is None else number(stream.annulus_diameter),
        )

    def faults(self, designs: Designs) -> Iterator[Fault]:
        annulus, outer = self._stream.annulus_diameter, self.outside.outer_diameter
        if annulus is not None:
            message = "heating.stream.annulus_diameter: {:g} mm must exceed the tube's outer diameter, {:g} mm."
            yield from fault(
                Status.INVALID_GEOMETRY, annulus <= outer * (1 + 1e-9), message, annulus * 1e3, outer * 1e3
            )
        yield from super().faults(designs)

    def entering_htc(self) -> Array:
        return self._stream.htc(self.temperature, self.outside.medium.heat_capacity(self.temperature))

    def trial_duty_count(self, designs: Designs, fineness: float) -> Index | int:
        if not self._is_counterflow:
            # The whole duty, which tells how warm the stream enters.
            return int(self.is_stated_leaving)
        needed = self.transfer_units(designs, USUAL_HTC) / _TRANSFER_UNITS_PER_STRETCH
        return _STRETCHES[np.searchsorted(_STRETCHES[:-1], needed * fineness)]

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """As if the stream met a constant temperature."""
        transfer_units = self.transfer_units(designs, USUAL_HTC)
        still_to_go = np.linspace(1, 0, count, endpoint=False)[:, None]
        return duty * np.expm1(-transfer_units * still_to_go) / np.expm1(-transfer_units)

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        duty = trial_duties[0] if len(trial_duties) else 0.0
        stream, entering = replace(self._stream, outside=self.giving(duty)), self.entering(duty)
        if not self._is_counterflow:
            return stream
        refrigerant = temperature_at(self.fluid, designs.inlet_pressure, designs.inlet_enthalpy)
        ceiling = entering + np.abs(entering - refrigerant) + 1.0
        return replace(stream, stretches=len(trial_duties), given=trial_duties, ceiling=ceiling)

    def mismatch(self, designs: Designs, trial_duties: Array, ends: Record) -> Array:
        if not len(trial_duties):
            return trial_duties
        return -np.diff(trial_duties, axis=0, append=0) - designs.perimeter * ends["stretch_flux"]

    def settled(self, designs: Designs, trial_duties: Array, record: Record) -> Array:
        return designs.duty(record["enthalpy"])[None]

    def models(self) -> Iterator[tuple[str, Model]]:
        if self._stream.annulus_diameter is not None:
            yield "supporting", find("supporting", "annulus")


@check(
    Severity.CAUTION,
    "The stream is spent: along a part of {tubes} it is at the refrigerant's temperature, and takes a little heat "
    "back. Raise its flow, or shorten the tube.",
    bit=31,
    of="stream",
)
def stream_spent(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding(tube["min_heat_flux"] < -1e-3 * tube.mean_heat_flux)
