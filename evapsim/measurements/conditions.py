"""From a table's ways of stating the fluid, pressure, flow and tube to the one way that the models take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Index
from evapsim.case.models import Models
from evapsim.case.schema import Case
from evapsim.correlations.flow import ROUGHEST_WALL, THICKEST_TAPE, bore_area
from evapsim.errors import InputError
from evapsim.measurements.rows import Rows, first_given
from evapsim.measurements.saturation import settle_pressure
from evapsim.measurements.tables.quantities import FINS, SATURATION_TEMPERATURES
from evapsim.measurements.tubes import TUBES, settle_fins
from evapsim.properties import Fluid, load_fluid
from evapsim.studies.common.batch import load_case

REQUIRED = ("fluid", "diameter", ("mass_flux", "mass_flow"), ("pressure", "reduced_pressure", *SATURATION_TEMPERATURES))
OPTIONAL = ("label", "run", "twist_ratio", "tape_thickness", "inclination", "roughness", *FINS)
TUBE_LABELS = {tube: kind.label for tube, kind in TUBES.items()}
MAX_FLUIDS = 200

# How far a mass flux and a mass flow may differ, by rounding.
_SHARE = 0.03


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
