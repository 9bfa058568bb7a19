"""Judge solved designs, and check each decision under other plain-tube models.

Those models differ by more than a tape often gains. They can only cast doubt, so only decided designs are solved.
"""

import numpy as np

from evapsim.arrays import Array
from evapsim.case.keys import with_columns
from evapsim.correlations.registry import find
from evapsim.correlations.two_phase import in_range
from evapsim.gains import gain_between
from evapsim.judging.judge import Judged, judge
from evapsim.judging.ranking import Outcome
from evapsim.judging.validity import COVERAGE_NEEDED
from evapsim.solver.solve import ROUGH
from evapsim.solver.solved import SolvedDesigns
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.candidates import Restating, tubes_of

_HOW_MANY = 2
_FOR_A_CHECK = ROUGH._replace(closeness=5e-4, limits=ROUGH.limits._replace(iterations=15, patience=1))
# Of those in range, the first are taken. Kim and Mudawar's is only for small tubes, and Liu and Winterton's has a step.
_MODELS = ("kim_mudawar", "wojtan_wetted", "shah", "gungor_winterton1987", "kandlikar", "liu_winterton")
# A model that tells nothing new beside the case's own.
_AKIN = {"wojtan": "wojtan_wetted", "gungor_winterton": "gungor_winterton1987"}


def decide(solved: SolvedDesigns, is_run: bool = False) -> Judged:
    """`is_run` adds the checks that are made of a single design only."""
    judged = judge(solved, is_run)
    if not solved.comparison.gives_outcome or not _rests_on_the_plain_model(solved):
        return judged
    outcome = judged.variables["outcome"]
    if not (decided := np.flatnonzero(np.isin(outcome, (Outcome.PAYS, Outcome.DOES_NOT_PAY)))).size:
        return judged
    names, gains = np.full((len(outcome), _HOW_MANY), "", object), np.full((len(outcome), _HOW_MANY), np.nan)
    with np.errstate(all="ignore"):
        names[decided] = suitable_models(solved.take(decided))
        for name in _MODELS:
            if (designs := np.flatnonzero((names == name).any(axis=1))).size:
                gains[names == name] = _gain_under(name, solved.take(designs))
    checked = {"other_models": names, "other_models_gain": gains, "unchecked_outcome": outcome}
    return judge(solved.adding(checked), is_run)


def _rests_on_the_plain_model(solved: SolvedDesigns) -> bool:
    """Whether swirl multiplies an uncalibrated plain tube that sets the duty."""
    calibration, physics = solved.case.models.calibration, solved.problem.physics
    own = physics.plain.heat_transfer.name
    is_calibrated = calibration is not None and (own in calibration.heat_transfer or own in calibration.constants)
    is_swirl = physics.tape is not None and physics.tape.heat_transfer.multiplies_plain
    return is_swirl and not is_calibrated and not solved.case.heating.gives_flux


def suitable_models(solved: SolvedDesigns) -> Array:
    """As (design, model): those that cover the most of the plain tube's boiling."""
    plain = solved.tubes["plain"]
    own, flow = plain.insert.heat_transfer.name, plain.boiling.without_tape
    names = np.array([name for name in _MODELS if name not in (own, _AKIN.get(own))])
    inside = [np.broadcast_to(in_range(find("plain_heat_transfer", name), flow), flow.quality.shape) for name in names]
    coverage = np.reshape(inside, (len(names), -1, solved.problem.size)).mean(axis=1)
    return names[np.argsort(np.maximum(COVERAGE_NEEDED - coverage, 0), axis=0, kind="stable")[:_HOW_MANY].T]


def _gain_under(model: str, solved: SolvedDesigns) -> Array:
    """The tape's, with both tubes under this model in the same machine. NaN where either has no solution."""
    problem, comparison = solved.problem, solved.comparison
    batch = DesignBatch.of(with_columns(problem.case, {"models.plain_heat_transfer": model}), problem.columns)
    tape, plain = tubes_of(batch.physics)[:2]
    as_stated = {each: solved.tubes[each.insert.name].totals for each in (tape, plain)}
    table = dict.fromkeys((tape, plain), np.arange(problem.size))
    found = Restating(batch, as_stated, comparison.restated, solved.target).solve(table, _FOR_A_CHECK)
    return gain_between(comparison.measure, found[tape], found[plain])
