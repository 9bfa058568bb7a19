"""The air film on a coil: its coefficient, its pressure drop, and whether its model is in range."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from evapsim.arrays import Array, Batch, Mask
from evapsim.correlations.coil.geometry import PlateFins, schmidt
from evapsim.correlations.coil.wang import coil_model
from evapsim.correlations.memory import cached
from evapsim.correlations.registry import Model
from evapsim.properties import HumidAir


@dataclass(frozen=True, kw_only=True)
class AirSide(Batch):
    """The arrays broadcast against each other."""

    model: Model
    fins: PlateFins
    mass_flux: Array
    """Of the air with its moisture, at the narrowest section."""
    reynolds: Array
    prandtl: Array
    colburn: Array
    fanning: Array
    htc: Array

    @cached
    def fin_efficiency(self) -> Array:
        """Of a dry fin."""
        return schmidt(self.fins, self.htc)

    def pressure_drop(self, entering_density: Array, leaving_density: Array) -> Array:
        """Across the whole coil: friction, less what the air regains as it cools and slows."""
        fins, narrowest = self.fins, self.fins.narrowest_flow_area
        friction = self.fanning * fins.rows * fins.outer_area / narrowest * 2 / (entering_density + leaving_density)
        acceleration = (1 + (narrowest / fins.transverse_pitch) ** 2) * (1 / leaving_density - 1 / entering_density)
        return self.mass_flux**2 / 2 * (friction + acceleration)

    @property
    def in_range(self) -> Mask:
        return self.model.fitted.covers(self._quantities)

    def excesses(self) -> list[str]:
        """A phrase for each limit of the model that some element is far beyond."""
        return list(self.model.fitted.excesses(self._quantities))

    def remarks(self) -> list[str]:
        """A phrase for each near miss."""
        return [miss.phrase for miss in self.model.fitted.near_misses(self._quantities)]

    @property
    def _quantities(self) -> SimpleNamespace:
        dimensions = {name: getattr(self.fins, name) for name in self.model.fitted.limits if name != "reynolds"}
        return SimpleNamespace(reynolds=self.reynolds, **dimensions)


def air_side(fins: PlateFins, air: HumidAir, dry_flow: Array, temperature: Array, humidity: Array) -> AirSide:
    """Rate a coil that has no `geometry_faults`, with `dry_flow` of dry air through the whole of it."""
    model = coil_model(fins)
    mass_flux = dry_flow * (1 + humidity) / (fins.row_length * fins.narrowest_flow_area)
    viscosity, heat_capacity = air.viscosity(temperature, humidity), air.heat_capacity(temperature, humidity)
    heat_capacity = heat_capacity / (1 + humidity)
    reynolds = mass_flux * fins.collar_diameter / viscosity
    prandtl = heat_capacity * viscosity / air.conductivity(temperature, humidity)
    colburn, fanning = model.function(fins, reynolds)
    return AirSide(
        model=model,
        fins=fins,
        mass_flux=mass_flux,
        reynolds=reynolds,
        prandtl=prandtl,
        colburn=colburn,
        fanning=fanning,
        htc=colburn * mass_flux * heat_capacity / np.cbrt(prandtl) ** 2,
    )
