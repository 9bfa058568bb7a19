"""A working fluid, answered from tables."""

from collections.abc import Mapping
from functools import lru_cache
from math import log
from typing import Literal

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS, listed
from evapsim.properties.cache import Entry, cached
from evapsim.properties.grid import Nodes, PressureGrid
from evapsim.properties.names import Recipe, resolve
from evapsim.properties.overrides import TRANSPORT_UNITS, Given, Override, read_overrides
from evapsim.properties.states import BlendTwoPhase, Dome, Region, SinglePhase, TwoPhase

_ROUNDING = 1e-10
_NEWTON_STEPS = 5


class SaturationLine:
    """The bubble or the dew line. Beyond its ends, ln p runs on linearly in 1/T."""

    def __init__(self, grid: PressureGrid, temperatures: Array) -> None:
        self.coldest, self.hottest = temperatures.item(0), temperatures.item(-1)
        self.position = Nodes(temperatures).position
        self._grid = grid
        pressures = grid.node_pressures()
        self._cold_slope = _slope(pressures[:2], temperatures[:2])
        self._hot_slope = _slope(pressures[-2:], temperatures[-2:])

    def pressure(self, temperature: Array) -> Array:
        pressure = self._grid.pressure(self.position(temperature))
        inside = clip(temperature, self.coldest, self.hottest)
        return pressure if (inside == temperature).all() else pressure * np.exp(self.extension(inside, temperature))

    def extension(self, edge: Array, temperature: Array) -> Array:
        """The rise of ln p from the temperature at an end of the tables to one beyond it."""
        # The floor keeps a nonsensical temperature from dividing by zero.
        beyond = 1.0 / np.maximum(temperature, 1e-3) - 1.0 / edge
        return beyond * np.where(beyond > 0.0, self._cold_slope, self._hot_slope)


def _slope(pressures: Array, temperatures: Array) -> float:
    """d ln p / d(1/T) between two points."""
    return log(pressures[1] / pressures[0]) / (1 / temperatures[1] - 1 / temperatures[0])


def blend_pressure(
    dome: Dome, bubble: SaturationLine, dew: SaturationLine, temperature: Array, quality: Array
) -> Array:
    """The pressure at which a blend of this quality has this temperature."""
    at_an_end = (quality <= 0.0) | (quality >= 1.0)
    on_a_line = np.where(quality <= 0.0, bubble.pressure(temperature), dew.pressure(temperature))
    if at_an_end.all():
        return on_a_line
    share = clip(quality, 0.0, 1.0)

    def between(at_bubble: Array, at_dew: Array) -> Array:
        return at_bubble + share * (at_dew - at_bubble)

    position = between(bubble.position(temperature), dew.position(temperature))
    # A fixed number of steps, so that no element depends on its neighbours.
    for _ in range(_NEWTON_STEPS):
        pressure = dome.grid.pressure(position)
        state = BlendTwoPhase(dome, pressure, share, given_is_quality=True)
        position = clip(position + (temperature - state.temperature) / state.temperature_step, 0.0, dome.grid.cells)
    rise = between(bubble.extension(state.temperature, temperature), dew.extension(state.temperature, temperature))
    return np.where(at_an_end, on_a_line, pressure * np.exp(rise))


def load_fluid(
    fluid: str | Mapping[str, float],
    basis: Literal["mass", "mole"] | None = None,
    overrides: Mapping[str, Given] | None = None,
) -> "Fluid":
    """The fluid of this name, or the mixture of these fractions by `basis`.

    `overrides` replaces transport properties, each by a constant or by (temperatures, values), in SI units.
    """
    return _load(resolve(fluid, basis), read_overrides(overrides or {}))


@lru_cache(maxsize=32)
def _load(recipe: Recipe, overrides: tuple[Override, ...]) -> "Fluid":
    def build() -> Entry:
        from evapsim.properties.builders.tables import build_fluid

        return build_fluid(recipe)

    return Fluid(recipe, cached(repr(recipe), build), {override.name: override for override in overrides})


class Fluid:
    """A pure fluid or a blend, in SI units but for `molar_mass` (kg/kmol).

    Look-ups are elementwise and never raise or warn: beyond the tables they hold the edge value, and NaN gives NaN.
    The caller checks the limits. Vapour above `trusted_temperature` rests on an extrapolated equation of state.
    """

    def __init__(self, recipe: Recipe, tables: Entry, overrides: Mapping[str, Override]) -> None:
        facts = tables.facts
        self.name = recipe.name
        self.components = recipe.components
        self.is_blend = len(recipe.components) > 1
        self.molar_mass: float = facts["molar_mass"]
        self.critical_pressure: float = facts["critical_pressure"]
        self.critical_temperature: float = facts["critical_temperature"]
        self.min_temperature: float = facts["min_temperature"]
        self.max_temperature: float = facts["max_temperature"]
        self.trusted_temperature: float = facts["trusted_temperature"]
        grid = PressureGrid(*facts["grid"])
        self.min_pressure, self.max_pressure = grid.low, grid.high
        self._triple_point: list[float] | None = facts["triple_point"]

        self.sources: dict[str, str] = facts["sources"] | {name: given.source for name, given in overrides.items()}
        self._refuse_missing(facts["lacking"])
        self.notes: tuple[str, ...] = (*facts["notes"], *_transport_notes(facts["fallbacks"], overrides))

        def part(prefix: str) -> dict[str, Array]:
            return {
                name.removeprefix(prefix): array for name, array in tables.arrays.items() if name.startswith(prefix)
            }

        self._dome = Dome(grid, part("dome."), overrides)
        self._state = BlendTwoPhase if self.is_blend else TwoPhase
        limits = self.min_temperature, self.max_temperature
        self._liquid = Region(self._dome, False, part("liquid."), limits)
        self._vapour = Region(self._dome, True, part("vapour."), limits)
        self._bubble_line = SaturationLine(grid, tables.arrays["dome.bubble_temperature"])
        self._dew_line = SaturationLine(grid, tables.arrays["dome.dew_temperature"])

    def __repr__(self) -> str:
        return f"<Fluid {self.name}>"

    def two_phase(self, pressure: Array, enthalpy: Array) -> TwoPhase:
        """The equilibrium state at this pressure and enthalpy."""
        return self._state(self._dome, pressure, enthalpy, False)

    def saturated(self, pressure: Array, quality: Array) -> TwoPhase:
        """The equilibrium state at this pressure and mass quality: the inverse of `two_phase`."""
        return self._state(self._dome, pressure, quality, True)

    def single_phase(self, pressure: Array, enthalpy: Array, vapour: bool) -> SinglePhase:
        """Liquid or vapour; an enthalpy on the dome's side gives the saturated phase."""
        region = self._vapour if vapour else self._liquid
        return SinglePhase(region, self.saturated(pressure, region.quality), enthalpy)

    def enthalpy(self, pressure: Array, temperature: Array, vapour: bool) -> Array:
        """The enthalpy of liquid or vapour: the inverse of `single_phase`."""
        region = self._vapour if vapour else self._liquid
        return region.enthalpy(self.saturated(pressure, region.quality), temperature)

    def saturation_pressure(self, temperature: Array, quality: Array | float) -> Array:
        """The pressure at this quality, from bubble (0) to dew (1). Beyond the tables, ln p is linear in 1/T."""
        temperature, quality = np.asarray(temperature, float), np.asarray(quality, float)
        if quality.ndim and quality.shape != temperature.shape:
            temperature, quality = np.broadcast_arrays(temperature, quality)
        if not self.is_blend or not quality.any():
            return self._bubble_line.pressure(temperature)
        return blend_pressure(self._dome, self._bubble_line, self._dew_line, temperature, quality)

    def limit_message(self, pressure: float | None = None, temperature: float | None = None) -> str | None:
        """A sentence naming the limit that this saturation pressure or temperature breaks; None if it breaks none."""
        # For a blend, the temperatures that every quality reaches within the tables.
        coldest, hottest = self._dew_line.coldest, self._bubble_line.hottest
        lowest, highest = _point(self.min_pressure, coldest), _point(self.max_pressure, hottest)
        critical = _point(self.critical_pressure, self.critical_temperature)
        triple = self._triple_point or [-np.inf, -np.inf]
        for value, show, frozen, low, high, supercritical in (
            (pressure, _kilopascals, triple[0], self.min_pressure, self.max_pressure, self.critical_pressure),
            (temperature, _kelvins, triple[1], coldest, hottest, self.critical_temperature),
        ):
            if value is None or low * (1 - _ROUNDING) <= value <= high * (1 + _ROUNDING):
                continue
            state = f"Saturation at {show(value)} is"
            if value < frozen:
                return f"{state} below the triple point of {self.name}, {_point(*triple)}, where it freezes."
            if value >= supercritical:
                return f"{state} above the critical point of {self.name}, {critical}, where it does not boil."
            if value > high:
                return f"{state} too near the critical point of {self.name}, {critical}; its tables end at {highest}."
            return f"{state} below the tables of {self.name}, which start at {lowest}."
        return None

    def _refuse_missing(self, lacking: Mapping[str, list[str]]) -> None:
        missing = [name for name in TRANSPORT_UNITS if name not in self.sources]
        if missing:
            whose = listed(list(dict.fromkeys(component for name in missing for component in lacking[name])))
            raise InputError(
                f"fluid: neither CoolProp nor thermo has data on the {listed(missing)} of {whose}. "
                f"Give values for {self.name} in the case's [properties] table, each a constant or "
                "{ temperature = [...], value = [...] }."
            )


def _transport_notes(fallbacks: list[list[str]], overrides: Mapping[str, Override]) -> list[str]:
    """One sentence for each override, and one for all the properties that fall back for the same reason."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in fallbacks:
        if name not in overrides:
            by_reason.setdefault(reason, []).append(name.replace("_", " "))
    notes = [f"{listed(names).capitalize()} {reason}." for reason, names in by_reason.items()]
    return notes + [f"{name.replace('_', ' ').capitalize()}: {given.source}." for name, given in overrides.items()]


def _kilopascals(pressure: float) -> str:
    return f"{pressure / 1e3:.5g} kPa"


def _kelvins(temperature: float) -> str:
    return f"{temperature:.5g} K ({temperature - ZERO_CELSIUS:.2f} °C)"


def _point(pressure: float, temperature: float) -> str:
    return f"{_kilopascals(pressure)} and {_kelvins(temperature)}"
