"""A blend's tables over pressure and the share of the latent heat taken up: its equilibrium, and its transport."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from CoolProp import CoolProp
from scipy.interpolate import CubicSpline

from evapsim.arrays import Array
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.properties.builders.flash import LN_PRESSURE, LN_TEMPERATURE, VAPOUR_SHARE, Flash
from evapsim.properties.builders.published import MISSED_BOILING_POINTS, PENTANE_AS_BUTANE
from evapsim.properties.builders.substance import Substance, UnsoundStateError, crowded_at_ends
from evapsim.properties.builders.transport import EXCESS, CriticalPoint, PureTransport, wilke_weights
from evapsim.properties.grid import PressureGrid
from evapsim.properties.names import Recipe

_PRESSURE_FLOOR = 5e3
_TOP_REDUCED_PRESSURE = 0.95
# Steps on the pressure grid's scale: of the tables, and of the isobars that are flashed.
_GRID_STEP = 0.02
_SAMPLE_STEP = 0.3
_FLASHES_PER_ISOBAR = 29
_FEWEST_ISOBARS = 8
_COLUMN_COUNTS = (33, 65, 129)
# In K: of straight lines between columns, and of a spline through half the flashes, which errs ten times a full one.
_COLUMN_TOLERANCE = 0.005
_HALF_SPLINE_TOLERANCE = 0.1
_HYDROGEN_BONDED = {"Water", "HeavyWater", "Methanol", "Ethanol", "PropyleneGlycol"}
RULES = {
    "liquid_viscosity": "mole-weighted mean of logarithms",
    "vapour_viscosity": "Wilke's rule with the Jossi-Stiel-Thodos dense-gas term",
    "liquid_conductivity": "mass-weighted mean",
    "vapour_conductivity": "Wassiljewa's rule with the Stiel-Thodos dense-gas term",
    "surface_tension": "mole-weighted mean",
}

_TOP_REDUCED_TEMPERATURE = 0.995
_SAMPLES = 80
_DILUTE_REDUCED_TEMPERATURES = np.geomspace(0.55, 2.0, 20)


class Blend(Substance):
    def __init__(self, recipe: Recipe) -> None:
        super().__init__(recipe)
        self._overall = np.array(recipe.mole_fractions)
        self._flash = Flash(recipe)
        self.critical_pressure, self.critical_temperature = self._flash.critical_point()
        self._rules = MixingRules(list(self.parts.values()), self._overall, self.critical_temperature)
        self._sample()

    def _sample(self) -> None:
        """Flash isobars from the floor towards the critical point; the tables span those that are sound."""
        flash, pole = self._flash, self.critical_pressure
        bubble_point = self._coldest_bubble_point()
        wanted = PressureGrid.with_step(
            np.exp(bubble_point[LN_PRESSURE]), _TOP_REDUCED_PRESSURE * pole, pole, _SAMPLE_STEP
        )
        sound: dict[float, dict[str, CubicSpline]] = {}
        for pressure in wanted.node_pressures():
            try:
                bubble_point = flash.move(bubble_point, LN_PRESSURE, np.log(pressure), VAPOUR_SHARE)
                isobar = self._isobar(bubble_point)
            except UnsoundStateError:
                # Cold liquid can split in two, which raises the floor; trouble higher up lowers the top.
                if np.log(pressure) > flash.start[LN_PRESSURE] and len(sound) >= _FEWEST_ISOBARS:
                    break
                sound.clear()
                continue
            if sound and _dew_line_turns(sound[max(sound)]["temperature"], isobar["temperature"]):
                break
            sound[pressure] = isobar
        if len(sound) < _FEWEST_ISOBARS:
            raise UnsoundStateError("its components boil too far apart, or its liquid splits in two")
        self._isobars = list(sound.values())
        self.lowest_temperature = float(self._isobars[0]["temperature"](0.0))
        self.grid = PressureGrid.with_step(min(sound), max(sound), pole, _GRID_STEP)

    def dome(self) -> dict[str, Array]:
        grid, isobars = self.grid, self._isobars
        nodes = np.linspace(0, grid.cells, len(isobars))

        def over_pressure(values: list[Array]) -> Array:
            return CubicSpline(nodes, values)(np.arange(grid.cells + 1))

        progress = _columns([isobar["temperature"] for isobar in isobars])
        sheets = {name: over_pressure([isobar[name](progress) for isobar in isobars]) for name in isobars[0]}
        enthalpy, temperature, quality = sheets.pop("enthalpy"), sheets["temperature"], sheets["quality"]
        quality[:, 0], quality[:, -1] = 0.0, 1.0
        if not (np.diff(quality, axis=1) > 0).all() or not (np.diff(temperature, axis=0) > 0).all():
            raise UnsoundStateError("its phase equilibrium is irregular, as when the liquid splits in two")
        latent_heat = enthalpy[:, -1] - enthalpy[:, 0]
        glide = over_pressure([isobar["temperature"](progress, 1) for isobar in isobars])
        tables = {
            "progress": progress,
            "quality": quality,
            "temperature": temperature,
            "bubble_temperature": temperature[:, 0],
            "dew_temperature": temperature[:, -1],
            "bubble_enthalpy": enthalpy[:, 0],
            "latent_heat": latent_heat,
            # At an azeotrope the splines leave a rounding error of either sign.
            "glide_slope": np.maximum(glide, 0.0) / latent_heat[:, None],
        }
        for name in ("liquid_density", "vapour_density", "liquid_heat_capacity", "vapour_heat_capacity"):
            tables[name] = np.exp(sheets[f"ln_{name}"])
        for name in self.supplied:
            phase = "vapour" if name.startswith("vapour") else "liquid"
            tables[name] = self._rules.evaluate(name, temperature, tables[f"{phase}_density"], sheets[f"{phase}_moles"])
        if len(self.parts) == 2:
            tables |= self._binary_gaps(sheets["vapour_moles"] - sheets["liquid_moles"])
        return tables

    def transport(self, name: str, temperature: Array, density: Array, first: float | None = None) -> Array:
        return self._rules.evaluate(name, temperature, density, self._overall)

    def sources(self) -> dict[str, str]:
        sources = {"equation_of_state": f"CoolProp (Helmholtz mixture of {', '.join(self.parts)})"}
        for name in self.supplied:
            parts = "; ".join(f"{component}: {component_source(part, name)}" for component, part in self.parts.items())
            sources[name] = f"{RULES[name]}, on the pure components [{parts}]"
        return sources

    def notes(self) -> list[str]:
        name, notes = self.recipe.name, []
        if name in PENTANE_AS_BUTANE:
            notes.append(f"The 0.6 % of pentane in {name} is taken as butane, as CoolProp cannot mix it.")
        if name in MISSED_BOILING_POINTS:
            bubble, dew = MISSED_BOILING_POINTS[name]
            notes.append(
                f"CoolProp's mixture model misses ASHRAE's normal boiling range of {name}, {bubble:g} to {dew:g} °C: "
                f"it gives {self._normal_boiling_point(0.0):.1f} to {self._normal_boiling_point(1.0):.1f} °C."
            )
        if bonded := sorted(_HYDROGEN_BONDED.intersection(self.parts)):
            notes.append(f"The mixing rules are made for refrigerants and can be far off with {' and '.join(bonded)}.")
        return notes

    def fallbacks(self) -> list[tuple[str, str]]:
        mixed = f"of {self.recipe.name}: estimated from its components by mixing rules"
        return [(name, mixed) for name in self.supplied] + super().fallbacks()

    def _normal_boiling_point(self, vapour_share: float) -> float:
        state = self._flash.walk(self._flash.start, LN_PRESSURE, np.log(101325.0), VAPOUR_SHARE, step=0.3)
        state = self._flash.walk(state, VAPOUR_SHARE, vapour_share, LN_PRESSURE, step=0.1)
        return np.exp(state[LN_TEMPERATURE]) - ZERO_CELSIUS

    def _coldest_bubble_point(self) -> Array:
        """At the pressure floor, or at the mole-weighted mean of the triple points if that is warmer."""
        flash, frozen = self._flash, np.log(self.liquid.Tmin())
        state = flash.walk(flash.start, VAPOUR_SHARE, 0.0, LN_PRESSURE, step=0.1)
        for ln_pressure in np.linspace(state[LN_PRESSURE], np.log(_PRESSURE_FLOOR), 20):
            state = flash.move(state, LN_PRESSURE, ln_pressure, VAPOUR_SHARE)
            if state[LN_TEMPERATURE] < frozen:
                return flash.walk(state, LN_TEMPERATURE, frozen, VAPOUR_SHARE, step=0.02)
        return state

    def _isobar(self, state: Array) -> dict[str, CubicSpline]:
        """From this bubble point to the dew point: splines over the share of the latent heat."""
        rows = []
        for share in crowded_at_ends(_FLASHES_PER_ISOBAR):
            state = self._flash.move(state, VAPOUR_SHARE, share, LN_PRESSURE)
            liquid, vapour = self._flash.phases(state)
            quality = share * vapour.molar_mass / (share * vapour.molar_mass + (1 - share) * liquid.molar_mass)
            row = {
                "quality": quality,
                "temperature": np.exp(state[LN_TEMPERATURE]),
                "enthalpy": liquid.enthalpy + quality * (vapour.enthalpy - liquid.enthalpy),
            }
            for name, phase in (("liquid", liquid), ("vapour", vapour)):
                if not phase.heat_capacity > 0:
                    raise UnsoundStateError(f"its {name} is unstable at {row['temperature']:.4g} K")
                row[f"{name}_moles"] = phase.mole_fractions
                row[f"ln_{name}_density"] = np.log(phase.density)
                row[f"ln_{name}_heat_capacity"] = np.log(phase.heat_capacity)
            rows.append(row)
        taken_up = np.array([row["enthalpy"] - rows[0]["enthalpy"] for row in rows])
        if not (np.diff(taken_up) > 0).all():
            raise UnsoundStateError("its enthalpy does not rise as it boils, as when the liquid splits in two")
        progress, temperature = taken_up / taken_up[-1], np.array([row["temperature"] for row in rows])
        if np.abs(CubicSpline(progress[::2], temperature[::2])(progress) - temperature).max() > _HALF_SPLINE_TOLERANCE:
            raise UnsoundStateError("its glide bends too sharply")
        return {name: CubicSpline(progress, [row[name] for row in rows]) for name in rows[0]}

    def _binary_gaps(self, enrichment: Array) -> dict[str, Array]:
        pressures = self.grid.node_pressures()
        first, second = (_boiling_points(name, pressures) for name in self.recipe.coolprop_names)
        volatile = int(first.mean() > second.mean())
        return {
            "volatile_fraction_gap": enrichment[..., volatile],
            "boiling_point_gap": first - second if volatile else second - first,
        }


def _dew_line_turns(lower: CubicSpline, higher: CubicSpline) -> bool:
    """Whether the dew temperature is about to fall with pressure, as it does below a wide-boiling critical point."""
    bubble_rise, dew_rise = higher([0.0, 1.0]) - lower([0.0, 1.0])
    return dew_rise < 0.25 * bubble_rise


def _columns(temperatures: list[CubicSpline]) -> Array:
    """The fewest columns between which the temperature is straight enough. A trace component bends it at one end."""
    for count in _COLUMN_COUNTS:
        progress = crowded_at_ends(count)
        middles = (progress[1:] + progress[:-1]) / 2
        errors = [spline(middles) - np.interp(middles, progress, spline(progress)) for spline in temperatures]
        if np.abs(errors).max() < _COLUMN_TOLERANCE:
            break
    return progress


def _boiling_points(coolprop_name: str, pressures: Array) -> Array:
    """A pure fluid's saturation temperatures; beyond its triple and critical points, ln p is linear in 1/T."""
    state = CoolProp.AbstractState("HEOS", coolprop_name)
    temperatures = np.linspace(max(state.Tmin(), 0.4 * state.T_critical()), 0.999 * state.T_critical(), 40)
    saturation_pressures = []
    for temperature in temperatures:
        state.update(CoolProp.QT_INPUTS, 0.0, temperature)
        saturation_pressures.append(state.p())
    return 1 / extended_spline(np.log(saturation_pressures), 1 / temperatures)(np.log(pressures))


def extended_spline(nodes: Array, values: Array) -> Callable[[Array], Array]:
    """A cubic spline through rising nodes that runs on straight beyond its ends."""
    spline = CubicSpline(nodes, values)

    def evaluate(points: Array) -> Array:
        inside = np.clip(points, nodes[0], nodes[-1])
        return spline(inside) + spline(inside, 1) * (points - inside)

    return evaluate


class MixingRules:
    """Each liquid component is taken saturated, at the reduced temperature of the blend's liquid.

    At the blend's own temperature a light component can be supercritical (R125 in warm R407C, CO2 in R455A), and it
    would bring its critical anomalies into a liquid that has none.
    """

    def __init__(self, parts: Sequence[PureTransport], overall: Array, critical_temperature: float) -> None:
        self._parts = parts
        self._criticals = CriticalPoint(*np.array([part.critical for part in parts]).T)
        # Kay's rule, scaled to give the true critical temperature at the overall composition.
        temperatures = self._criticals.temperature
        self._scaled_criticals = temperatures * critical_temperature / (overall @ temperatures)

    def evaluate(self, name: str, temperature: Array, density: Array, fractions: Array) -> Array:
        """The property of phases whose mole fractions run along the last axis of `fractions`."""
        if name in EXCESS:
            return self._vapour(name, temperature, density, fractions)
        reduced = np.minimum(temperature / (fractions @ self._scaled_criticals), _TOP_REDUCED_TEMPERATURE)
        pure = np.stack([_saturated_liquid(part, name)(reduced) for part in self._parts], axis=-1)
        if name == "liquid_viscosity":
            return np.exp((fractions * np.log(pure)).sum(axis=-1))
        weights = fractions * self._criticals.molar_mass if name == "liquid_conductivity" else fractions
        return (weights * pure).sum(axis=-1) / weights.sum(axis=-1)

    def _vapour(self, name: str, temperature: Array, density: Array, fractions: Array) -> Array:
        def dilute(quantity: str) -> Array:
            return np.stack([_dilute_gas(part, quantity)(temperature) for part in self._parts], axis=-1)

        weights = wilke_weights(fractions, dilute("vapour_viscosity"), self._criticals.molar_mass)
        pseudo_critical = CriticalPoint(*(fractions @ constants for constants in self._criticals))
        return (weights * dilute(name)).sum(axis=-1) + EXCESS[name](density, pseudo_critical)


@cache
def _saturated_liquid(part: PureTransport, name: str) -> Callable[[Array], Array]:
    """Over reduced temperature. Below the triple point, viscosity follows Arrhenius's law and the rest run straight."""
    critical = part.critical.temperature
    coldest = np.maximum(part.lowest_temperature / critical + 1e-4, 0.35)
    reduced = 1 - np.linspace(np.sqrt(1 - coldest), np.sqrt(1 - _TOP_REDUCED_TEMPERATURE), _SAMPLES) ** 2
    values = part.saturated_liquid(name, reduced * critical)
    if name != "liquid_viscosity":
        return extended_spline(reduced, values)
    logarithm = extended_spline(-1 / reduced, np.log(values))
    return lambda points: np.exp(logarithm(-1 / points))


@cache
def _dilute_gas(part: PureTransport, name: str) -> Callable[[Array], Array]:
    """Over temperature, as a power law beyond the range in which the component's correlation is sound."""
    temperatures = _DILUTE_REDUCED_TEMPERATURES * part.critical.temperature
    logarithm = extended_spline(np.log(temperatures), np.log(part.dilute_gas(name, temperatures)[0]))
    return lambda points: np.exp(logarithm(np.log(points)))


def component_source(part: PureTransport, name: str) -> str:
    temperatures = _DILUTE_REDUCED_TEMPERATURES * part.critical.temperature
    return part.source(name, bridged=name in EXCESS and len(part.dilute_gas(name, temperatures)[1]) > 0)
