"""Set tubes on an equal footing: at one outlet pressure, or with one compressor.

From one inlet pressure, a tube with more friction boils colder, and that would count as duty. At one suction, a better
tube gives more vapour than the machine's compressor would take. So a run solves its rivals once more.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from evapsim.arrays import Array, Record
from evapsim.case.keys import with_columns
from evapsim.case.outlet import CONDITIONS, Outlet
from evapsim.case.schema import Case
from evapsim.catalogue import ON_EQUAL_FOOTING
from evapsim.solver.problem import LENGTH
from evapsim.solver.rating import Wanted
from evapsim.studies.common.batch import Family
from evapsim.studies.common.factors import gains


def _pressure_key(case: Case) -> str:
    return case.conditions().get("pressure", [""])[0]


def fixes_inlet_pressure(family: Family) -> bool:
    """Under heating by a temperature, where that is unfair."""
    return _pressure_key(family.case).startswith("inlet.") and not family.case.heating.gives_flux


def footing_to_find(family: Family, target: Wanted | None) -> str:
    """One of `ON_EQUAL_FOOTING`; empty where the case's own conditions are the fair ones."""
    case = family.case
    if fixes_inlet_pressure(family):
        return "outlet"
    is_rated = set(case.conditions()) == {"pressure", "outlet state"} and not case.heating.gives_flux
    return "compressor" if case.compressor and is_rated and not target else ""


def _footings_as_stated(family: Family) -> list[str]:
    case, stated = family.case, []
    if _pressure_key(case).startswith("outlet."):
        stated.append("outlet")
    if "compressor" in case.conditions() and "duty" not in case.conditions() and not fixes_inlet_pressure(family):
        stated.append("compressor")
    return stated


def all_gains(family: Family, own: Record, plain: Record, on_footing: Record | None, target: Wanted | None) -> Record:
    """From a tube's totals as the case states it, and those on the `footing_to_find` if they were solved."""
    compressor = family.case.compressor
    heats = compressor is not None and compressor.service == "heating"
    found = gains(own, plain, heats)
    by_footing = {} if target else dict.fromkeys(_footings_as_stated(family), found)
    if on_footing:
        by_footing[footing_to_find(family, target)] = gains(on_footing, plain, heats)
    return found | {
        f"{name}_at_equal_{footing}": values[name]
        for footing, values in by_footing.items()
        for name in ON_EQUAL_FOOTING[footing].gains
        if name in values
    }


def on_footing_of(plain: Record, family: Family, own: Record, target: Wanted | None) -> Family:
    """The designs on the `footing_to_find`. `plain` and `own` are totals as the case states them."""
    if footing_to_find(family, target) == "compressor":
        return with_compressor_of(plain, replace(family, start=own))
    # A tube keeps its inlet enthalpy, and its inlet pressure is raised until it ends as the plain one does.
    columns = {"outlet.pressure": plain["outlet_pressure"], "inlet.enthalpy": own["inlet_enthalpy"]}
    moved = restated(replace(family, start=own), [*CONDITIONS["pressure"], "inlet.enthalpy_reference"], columns)
    return moved.with_columns({LENGTH: own["length"]}) if target else moved


def with_compressor_of(plain: Record, family: Family) -> Family:
    """In place of the suction, the compressor that just takes the plain tube's vapour there."""
    assert family.case.compressor
    displacement = plain["suction_volume_flow"] / family.case.compressor.volumetric_efficiency
    return restated(family, CONDITIONS["pressure"], {"compressor.displacement": displacement})


def restated(family: Family, dropped: Iterable[str], columns: Mapping[str, Array]) -> Family:
    """The same designs without some keys, and with others."""
    changes = dict.fromkeys(dropped)
    kept = {key: column for key, column in family.columns.items() if key not in changes}
    # The case itself must name the new conditions too, since its keys choose the goals.
    named = {key: float(column[0]) for key, column in columns.items()}
    case = with_columns(family.case, {"outlet": family.case.outlet or Outlet()} | changes | named)
    return replace(family, case=case, columns={**kept, **columns})
