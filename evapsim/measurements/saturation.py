"""From a table's ways of stating the saturated state to its pressure."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array
from evapsim.errors import InputError
from evapsim.measurements.rows import Rows, first_given
from evapsim.measurements.tables.quantities import SATURATION_TEMPERATURES
from evapsim.properties import Fluid, load_fluid

# How far two statements of one state may differ, by rounding or by another source of properties.
_KELVINS = 1.0
_SHARE = 0.03
_REDUCED_PRESSURE = 0.005


def settle_pressure(rows: Rows) -> None:
    """Give each row a pressure, or skip it."""
    pressure, faults = np.empty(len(rows)), dict[int, str]()
    for name, index in rows.each("fluid"):
        fluid, own = load_fluid(name), rows.at(index)
        pressure[index] = _pressure(fluid, own)
        for place, fault in _faults(fluid, pressure[index], own):
            faults.setdefault(int(index[place]), fault)
    rows.values["pressure"] = pressure
    rows.skip(np.isin(np.arange(len(rows)), list(faults)), faults.__getitem__)


def _pressure(fluid: Fluid, rows: Rows) -> Array:
    pressure = rows["pressure"].copy()
    # The temperature that does not say where on a glide it lies comes last.
    for name in reversed(SATURATION_TEMPERATURES):
        if (needed := np.isnan(pressure) & rows.has(name)).any():
            pressure[needed] = _pressure_at(fluid, name, rows[name][needed], rows["quality"][needed])
            if name == "saturation_temperature" and fluid.is_blend:
                _take_as_dew(fluid, pressure[needed], rows)
    return first_given(pressure, rows["reduced_pressure"] * fluid.critical_pressure)


def _pressure_at(fluid: Fluid, name: str, temperature: Array, quality: Array) -> Array:
    if not fluid.is_blend or name == "bubble_temperature":
        return fluid.saturation_pressure(temperature, 0.0)
    if name == "equilibrium_temperature":
        return np.where(np.isnan(quality), np.nan, fluid.saturation_pressure(temperature, np.nan_to_num(quality)))
    pressure = fluid.saturation_pressure(temperature, 1.0)
    if name == "mid_glide_temperature":
        # The glide changes so little with the pressure that each pass gains more than a digit.
        for _ in range(5):
            pressure = fluid.saturation_pressure(temperature + _glide(fluid, pressure) / 2, 1.0)
    return pressure


def _glide(fluid: Fluid, pressure: Array) -> Array:
    sat = fluid.saturated(np.clip(pressure, fluid.min_pressure, fluid.max_pressure), np.zeros(()))
    return sat.dew_temperature - sat.bubble_temperature


def _take_as_dew(fluid: Fluid, pressure: Array, rows: Rows) -> None:
    if "saturation_temperature" in rows.means and (glide := _glide(fluid, pressure).max()) > _KELVINS:
        number = next(each.column for each in rows.readings if each.quantity == "saturation_temperature")
        raise InputError(
            f"{rows.source.path}: {rows.column('saturation_temperature')} is ambiguous, as {fluid.name} glides by "
            f'{glide:.1f} K. Add --column mid_glide_temperature="#{number}" if it is the mean of the bubble and dew '
            f"""points, or --column equilibrium_temperature="#{number}" if it is the temperature at the row's """
            "quality, as a mean along the test section is. dew_temperature and bubble_temperature work in the same way."
        )
    rows.notes.append(f"The saturation temperature of {fluid.name} is taken as its dew temperature.")


def _faults(fluid: Fluid, pressure: Array, rows: Rows) -> Iterator[tuple[int, str]]:
    temperature = first_given(*(rows[name] for name in SATURATION_TEMPERATURES))
    for place in np.flatnonzero(~((pressure >= fluid.min_pressure) & (pressure <= fluid.max_pressure))).tolist():
        limit = None if np.isnan(temperature[place]) else fluid.limit_message(temperature=temperature[place])
        if np.isnan(pressure[place]):
            yield place, limit or "a blend's equilibrium temperature needs the row's quality; give the pressure"
        elif limit := limit or fluid.limit_message(pressure=pressure[place]):
            yield place, limit
    sat = fluid.saturated(pressure, np.zeros(()))
    bubble, dew = sat.bubble_temperature, sat.dew_temperature
    points = {"dew_temperature": dew, "bubble_temperature": bubble, "mid_glide_temperature": (bubble + dew) / 2}
    for name in SATURATION_TEMPERATURES:
        gap = np.maximum(points.get(name, bubble) - rows[name], rows[name] - points.get(name, dew))
        for place in np.flatnonzero(gap > _KELVINS).tolist():
            yield (
                place,
                f"the {name.replace('_', ' ')} is {gap[place]:.1f} K from that of {fluid.name} at the pressure; "
                f"leave one out, as with --column {name}=",
            )
    implied = pressure / fluid.critical_pressure
    gap = np.abs(rows["reduced_pressure"] - implied)
    for place in np.flatnonzero(gap > np.maximum(_REDUCED_PRESSURE, _SHARE * implied)).tolist():
        yield (
            place,
            f"the reduced pressure contradicts the other columns, which give {implied[place]:.3g}; "
            "leave one out, as with --column reduced_pressure=",
        )
