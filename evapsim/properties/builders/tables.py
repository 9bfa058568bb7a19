"""Assemble a fluid's cache entry: its dome, its two single-phase regions and the facts about them."""

from math import ceil

import numpy as np
from CoolProp import CoolProp
from scipy.interpolate import CubicSpline

from evapsim.arrays import Array
from evapsim.errors import InputError
from evapsim.properties.builders.blend import Blend
from evapsim.properties.builders.catalogue import unmixable_pairs
from evapsim.properties.builders.substance import Substance, UnsoundStateError, crowded_at_ends, isobar
from evapsim.properties.cache import Entry
from evapsim.properties.grid import PressureGrid
from evapsim.properties.names import Recipe

_EXTRAPOLATION = 150.0
"""K beyond the equation of state's upper limit: dry walls get that hot, and the vapour is a near-ideal gas there."""

_MARGIN = 0.25
"""K by which the sheets overreach the limits, so that the liquid has some depth even at the triple point."""

# Steps on the pressure grid's scale: of the sampled isobars, and of the sheets' rows.
_SAMPLE_STEP = 0.2
_ROW_STEP = 0.04
_SAMPLES = 64
_COLUMNS = 193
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


def build_fluid(recipe: Recipe) -> Entry:
    if pairs := unmixable_pairs(recipe.components, recipe.coolprop_names):
        raise InputError(
            f"fluid: CoolProp cannot mix {' or '.join(pairs)}: it has no interaction parameters. Choose another blend."
        )
    try:
        return _entry(Pure(recipe) if len(recipe.components) == 1 else Blend(recipe))
    except (UnsoundStateError, ValueError, RuntimeError, ArithmeticError) as error:
        raise InputError(
            f"fluid: {recipe.name} cannot be tabulated from CoolProp: {error}. Choose another fluid."
        ) from None


def _entry(substance: Substance) -> Entry:
    equation_limit = min(part.highest_temperature for part in substance.parts.values())
    critical = substance.critical_temperature
    # Water's and nitrogen's equations reach 2000 K, which would only spread the columns thin.
    hottest = min(max(equation_limit, critical) + _EXTRAPOLATION, max(2 * critical, 1000.0))
    dome = substance.dome()
    parts = {
        "dome": dome,
        "liquid": _region(substance, dome, "liquid", substance.lowest_temperature - _MARGIN),
        "vapour": _region(substance, dome, "vapour", hottest + _MARGIN),
    }
    arrays = {f"{part}.{name}": array for part, tables in parts.items() for name, array in tables.items()}
    for name, array in arrays.items():
        if not np.isfinite(array).all():
            raise UnsoundStateError(f"its table {name} is not finite")
    grid = substance.grid
    facts = {
        "molar_mass": substance.vapour.molar_mass() * 1e3,
        "critical_pressure": substance.critical_pressure,
        "critical_temperature": substance.critical_temperature,
        "triple_point": substance.triple_point,
        "min_temperature": substance.lowest_temperature,
        "max_temperature": hottest,
        "trusted_temperature": min(equation_limit, hottest),
        "grid": [grid.low, grid.high, grid.pole, grid.cells],
        "sources": substance.sources(),
        "notes": substance.notes(),
        "fallbacks": substance.fallbacks(),
        "lacking": substance.lacking,
    }
    return Entry(facts, arrays)


def _region(substance: Substance, dome: dict[str, Array], phase: str, far_temperature: float) -> dict[str, Array]:
    """Sample a few isobars from saturation to `far_temperature`, and resample them with splines."""
    grid, vapour = substance.grid, phase == "vapour"
    nodes = np.linspace(0, grid.cells, max(ceil(grid.extent / _SAMPLE_STEP), 8)).round().astype(int)

    def saturated(name: str, node: int) -> float:
        return np.atleast_1d(dome[name][node]).item(-1 if vapour else 0)

    edge_temperature = dome["dew_temperature" if vapour else "bubble_temperature"]
    state = substance.vapour if vapour else substance.liquid
    depths = _crowded(_COLUMNS, vapour)
    transported = [name for name in substance.supplied if name.startswith(phase)]
    far_enthalpy, isobars = [], []
    for node in nodes:
        gap = (far_temperature - edge_temperature[node]) * _crowded(_SAMPLES, vapour) ** 1.4
        temperature = edge_temperature[node] + gap
        pressure = float(grid.pressure(node))
        density, enthalpy, capacity = isobar(state, pressure, temperature, saturated(f"{phase}_density", node))
        transport = [substance.transport(name, temperature, density, saturated(name, node)) for name in transported]
        values = np.array([density, capacity, *transport])
        if not (values > 0).all():
            raise UnsoundStateError(f"its {phase} is not physical at {pressure / 1e3:.5g} kPa")
        departures = np.vstack([np.abs(gap), np.log(values / values[:, :1])])
        isobars.append(CubicSpline((enthalpy - enthalpy[0]) / (enthalpy[-1] - enthalpy[0]), departures, axis=1)(depths))
        far_enthalpy.append(enthalpy[-1])
    rows = np.linspace(0, grid.cells, ceil(grid.extent / _ROW_STEP) + 1)
    sheets = CubicSpline(nodes, np.array(isobars))(rows).swapaxes(0, 1).astype(np.float32)
    if not (np.diff(sheets[0], axis=1) > 0).all():
        raise UnsoundStateError(f"the temperature of its {phase} does not rise with enthalpy")
    names = ["temperature_gap", "density", "heat_capacity", *(name.removeprefix(f"{phase}_") for name in transported)]
    edge_enthalpy = dome["bubble_enthalpy"] + dome["latent_heat"] if vapour else dome["bubble_enthalpy"]
    span = CubicSpline(nodes, far_enthalpy)(np.arange(grid.cells + 1)) - edge_enthalpy
    return {"depths": depths, "enthalpy_span": span, **dict(zip(names, sheets, strict=True))}


def _crowded(count: int, vapour: bool) -> Array:
    """Points from 0 to 1, crowded where properties bend: near saturation, and in the cold, viscous liquid."""
    return np.expm1(np.linspace(0.0, 4.7, count)) / np.expm1(4.7) if vapour else crowded_at_ends(count)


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
