"""Heating by still air or a bath, whose temperature the tube does not change."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.heating.outside import wall_of
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive, Supply, Uniform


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
