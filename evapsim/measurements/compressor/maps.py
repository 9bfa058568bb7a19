"""From a maker's sheet to a checked [compressor.map], with what its user should know about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array
from evapsim.case.compressor import MAP_UNITS, TERM_COUNTS, CompressorMap, usual
from evapsim.case.reading import read_section
from evapsim.case.units import conversion
from evapsim.correlations.compressor_map import terms
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS, in_degrees, in_words, listed
from evapsim.measurements.compressor.sheet import MakersSheet
from evapsim.properties import Fluid
from evapsim.solver.compression import CREDIBLE_EFFICIENCY, USUAL_EFFICIENCY, MapPoint, middle_speed, unit_advice

# A cubic needs four values of each temperature, and two points to spare show its error.
_FEWEST_VALUES, _FEWEST_POINTS = 4, 12
_NARROWEST_KELVINS = 10.0
_USUAL_ERROR = 0.03
# In °C: EN 12900's point for medium temperatures, and a cascade's for a fluid that does not condense there.
_RATING_POINT, _COLD_RATING_POINT = (-10, 45), (-30, -5)


class Fit(NamedTuple):
    """Ten terms through a table's points. The errors are shares of the table's values."""

    coefficients: list[float]
    points: int
    mean_error: float
    largest_error: float
    worst_point: tuple[float, float]
    """Its two temperatures, in K."""


@dataclass(frozen=True)
class MakersMap:
    keys: dict[str, Any]
    """As a case file holds them."""
    checked: CompressorMap
    fits: dict[str, Fit]
    typical_point: tuple[float, float]
    efficiency: float
    """Isentropic, at that point."""
    warnings: list[str]

    def lines(self) -> Iterator[str]:
        given = self.checked
        if not self.fits:
            yield f"Read {len(given.power)} coefficients each of {given.flow_key} and power."
        for name, fit in self.fits.items():
            errors = f"{100 * fit.mean_error:.2f} % on average, and {100 * fit.largest_error:.2f} % at most"
            yield f"Fitted {name} to {fit.points} points. Its error is {errors}."
        if given.suction_range and given.discharge_range:
            spans = (" to ".join(map(in_degrees, ends)) for ends in (given.suction_range, given.discharge_range))
            yield "The table covers evaporating at {}, and condensing at {}.".format(*spans)
        else:
            yield "No envelope is known. Add suction_range and discharge_range from the maker's sheet."
        speed = f", at {in_words(float(middle_speed(given)), '1/s')}" if given.has_speed else ""
        yield f"The isentropic efficiency is {self.efficiency:.2f} {_at(self.typical_point)}{speed}."


def map_from(sheet: MakersSheet, fluid: Fluid, flags: Mapping[str, Any]) -> MakersMap:
    """`flags` are keys of the map, and take the place of what the sheet states."""
    stated = {key: value for key, value in sheet.keys.items() if flags.keys().isdisjoint(CompressorMap.rivals(key))}
    stated |= flags
    held = sheet.coefficients or sheet.points
    # The mass flow holds at any subcooling, so it is the safer of the two.
    flows = [name for name in ("mass_flow", "capacity") if name in held]
    flow = next((name for name in flows if f"{name}_unit" in stated), flows[0])
    has_speed = len(sheet.coefficients.get("power", ())) > TERM_COUNTS[0]
    units = [f"{name}_unit" for name in ("temperature", flow, "power", *["speed"] * has_speed)]
    _ask_for([key for key in units if key not in stated])
    others = (
        "superheat",
        "return_gas_temperature",
        *["subcooling"] * (flow == "capacity"),
        *["speed_range"] * has_speed,
    )
    keys: dict[str, Any] = {key: stated[key] for key in (*units, *others) if key in stated}

    fits = {name: _fitted(name, np.array(sheet.points[name]), keys) for name in (flow, "power") if sheet.points}
    keys = {name: fits[name].coefficients if fits else sheet.coefficients[name] for name in (flow, "power")} | keys
    if fits:
        keys |= _envelope([np.array(sheet.points[name]) for name in fits], keys["temperature_unit"])
    checked = read_section(CompressorMap, keys, "compressor.map")
    point, efficiency = _typical_efficiency(checked, fluid)
    return MakersMap(keys, checked, fits, point, efficiency, list(_warnings(checked, fits, efficiency, fluid)))


def _ask_for(missing: list[str]) -> None:
    if missing:
        flags = [f"--{key.replace('_', '-')} ({usual(key)})" for key in missing]
        raise InputError(f"the file does not state all its units. From the maker's sheet, add {listed(flags)}.")


def _fitted(name: str, points: Array, keys: Mapping[str, Any]) -> Fit:
    """By least squares of the relative error, so that the small values at a cold suction count as much."""
    suction, discharge, values = points.T
    try:
        degree, zero = conversion(keys["temperature_unit"], MAP_UNITS["temperature_unit"][0])
    except ValueError:
        raise InputError(f"--temperature-unit: give {usual('temperature_unit')}.") from None
    if (values <= 0).any():
        raise InputError(f"the table has a {name} of {values.min():g}. Leave cells outside the envelope empty.")
    for side, temperatures in (("evaporating", suction), ("condensing", discharge)):
        count, span = len(set(temperatures)), np.ptp(temperatures) * degree
        if count < _FEWEST_VALUES or span < _NARROWEST_KELVINS - 1e-6:
            raise InputError(
                f"{name} is given at {count} {side} temperatures over {span:.3g} K. Ten terms need at least "
                f"{_FEWEST_VALUES} over {_NARROWEST_KELVINS:g} K: export a wider table, or the coefficients."
            )
    relative = np.column_stack(terms(TERM_COUNTS[0], suction, discharge)) / values[:, None]
    sizes = np.linalg.norm(relative, axis=0)
    solution, _, rank, _ = np.linalg.lstsq(relative / sizes, np.ones(len(values)), rcond=1e-9)
    if len(values) < _FEWEST_POINTS or rank < TERM_COUNTS[0]:
        raise InputError(
            f"the {len(values)} points of {name} do not fix ten terms. That takes at least {_FEWEST_POINTS}, spread "
            "over both temperatures and not along a few lines: export a fuller table, or the coefficients."
        )
    coefficients = [float(f"{each:.9g}") for each in solution / sizes]
    errors = np.abs(relative @ coefficients - 1)
    worst = points[errors.argmax(), :2] * degree + zero
    return Fit(coefficients, len(values), float(errors.mean()), float(errors.max()), (worst[0], worst[1]))


def _envelope(tables: list[Array], unit: str) -> dict[str, list[str]]:
    """That which all the tables cover."""
    low, high = np.max([each.min(axis=0) for each in tables], axis=0), np.min([each.max(axis=0) for each in tables], 0)
    return {
        key: [f"{low[at]:g} {unit}", f"{high[at]:g} {unit}"]
        for at, key in enumerate(("suction_range", "discharge_range"))
    }


def _typical_efficiency(given: CompressorMap, fluid: Fluid) -> tuple[tuple[float, float], float]:
    condenses = fluid.critical_temperature > ZERO_CELSIUS + _RATING_POINT[1] + 5
    suction, discharge = (ZERO_CELSIUS + each for each in (_RATING_POINT if condenses else _COLD_RATING_POINT))
    if given.suction_range and given.discharge_range:
        suction, discharge = float(np.mean(given.suction_range)), float(np.mean(given.discharge_range))
    with np.errstate(all="ignore"):
        point = MapPoint.of(given, fluid, fluid.saturation_pressure(np.array([suction]), 1.0), np.array([discharge]))
        efficiency = point.efficiency(fluid, middle_speed(given)).item()
    low, high = CREDIBLE_EFFICIENCY
    if not low <= efficiency <= high:
        raise InputError(
            f"this map implies an isentropic efficiency of {efficiency:.2g} {_at((suction, discharge))}, outside "
            f"{low} to {high}. {unit_advice(given, efficiency, fluid)}"
        )
    return (suction, discharge), efficiency


def _at(point: tuple[float, float]) -> str:
    return f"when evaporating at {in_degrees(point[0])} and condensing at {in_degrees(point[1])}"


def _warnings(given: CompressorMap, fits: Mapping[str, Fit], efficiency: float, fluid: Fluid) -> Iterator[str]:
    if efficiency < USUAL_EFFICIENCY[0]:
        yield f"That efficiency is low. {unit_advice(given, efficiency, fluid)}"
    for name, fit in fits.items():
        if fit.largest_error > _USUAL_ERROR:
            yield f"The fit misses {name} by {100 * fit.largest_error:.1f} % {_at(fit.worst_point)}. Check that cell."
    if given.superheat is None and given.return_gas_temperature is None:
        yield "The file does not say how the map was rated. Add --superheat or --return-gas-temperature."
    if given.capacity and given.subcooling is None:
        yield "The capacity is taken to hold without subcooling. If the maker's sheet has some, add --subcooling."
    if given.has_speed and given.speed_range is None:
        yield "No range of speeds is known. Add --speed-range, so that a run can warn outside it."
