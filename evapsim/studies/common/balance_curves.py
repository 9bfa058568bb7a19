"""The capacity of a compressor and of each tube against the suction temperature. They balance where they cross."""

from typing import Any

import numpy as np

from evapsim.arrays import Array, Record, number
from evapsim.case.outlet import CONDITIONS
from evapsim.catalogue import gain_of
from evapsim.judging.evidence import Evidence
from evapsim.solver.compressor import Vapour, capacity
from evapsim.solver.designs import Lineup
from evapsim.solver.rating import guessed, pose, superheat_of, wanted_state
from evapsim.solver.solve import ROUGH, solve
from evapsim.studies.common.batch import Family
from evapsim.studies.common.footing import footing_to_find, restated, with_compressor_of

_POINTS = 7
# How far the curves run beyond the balance points, as a share of the way to the suction at which no heat flows.
_REACH = 0.3
_FOR_A_CURVE = ROUGH._replace(closeness=4e-3, limits=ROUGH.limits._replace(probe=2e-2, iterations=4))


def balance_curves(design: Evidence, family: Family) -> dict[str, Any]:
    """As plain data in SI, with None where a tube has no solution. Empty unless the tubes share a compressor."""
    fixed, state = family.case.conditions(), wanted_state(family.case)
    is_found = footing_to_find(family, design.target) == "compressor"
    if not (is_found or ("compressor" in fixed and state)) or design.target:
        return {}
    points = {name: _balance_point(design, name) for name in design.tubes}
    points = {name: point for name, point in points.items() if np.isfinite(point).all()}
    if "plain" not in points:
        return {}
    lowest, highest = (extreme(suction for suction, _ in points.values()) for extreme in (min, max))
    reach = _REACH * float(design.as_stated[0].temperature - superheat_of(state) - highest)
    suctions = np.linspace(lowest - reach, highest + reach, _POINTS)
    pressures = design.fluid.saturation_pressure(suctions, 1.0)

    machine = with_compressor_of(design.tubes["plain"].totals, family) if is_found else family
    at_suction = restated(
        family.take(np.zeros(_POINTS, np.intp)), CONDITIONS["pressure"], {"outlet.pressure": pressures}
    )
    vapour = Vapour.superheated(design.fluid, pressures, superheat_of(state))
    duties = _duties(restated(at_suction, CONDITIONS["compressor"], {}))
    return {
        "suction_temperature": suctions.tolist(),
        "compressor": _listed(capacity(machine.case, design.fluid, at_suction.designs(), vapour)),
        "tubes": {name: _listed(duties[name]) for name in design.tubes},
        "balance_points": points,
    }


def _balance_point(design: Evidence, name: str) -> tuple[float, float]:
    """Its suction temperature and its duty."""
    plain, variables = design.tubes["plain"], design.variables
    suction, duty = plain["outlet_saturation_temperature"], plain["duty"]
    if name != "plain":
        suction = suction + variables[gain_of(name, "suction_temperature_gain_at_equal_compressor")]
        duty = duty * (1 + variables[gain_of(name, "duty_gain_at_equal_compressor")])
    return suction.item(), duty.item()


def _duties(family: Family) -> Record:
    """By tube."""
    inserts, size = family.selection.inserts, family.size
    lineup = Lineup.of([(insert, family.selection.plain) for insert in inserts.values()], size)
    members = family.take(np.tile(np.arange(size), len(inserts))).lined_up(lineup)
    with np.errstate(all="ignore"):
        duty = solve(guessed(pose(members)), efforts=(_FOR_A_CURVE,)).totals["duty"]
    return dict(zip(inserts, duty.reshape(len(inserts), size), strict=True))


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in number(values).tolist()]
