"""Subcooled liquid and superheated vapour, tabulated as departures from the saturated state, which they so meet."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.properties.grid import Line, Nodes, Place, Surface
from evapsim.properties.two_phase import Dome, Tabulated, TwoPhase

PHASE_PROPERTIES = ("density", "viscosity", "conductivity", "heat_capacity")


class Region:
    """The tables of one phase, over pressure and depth: the share of the enthalpy from saturation to the far edge."""

    def __init__(self, dome: Dome, vapour: bool, arrays: Mapping[str, Array], limits: tuple[float, float]) -> None:
        self.dome = dome
        self.phase = "vapour" if vapour else "liquid"
        self.quality = np.array(float(vapour))
        self.sign = 1.0 if vapour else -1.0
        self.limits = limits
        self.depths = Nodes(arrays["depths"])
        self.enthalpy_span = Line(arrays["enthalpy_span"])
        self.temperature_gap = Surface(arrays["temperature_gap"])
        self.log_ratios = {name: Surface(arrays[name]) for name in PHASE_PROPERTIES if name in arrays}
        self._row_scale = (len(self.temperature_gap.values) - 1) / dome.grid.cells

    def rows(self, saturated: TwoPhase) -> tuple[Place, Place]:
        """The pressure's place on the saturation grid, and on the coarser one of the sheets."""
        row = saturated.row
        return row, Place.of((row.node + row.fraction) * self._row_scale)

    def enthalpy(self, saturated: TwoPhase, temperature: Array) -> Array:
        fine_row, row = self.rows(saturated)
        column = self.temperature_gap.column_of(row, self.sign * (temperature - saturated.temperature))
        return saturated.enthalpy + self.depths.value(column) * self.enthalpy_span.at(fine_row)


class SinglePhase:
    """Liquid or vapour, in SI units. Each attribute is interpolated when it is first read."""

    density = Tabulated()
    viscosity = Tabulated()
    conductivity = Tabulated()
    heat_capacity = Tabulated()

    def __init__(self, region: Region, saturated: TwoPhase, enthalpy: Array) -> None:
        self._region = region
        self._saturated = saturated
        fine_row, row = region.rows(saturated)
        depth = (enthalpy - saturated.enthalpy) / region.enthalpy_span.at(fine_row)
        self._cell = region.temperature_gap.cell(row, Place.of(region.depths.position(depth)))

    @cached_property
    def temperature(self) -> Array:
        return self._saturated.temperature + self._region.sign * self._region.temperature_gap.at(self._cell)

    @cached_property
    def in_table(self) -> Mask:
        """Whether pressure and temperature lie within the fluid's limits."""
        grid, pressure, (coldest, hottest) = self._region.dome.grid, self._saturated.pressure, self._region.limits
        in_pressure = (pressure >= grid.low) & (pressure <= grid.high)
        return in_pressure & (self.temperature >= coldest) & (self.temperature <= hottest)

    def look_up(self, name: str) -> Array:
        region = self._region
        full_name = f"{region.phase}_{name}"
        if full_name in region.dome.overrides:
            return region.dome.overrides[full_name].at(self.temperature)
        return self._saturated.look_up(full_name) * np.exp(region.log_ratios[name].at(self._cell))
