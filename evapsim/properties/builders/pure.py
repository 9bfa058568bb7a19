"""The saturation tables of a pure fluid."""

import numpy as np
from CoolProp import CoolProp

from evapsim.arrays import Array
from evapsim.properties.builders.substance import Substance
from evapsim.properties.grid import PressureGrid
from evapsim.properties.names import Recipe

_PRESSURE_FLOOR = 500.0
"""Pa. No tube flow is possible below it, and the triple point of some refrigerants lies millions of times lower."""

# CoolProp gives the lower limit of these equations of state as the triple point, which lies well below it.
_STOPS_SHORT_OF_TRIPLE_POINT = (
    *("CycloPropane", "DiethylEther", "HFE143m", "MethylLinoleate", "MethylLinolenate", "Propyne"),
    *("R14", "R21", "R40", "R114", "R124", "R236EA", "R1132(E)", "R1234ze(Z)"),
)

_TOP_REDUCED_PRESSURE = 0.98
# Linear interpolation of a property that grows like p then errs by 1e-5.
_GRID_STEP = 0.01


class Pure(Substance):
    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe)
        self._part = self.parts[recipe.components[0]]
        self._failures: dict[str, list[float]] = {}
        flash = self._flash = CoolProp.AbstractState("HEOS", recipe.coolprop_names[0])
        self.critical_pressure, self.critical_temperature = flash.p_critical(), flash.T_critical()
        self.lowest_temperature = flash.Tmin()
        flash.update(CoolProp.QT_INPUTS, 0.0, self.lowest_temperature)
        if recipe.coolprop_names[0] not in _STOPS_SHORT_OF_TRIPLE_POINT:
            self.triple_point = flash.p(), self.lowest_temperature
        top = _TOP_REDUCED_PRESSURE * self.critical_pressure
        self.grid = PressureGrid.with_step(max(flash.p(), _PRESSURE_FLOOR), top, self.critical_pressure, _GRID_STEP)

    def dome(self) -> dict[str, Array]:
        pressures = self.grid.node_pressures()
        temperature, *densities = np.array([self._saturation(pressure) for pressure in pressures]).T
        lines = {"bubble_temperature": temperature, "dew_temperature": temperature}
        enthalpies = []
        for phase, state, density in zip(("liquid", "vapour"), (self.liquid, self.vapour), densities, strict=True):
            rows = []
            for point in zip(density, temperature, strict=True):
                state.update(CoolProp.DmassT_INPUTS, *point)
                rows.append((state.hmass(), state.cpmass()))
            enthalpy, lines[f"{phase}_heat_capacity"] = np.array(rows).T
            lines[f"{phase}_density"] = density
            enthalpies.append(enthalpy)
        lines["bubble_enthalpy"], lines["latent_heat"] = enthalpies[0], enthalpies[1] - enthalpies[0]
        for name in self.supplied:
            phase = "vapour" if name.startswith("vapour") else "liquid"
            lines[name] = self.transport(name, temperature, lines[f"{phase}_density"])
        return lines

    def transport(self, name: str, temperature: Array, density: Array, first: float | None = None) -> Array:
        values, failed = self._part.along(name, temperature, density, first)
        if len(failed):
            self._failures.setdefault(name, []).extend(failed)
        return values

    def sources(self) -> dict[str, str]:
        equation = CoolProp.get_BibTeXKey(self.recipe.coolprop_names[0], "EOS")
        transport = {name: self._part.source(name, bridged=name in self._failures) for name in self.supplied}
        return {"equation_of_state": f"CoolProp ({equation})", **transport}

    def fallbacks(self) -> list[tuple[str, str]]:
        return super().fallbacks() + [
            (
                name,
                f"of {self.recipe.name}: {self._part.bridge(name)} bridges the states between {min(failed):.0f} and "
                f"{max(failed):.0f} K at which CoolProp fails",
            )
            for name, failed in self._failures.items()
        ]

    def _saturation(self, pressure: float) -> tuple[float, float, float]:
        flash = self._flash
        flash.update(CoolProp.PQ_INPUTS, pressure, 0.0)
        liquid, vapour = flash.saturated_liquid_keyed_output, flash.saturated_vapor_keyed_output
        return flash.T(), liquid(CoolProp.iDmass), vapour(CoolProp.iDmass)
