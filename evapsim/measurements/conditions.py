"""From a table's ways of stating the fluid, pressure, flow and tube to the one way that the models take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Index, Mask
from evapsim.case.models import Models
from evapsim.case.schema import Case, Microfin
from evapsim.correlations.flow import ROUGHEST_WALL, THICKEST_TAPE, bore_area
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.errors import InputError
from evapsim.measurements.rows import Rows, first_given
from evapsim.measurements.saturation import settle_pressure
from evapsim.measurements.tables.quantities import FINS, SATURATION_TEMPERATURES
from evapsim.properties import Fluid, load_fluid
from evapsim.studies.common.batch import load_case

REQUIRED = ("fluid", "diameter", ("mass_flux", "mass_flow"), ("pressure", "reduced_pressure", *SATURATION_TEMPERATURES))
OPTIONAL = ("label", "run", "twist_ratio", "tape_thickness", "inclination", "roughness", *FINS)
TUBE_LABELS = {"tape": "with a tape", "microfin": "in a microfin tube", "plain": "in a plain tube"}
MAX_FLUIDS = 200

# How far a mass flux and a mass flow may differ, by rounding.
_SHARE = 0.03
_USUAL_APEX_DEGREES = 40
_ANY_FINS = {"count": 60, "height": 2e-4, "apex_angle": 0.7, "helix_angle": 0.3}


class Group(NamedTuple):
    """The rows of one fluid in one kind of tube."""

    fluid: Fluid
    tube: str
    places: Index

    def case(self, models: Models) -> Case:
        """A checked case of this fluid and tube. Its numbers only hold the places of those in the rows."""
        pressure = float(np.sqrt(self.fluid.min_pressure * self.fluid.max_pressure))
        return load_case(
            {
                "fluid": self.fluid.name,
                "tube": {"inner_diameter": 0.01, "length": 1.0},
                "tape": {"twist_ratio": 4.0, "thickness": 0.0} if self.tube == "tape" else None,
                "microfin": _ANY_FINS if self.tube == "microfin" else None,
                "inlet": {"pressure": pressure, "quality": 0.5, "mass_flux": 100.0},
                "heating": {"heat_flux": 1e4},
                "models": models.model_dump(exclude_none=True),
            }
        )


def groups(rows: Rows, most: int | None = None) -> Iterator[Group]:
    """With `most`, a group of more rows comes in parts."""
    tubes, size = rows.tubes, most or len(rows)
    for name, index in rows.each("fluid"):
        for tube in TUBE_LABELS:
            places = index[tubes[index] == tube]
            for start in range(0, len(places), size):
                yield Group(load_fluid(name), tube, places[start : start + size])


def fins_of(rows: Rows) -> Microfins:
    return Microfins(root_diameter=rows["diameter"], **{key: rows[name] for name, key in FINS.items()})


def settle_conditions(rows: Rows) -> None:
    """Give each row its fluid's own name, a pressure, a mass flux and a whole geometry, or skip it."""
    _settle_fluid(rows)
    settle_pressure(rows)
    _settle_mass_flux(rows)
    _settle_tube(rows)
    _settle_fins(rows)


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
            name, fault = "", str(error).removeprefix("fluid: ")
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


def _settle_fins(rows: Rows) -> None:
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
    while faults := microfin_faults(fins_of(rows)):
        rows.skip(*faults[0])
    if is_finned().any():
        rows.notes.append(
            "A microfin row's diameter is read as that at the fins' roots. Convert an h or a flux that is on the "
            "fins' tips or on their whole surface."
        )
