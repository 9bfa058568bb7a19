"""The states of a fluid. Each attribute is interpolated when it is first read.

Subcooled liquid and superheated vapour are tabulated as departures from the saturated state, which they so meet.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from evapsim.arrays import Array, Mask, clip
from evapsim.properties.grid import Cell, Line, Nodes, Place, PressureGrid, Surface
from evapsim.properties.overrides import Override

PHASE_PROPERTIES = ("density", "viscosity", "conductivity", "heat_capacity")


class Dome:
    """A fluid's saturation tables: lines over pressure and, for a blend, sheets over pressure and enthalpy."""

    def __init__(self, grid: PressureGrid, arrays: Mapping[str, Array], overrides: Mapping[str, Override]) -> None:
        self.grid = grid
        self.lines = {name: Line(values) for name, values in arrays.items() if values.ndim == 1}
        self.sheets = {name: Surface(values) for name, values in arrays.items() if values.ndim == 2}
        self.overrides = overrides
        self.progress = Nodes(arrays.get("progress", np.array([0.0, 1.0])))


class Tabulated:
    """A cached_property that reads the table of its own name, without the lock that Python 3.11 takes."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, state: Any, owner: type | None = None) -> Array:
        if state is None:
            raise AttributeError(self._name)
        values = state.__dict__[self._name] = state.look_up(self._name)
        return values


class TwoPhase:
    """Saturated liquid and vapour in equilibrium, in SI units.

    `quality` is by mass. Outside the dome it runs on as (h − h_bubble)/(h_dew − h_bubble), and the other attributes
    stay as they are at 0 or 1.
    """

    temperature = Tabulated()
    bubble_temperature = Tabulated()
    dew_temperature = Tabulated()
    bubble_enthalpy = Tabulated()
    latent_heat = Tabulated()
    """h_dew − h_bubble."""
    liquid_density = Tabulated()
    vapour_density = Tabulated()
    liquid_viscosity = Tabulated()
    vapour_viscosity = Tabulated()
    liquid_conductivity = Tabulated()
    vapour_conductivity = Tabulated()
    liquid_heat_capacity = Tabulated()
    vapour_heat_capacity = Tabulated()
    surface_tension = Tabulated()
    glide_slope = Tabulated()
    """dT/dh at constant pressure; 0 for a pure fluid."""
    volatile_fraction_gap = Tabulated()
    """Mole fraction of the more volatile component in the vapour minus that in the liquid; 0 unless a binary."""
    boiling_point_gap = Tabulated()
    """Saturation temperature of the less volatile component minus that of the more volatile; 0 unless a binary."""

    def __init__(self, dome: Dome, pressure: Array, given: Array, given_is_quality: bool) -> None:
        pressure, given = np.asarray(pressure, float), np.asarray(given, float)
        if pressure.shape != given.shape:
            shape = np.broadcast(pressure, given).shape
            pressure, given = np.full(shape, pressure), np.full(shape, given)
        self.pressure = pressure
        self._dome = dome
        self.row = Place.of(dome.grid.position(pressure))
        if given_is_quality:
            self.quality = given
            self._progress = self._progress_at(given)
        else:
            self.enthalpy = given
            self._progress = (given - self.bubble_enthalpy) / self.latent_heat

    @cached_property
    def enthalpy(self) -> Array:
        return self.bubble_enthalpy + self._progress * self.latent_heat

    @cached_property
    def quality(self) -> Array:
        return self._progress

    def _progress_at(self, quality: Array) -> Array:
        """The share of the latent heat taken up at this quality."""
        return quality

    def look_up(self, name: str) -> Array:
        dome = self._dome
        if name in dome.overrides:
            return dome.overrides[name].at(self.temperature)
        if name in dome.lines:
            return dome.lines[name].at(self.row)
        return self._off_the_lines(name)

    def _off_the_lines(self, name: str) -> Array:
        return self.bubble_temperature if name == "temperature" else np.zeros(self.pressure.shape)


class BlendTwoPhase(TwoPhase):
    """A blend's phases change composition as it boils, so their properties depend on enthalpy too."""

    @cached_property
    def _cell(self) -> Cell:
        return self._dome.sheets["quality"].cell(self.row, Place.of(self._dome.progress.position(self._progress)))

    @cached_property
    def quality(self) -> Array:
        return self._dome.sheets["quality"].at(self._cell) + (self._progress - clip(self._progress, 0.0, 1.0))

    @property
    def temperature_step(self) -> Array:
        """The rise in temperature from one node of the pressure grid to the next."""
        return self._dome.sheets["temperature"].step_down(self._cell)

    def _progress_at(self, quality: Array) -> Array:
        inside = (quality > 0.0) & (quality < 1.0)
        if not inside.any():
            return quality
        column = self._dome.sheets["quality"].column_of(self.row, quality)
        return np.where(inside, self._dome.progress.value(column), quality)

    def _off_the_lines(self, name: str) -> Array:
        sheet = self._dome.sheets.get(name)
        return np.zeros(self.pressure.shape) if sheet is None else sheet.at(self._cell)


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
