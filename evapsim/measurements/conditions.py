"""From a table's ways of stating the fluid, pressure, flow and tube to the one way that the models take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask
from evapsim.case.models import Models
from evapsim.case.schema import Case, Microfin
from evapsim.correlations.flow import ROUGHEST_WALL, THICKEST_TAPE, Passage, bore_area
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.errors import InputError
from evapsim.measurements.rows import TUBES, Rows, first_given
from evapsim.measurements.tables.quantities import FINS, SATURATION_TEMPERATURES
from evapsim.properties import Fluid, load_fluid
from evapsim.studies.common.batch import load_case

REQUIRED = ("fluid", "diameter", ("mass_flux", "mass_flow"), ("pressure", "reduced_pressure", *SATURATION_TEMPERATURES))
OPTIONAL = ("label", "run", "twist_ratio", "tape_thickness", "inclination", "roughness", *FINS)
TUBE_LABELS = {tube: kind.label for tube, kind in TUBES.items()}
MAX_FLUIDS = 200

# How far two statements of one state or flow may differ, by rounding or by another source of properties.
_KELVINS = 1.0
_SHARE = 0.03
_REDUCED_PRESSURE = 0.005

_USUAL_APEX_DEGREES = 40


class Group(NamedTuple):
    """The rows of one fluid in one kind of tube."""

    fluid: Fluid
    tube: str
    places: Index

    def case(self, models: Models) -> Case:
        """A checked case of this fluid and tube. Its numbers only hold the places of those in the rows."""
        pressure = float(np.sqrt(self.fluid.min_pressure * self.fluid.max_pressure))
        insert = {} if self.tube == "plain" else {self.tube: TUBES[self.tube].stand_in}
        return load_case(
            {
                "fluid": self.fluid.name,
                "tube": {"inner_diameter": 0.01, "length": 1.0},
                **insert,
                "inlet": {"pressure": pressure, "quality": 0.5, "mass_flux": 100.0},
                "heating": {"heat_flux": 1e4},
                "models": models.model_dump(exclude_none=True),
            }
        )


def groups(rows: Rows, most: int | None = None) -> Iterator[Group]:
    """With `most`, a group of more rows comes in parts."""
    tubes, size = rows.tubes, most or len(rows)
    for name, index in rows.each("fluid"):
        for tube in TUBES:
            places = index[tubes[index] == tube]
            for start in range(0, len(places), size):
                yield Group(load_fluid(name), tube, places[start : start + size])


def settle_conditions(rows: Rows) -> None:
    """Give each row its fluid's own name, a pressure, a mass flux and a whole geometry, or skip it."""
    _settle_fluid(rows)
    settle_pressure(rows)
    _settle_mass_flux(rows)
    _settle_tube(rows)
    settle_fins(rows)


def _settle_fluid(rows: Rows) -> None:
    written, codes = np.unique(rows["fluid"], return_inverse=True)
    if len(written) > MAX_FLUIDS:
        raise InputError(
            f"{rows.source.path}: names {len(written)} fluids, and at most {MAX_FLUIDS} are allowed. If that column "
            "holds something else, leave it out with --column fluid= and give --fluid."
        )
    names, faults = [], []
    for text in written.tolist():
        try:
            name, fault = load_fluid(text).name, ""
        except InputError as error:
            name, fault = "", str(error)
        names.append(name)
        faults.append(fault)
    rows.values["fluid"] = np.array(names)[codes]
    rows.skip(rows["fluid"] == "", lambda place: faults[codes[place]])


def _settle_mass_flux(rows: Rows) -> None:
    from_flow = rows["mass_flow"] / bore_area(rows["diameter"])
    rows.values["mass_flux"] = first_given(rows["mass_flux"], from_flow)
    rows.skip(
        np.abs(from_flow / rows["mass_flux"] - 1) > _SHARE,
        lambda place: (
            f"the mass flux contradicts the mass flow, which gives {from_flow[place]:.4g} kg/(m² s) on the empty "
            "tube; leave one out, as with --column mass_flux="
        ),
    )


def _settle_tube(rows: Rows) -> None:
    rows.skip(
        rows.has("twist_ratio") & ~rows.has("tape_thickness"),
        rows.lacking(
            "tape_thickness",
            f'a twist ratio without a tape thickness; add it, as with --constant tape_thickness="1 mm". '
            f"If {rows.column('twist_ratio')} is no twist ratio, --column twist_ratio= leaves it out",
        ),
    )
    rows.values["tape_thickness"] = np.where(rows.has("twist_ratio"), rows["tape_thickness"], 0.0)
    rows.skip(
        rows["tape_thickness"] >= THICKEST_TAPE * rows["diameter"],
        "the tape's thickness is not below half the diameter",
    )
    rows.skip(rows["roughness"] > ROUGHEST_WALL * rows["diameter"], "the roughness is over a tenth of the diameter")
    for quantity, assumed in (("inclination", "horizontal"), ("roughness", "smooth")):
        if not (given := rows.has(quantity)).all():
            where = f"Where no {quantity} is given, the" if given.any() else "The"
            hint = "" if given.any() else f'; --constant {quantity}="VALUE UNIT" changes that'
            rows.notes.append(f"{where} tube is taken as {assumed}{hint}.")
            rows.values[quantity] = np.where(given, rows[quantity], 0.0)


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


def passage_of(tube: str, rows: Rows) -> Passage:
    sizes = {name: rows[name] for name in ("diameter", "mass_flux", "inclination", "roughness")}
    if tube == "microfin":
        return Passage(fins=_fins_of(rows), **sizes)
    return Passage(fins=None, **sizes, **{name: rows[name] for name in TUBES[tube].columns.values()})


def _fins_of(rows: Rows) -> Microfins:
    sizes = {key: rows[name] for key, name in TUBES["microfin"].columns.items()}
    return Microfins(root_diameter=rows["diameter"], **sizes)


def settle_fins(rows: Rows) -> None:
    """A row ends with every size of its fins, or with none."""
    if rows.values.keys().isdisjoint(FINS):
        return
    finned = np.any([rows[name] > 0 for name in FINS], axis=0) & (rows["fin_count"] != 0) & (rows["fin_height"] != 0)
    rows.values |= {name: np.where(finned, rows[name], np.nan) for name in FINS if name in rows.values}

    def is_finned() -> Mask:
        return np.any([rows.has(name) for name in FINS], axis=0)

    rows.skip(is_finned() & rows.has("twist_ratio"), "it has both a tape and fins, and no model is for that")
    for name, example in (("fin_count", "60"), ("fin_height", '"0.2 mm"'), ("helix_angle", '"18 deg"')):
        reason = f"a microfin tube needs its {name}; add it, as with --constant {name}={example}"
        rows.skip(is_finned() & ~rows.has(name), rows.lacking(name, reason))
    rows.skip(rows["fin_count"] % 1 > 0, "the fin count is not a whole number")
    tip_width = Microfin.model_fields["tip_width"].default
    for name, value, shown, remarks in (
        ("apex_angle", np.radians(_USUAL_APEX_DEGREES), f"{_USUAL_APEX_DEGREES} deg", rows.warnings),
        ("fin_tip_width", tip_width, f"{1e3 * tip_width:g} mm", rows.notes),
    ):
        if (lacking := is_finned() & ~rows.has(name)).any():
            remarks.append(f"Fins with no {name} are taken to have {shown}. Give yours in a column or with --constant.")
            rows.values[name] = np.where(lacking, value, rows[name])
    while faults := microfin_faults(_fins_of(rows)):
        rows.skip(*faults[0])
    if is_finned().any():
        rows.notes.append(
            "A microfin row's diameter is read as that at the fins' roots. Convert an h or a flux that is on the "
            "fins' tips or on their whole surface."
        )
