"""The capacity of a compressor and of each tube against the suction temperature. They balance where they cross."""

from typing import Any

import numpy as np

from evapsim.arrays import Array, Record, number
from evapsim.case.outlet import CONDITIONS
from evapsim.gains import SAME_COMPRESSOR
from evapsim.solver.compression import Vapour
from evapsim.solver.compressor import capacity
from evapsim.solver.designs import TubeKinds
from evapsim.solver.rating import superheat_of, wanted_state
from evapsim.solver.solve import ROUGH
from evapsim.solver.solved import SolvedDesigns
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.candidates import with_compressor_of

_POINTS = 7
# How far the curves run beyond the balance points, as a share of the way to the suction at which no heat flows.
_REACH = 0.3
_FOR_A_CURVE = ROUGH._replace(tolerance=4e-3, closeness=4e-3, limits=ROUGH.limits._replace(probe=2e-2, iterations=4))


def balance_curves(design: SolvedDesigns, batch: DesignBatch) -> dict[str, Any]:
    """As plain data in SI, with None where a tube has no solution. Empty unless the tubes share a compressor."""
    fixed, state = batch.case.conditions(), wanted_state(batch.case)
    is_found = design.comparison.restated == SAME_COMPRESSOR
    if not (is_found or ("compressor" in fixed and state)) or design.target:
        return {}
    points = {name: _balance_point(design, name) for name in design.tubes}
    points = {name: point for name, point in points.items() if np.isfinite(point).all()}
    if "plain" not in points:
        return {}
    lowest, highest = (extreme(suction for suction, _ in points.values()) for extreme in (min, max))
    reach = _REACH * (design.as_stated[0].warmest_suction(superheat_of(state), points["plain"][1]).item() - highest)
    suctions = np.linspace(lowest - reach, highest + reach, _POINTS)
    pressures = design.fluid.saturation_pressure(suctions, 1.0)

    machine = with_compressor_of(design.tubes["plain"].totals, batch) if is_found else batch
    at_suction = batch.take(np.zeros(_POINTS, np.intp)).restated(CONDITIONS["pressure"], {"outlet.pressure": pressures})
    vapour = Vapour.superheated(design.fluid, pressures, superheat_of(state))
    duties = _duties(at_suction.restated(fixed.get("compressor", ()), {}))
    return {
        "suction_temperature": suctions.tolist(),
        "compressor": _listed(capacity(machine.case, design.fluid, at_suction.designs(), vapour)),
        "tubes": {name: _listed(duties[name]) for name in design.tubes},
        "balance_points": points,
    }


def _balance_point(design: SolvedDesigns, name: str) -> tuple[float, float]:
    """Its suction temperature and its duty."""
    tube = design.tubes[name]
    return tube.compared("outlet_saturation_temperature").item(), tube.compared("duty").item()


def _duties(batch: DesignBatch) -> Record:
    """By tube."""
    inserts, size = batch.physics.inserts, batch.size
    kinds = TubeKinds.of([(insert, batch.physics.plain) for insert in inserts.values()], size)
    members = batch.take(np.tile(np.arange(size), len(inserts))).with_kinds(kinds)
    with np.errstate(all="ignore"):
        duty = members.solve(effort=_FOR_A_CURVE).totals["duty"]
    return dict(zip(inserts, duty.reshape(len(inserts), size), strict=True))


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in number(values).tolist()]
