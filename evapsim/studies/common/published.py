"""What the published tape models say of a run, and how far their own plain tubes are from the default one."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Record
from evapsim.case.keys import with_columns
from evapsim.catalogue import PUBLISHED
from evapsim.checks import Severity
from evapsim.comparison import Comparison
from evapsim.correlations.flow import Flow
from evapsim.correlations.registry import Model, find, models
from evapsim.correlations.two_phase import DEFAULTS, in_range, missing_parameters, parent_of, predict
from evapsim.everyday_units import listed
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.judging.ranking import Outcome, is_worthwhile, lead_as_stated, threshold
from evapsim.judging.statements import Statement
from evapsim.judging.validity import COVERAGE_NEEDED
from evapsim.solver.coverage import uses
from evapsim.solver.solved import SolvedDesigns
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_under_each, stacked

_NOTABLE = 0.1


def published_answers(design: SolvedDesigns) -> Record:
    """Of each published model that is in range, against its own plain tube; "published" is the first axis.

    A model is paired with the first of the other kind that is in range, or else with the run's own.
    """
    if (flow := _taped_flow(design)) is None:
        return {}
    own = tuple(model.name for model in design.tubes["tape"].insert.roles.values())
    boiling, friction = (_covering(key, flow) for key in MODEL_KINDS)
    pairs = [(name, (friction or own[1:])[0]) for name in boiling] + [((boiling or own)[0], name) for name in friction]
    batches = {pair: _with_pair(design, pair) for pair in pairs if pair != own}
    each_physics = {pair: batch.physics for pair, batch in batches.items() if not batch.screen()[1]}
    if not each_physics:
        return {}
    comparison = Comparison.of(design.case, band=False, outcome=False)
    found = stacked(solve_under_each(DesignBatch.of(design.case), comparison, list(each_physics.values()), True))
    answers = {name: found[name] for name in PUBLISHED if name in design.variables}
    answers |= {f"{key}_model": names for key, names in zip(MODEL_KINDS, np.array(list(each_physics)).T, strict=True)}
    ran = ~found["status"].any(axis=1)
    return {f"published_{name}": values[ran] for name, values in answers.items()} if ran.any() else {}


def _with_pair(design: SolvedDesigns, pair: tuple[str, ...]) -> DesignBatch:
    chosen = dict(zip(MODEL_KINDS, pair, strict=True))
    names = {f"models.{key}": name for key, name in chosen.items()}
    parents = {f"models.plain_{key}": None for key, name in chosen.items() if name != "swirl"}
    return DesignBatch.of(with_columns(design.case, names | parents))


def published_remarks(design: SolvedDesigns, variables: Record) -> Iterator[Statement]:
    if (flow := _taped_flow(design)) is None:
        return
    if "published_heat_transfer_model" in variables:
        yield from _disagreement(design, variables)
    for key, own in zip(MODEL_KINDS, design.tubes["tape"].insert.roles.values(), strict=True):
        tape_kind, plain_kind = MODEL_KINDS[key]
        default = find(plain_kind, DEFAULTS[plain_kind])
        for name in dict.fromkeys([own.name, *variables.get(f"published_{key}_model", ())]):
            if (model := find(tape_kind, name)).multiplies_plain:
                continue
            parent = parent_of(model, flow.parameters)
            if abs(excess := _mean(parent, flow) / _mean(default, flow) - 1) > _NOTABLE:
                text = (
                    f"{model.title} builds on {parent.title}, which here lies {100 * abs(excess):.0f} % "
                    f"{'above' if excess > 0 else 'below'} the default plain tube."
                )
                yield Statement("parent_differs", Severity.REMARK, text, subject=f"{tape_kind}.{name}")


def _disagreement(design: SolvedDesigns, variables: Record) -> Iterator[Statement]:
    """They contradict a decision by its sign, and an open question by lying outside the band."""
    measure, (low, _, high) = design.comparison.measure, lead_as_stated(design, "tape")
    leads = measure.lead(variables[f"published_{measure.name}"])
    by_outcome = {
        Outcome.PAYS: {"give the tape a loss": leads <= 0},
        Outcome.DOES_NOT_PAY: {"give the tape a worthwhile gain": is_worthwhile(leads, threshold(design))},
        Outcome.UNDECIDED: {"put the tape below its band": leads < low, "put the tape above its band": leads > high},
    }
    outcome = Outcome(int(variables["outcome"]))
    if outcome == Outcome.UNDECIDED and f"{measure.name}_band" not in variables:
        return
    answers = by_outcome.get(outcome, {})
    if parts := [f"{where.sum()} of {len(where)} {what}" for what, where in answers.items() if where.any()]:
        yield Statement("published_models_disagree", Severity.REMARK, f"Published models disagree: {listed(parts)}.")


def _mean(model: Model, flow: Flow) -> float:
    return float(np.mean(predict(model, flow.without_tape)[0]))


def _taped_flow(design: SolvedDesigns) -> Flow | None:
    """The two-phase states beside the tape."""
    if "tape" not in design.tubes or design.tubes["tape"]["status"].any():
        return None
    found = (use.flow for use in uses(design.problem.physics, design.tubes["tape"].site()) if use.role == "friction")
    return next((flow for flow in found if isinstance(flow, Flow)), None)


def _covering(key: str, flow: Flow) -> list[str]:
    published = [each for each in models(MODEL_KINDS[key][0]) if not each.multiplies_plain]
    runnable = [each for each in published if not missing_parameters(each, flow.parameters)]
    return [each.name for each in runnable if np.mean(in_range(each, flow)) >= COVERAGE_NEEDED]
