"""Turn the columns of a table into the passage of a taped, finned or plain tube."""

import numpy as np

from evapsim.arrays import Mask
from evapsim.case.schema import Microfin
from evapsim.correlations.flow import Passage
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.measurements.rows import TUBES, Rows
from evapsim.measurements.tables.quantities import FINS

_USUAL_APEX_DEGREES = 40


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
