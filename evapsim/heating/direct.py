"""Heatings that the tube does not change: a given flux, a wall temperature, and still air or a bath."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evapsim.arrays import Array, Index, clip, number
from evapsim.case.quantities import HEAT_FLUX
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.fault_list import FaultList
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.heating.outside import wall_of
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive, Flux, Supply, Uniform
from evapsim.solver.status import Fault, Status, fault


class GivenFlux(Heating):
    keys = ("heat_flux", "duty")

    def faults(self, designs: Designs) -> Iterator[Fault]:
        if isinstance(table := self.case.heating.heat_flux, dict):
            first, last = table["z"][0], table["z"][-1]
            bad = (first > 0) | (last * (1 + 1e-9) < designs.length)
            message = "heating.heat_flux: the table runs from z = {:g} to {:g} m, but must cover 0 to {:g} m."
            yield from fault(Status.INVALID_HEATING, bad, message, first, last, designs.length)
        if self.case.heating.duty is not None:
            faults = FaultList("heating")
            faults.check_implied("duty", "a heat flux", self._uniform_flux(designs), HEAT_FLUX)
            yield from (Fault(bad, Status.INVALID_HEATING, message) for bad, message in faults)

    def expected_duty(self, designs: Designs) -> Array:
        source = self.supply(designs, np.empty(0))
        heat_flux = np.mean(source.fluxes) if isinstance(source, FluxTable) else self._uniform_flux(designs)
        return heat_flux * designs.perimeter * designs.length + 1e-6

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        if isinstance(table := self.case.heating.heat_flux, dict):
            return FluxTable(table["z"], table["value"])
        return Uniform(Flux(self._uniform_flux(designs)))

    def _uniform_flux(self, designs: Designs) -> Array:
        heating = self.case.heating
        return number(
            heating.heat_flux if heating.duty is None else heating.duty / (designs.perimeter * designs.length)
        )


class WallTemperature(Heating):
    keys = ("wall_temperature",)

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        return Uniform(Drive(self.temperature))


@dataclass(frozen=True)
class FluxTable(Supply):
    """Linear between the points of a table; a repeated position makes a step."""

    positions: tuple[float, ...]
    fluxes: tuple[float, ...]

    def next_stop(self, z: Array) -> Array:
        return np.array([*self.positions, np.inf])[np.searchsorted(self.positions, z, side="right")]

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Flux:
        positions, fluxes = np.array(self.positions), np.array(self.fluxes)
        last = np.searchsorted(positions, positions[-1])
        after = clip(np.searchsorted(positions, last_stop, side="right"), 1, last)
        share = (z - positions[after - 1]) / (positions[after] - positions[after - 1])
        return Flux(fluxes[after - 1] + clip(share, 0.0, 1.0) * (fluxes[after] - fluxes[after - 1]))


class AmbientHeating(Heating):
    keys = ("ambient",)
    medium = "ambient"

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.ambient
        ambient, tube = case.heating.ambient, case.tube
        self._ambient, wall = ambient, wall_of(tube)
        if ambient.conductance is None:
            outside = tube.inner_diameter / (tube.outer_diameter * number(ambient.outer_htc))
        else:
            outside = np.pi * tube.inner_diameter * tube.length / number(ambient.conductance)
        self._drive = Drive(self.temperature, outside + wall, wall)

    def conductance(self, designs: Designs, htc: float) -> Array:
        return self._drive.conductance(number(htc)) * designs.perimeter * designs.length

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        return Uniform(self._drive)

    def notes(self) -> Iterator[str]:
        if self._ambient.conductance is not None:
            yield (
                "heating.ambient.conductance is spread evenly along the tube, and stays the same if the tube's length "
                "or diameter changes. For one that grows with the tube, give outer_htc."
            )


@check(
    Severity.CAUTION,
    "The outer surface of {tubes} falls to {wall:K}{at_worst}. In moist air or in water it gathers frost or ice, "
    "which is not modelled: allow for it in heating.ambient.",
    bit=41,
    of="ambient",
)
def surface_below_freezing(tube: SolvedTube) -> Iterator[Finding]:
    """The case tells neither what the ambient is, nor how moist."""
    wall = tube["min_outer_wall_temperature"]
    yield Finding(wall < ZERO_CELSIUS, {"wall": wall}, -wall)
