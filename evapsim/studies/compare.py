"""One design under every tape model: how far does the answer depend on the choice?"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.catalogue import FACTORS, GAINS, key_variable, rows
from evapsim.checks import Severity
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import models
from evapsim.correlations.two_phase import DEFAULTS, missing_parameters
from evapsim.errors import InfeasibleError, InputError, suggest
from evapsim.everyday_units import shown_in
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.judging.evidence import Evidence
from evapsim.judging.idle_keys import idle_statements
from evapsim.judging.judge import Judged, checks_made, judge, standing_of
from evapsim.judging.many import UNEQUAL_OUTLETS
from evapsim.judging.ranking import CRITERIA, Outcome, deciding_gain
from evapsim.judging.statements import Statement, gravest_first, pooled
from evapsim.judging.validity import COVERAGE_NEEDED
from evapsim.judging.verdict import gravest_doubt, hangs_on, worth_of
from evapsim.solver.inlet import stated_inlet
from evapsim.solver.selection import Selection
from evapsim.solver.status import blank_value
from evapsim.studies.common.against_plain import evaluate, evaluate_each
from evapsim.studies.common.batch import Family, load_case
from evapsim.studies.common.footing import fixes_inlet_pressure
from evapsim.studies.common.provenance import (
    case_notes,
    dataset,
    describe_models,
    in_both_units,
    models_in_use,
    said,
    stamp,
    with_models_named,
)
from evapsim.studies.execution.executors import Job, available_cores, run_jobs

if TYPE_CHECKING:
    import xarray as xr

Names = tuple[str, str]


def compare(
    case: CaseSource,
    *,
    criterion: str = CRITERIA[0],
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "xr.Dataset":
    """Run each heat-transfer and each friction model beside the case's other one, and every pair that is in range.

    The dimension is `pair`. The attribute `outcome` is "pays", "does_not_pay", "models_disagree" or "not_covered",
    by `criterion`: "pf3_cube_root", "pf3" or "ns". Where [outlet] makes the tubes comparable by capacity, suction
    temperature or COP, that takes the place of the default. `progress` is called with the pairs done and the total,
    which grows once the models in range are known.
    """
    criterion = criterion.lower()
    if criterion not in CRITERIA:
        raise InputError(f"criterion: unknown criterion {criterion!r}. {suggest(criterion, CRITERIA)}")
    asked = "" if criterion == CRITERIA[0] else f"overall_{criterion}"
    case = load_case(case)
    family = Family.of(case)
    own = family.selection.tape
    if own is None:
        raise InputError("tape: there is no tape to judge. Add a [tape] table, or sweep models.plain_heat_transfer.")
    parameters = Parameters(case.models)
    boiling, friction = (
        [model.name for model in models(kind) if not missing_parameters(model, parameters)]
        for kind in ("tape_heat_transfer", "tape_friction")
    )
    with_own_friction = [(name, own.friction.name) for name in boiling]
    with_own_boiling = [(own.heat_transfer.name, name) for name in friction]
    runs = _with_runs({}, case, with_own_friction + with_own_boiling, asked, workers, progress)
    covering = itertools.product(
        [pair[0] for pair in with_own_friction if _covers(runs[pair], "heat_transfer_coverage")],
        [pair[1] for pair in with_own_boiling if _covers(runs[pair], "friction_coverage")],
    )
    runs = _with_runs(runs, case, covering, asked, workers, progress)
    variables = _stack(list(runs.values()))
    ran = (variables["status"] == 0).all(axis=1)
    if not ran.any():
        cause = runs[own.heat_transfer.name, own.friction.name].statements[0].in_units_in_use().text
        raise InfeasibleError(f"The design fails under every model. {cause}")
    covers = [_covers(run, "heat_transfer_coverage") and _covers(run, "friction_coverage") for run in runs.values()]
    judgement = {name: variables.pop(name) for name in ("findings", "outcome", "winner")}
    variables |= {"covered": ran & covers, "findings": judgement["findings"]}

    variants = [_with_models(case, pair) for pair in runs]
    statements = gravest_first([*_of_pairs(runs, variables), *_of_the_study(variants, variables)])
    gain = asked or deciding_gain(case.conditions(), "tape", variables)
    outcome, _ = _verdict(gain, variables, judgement["outcome"], statements)
    spread = {name: variables[f"overall_{name}"][variables["covered"]] for name in FACTORS}
    note = f"A model counts as in range when it covers {100 * COVERAGE_NEEDED:g} % of the taped two-phase length."

    def wording() -> dict[str, Any]:
        return {
            "verdict": _verdict(gain, variables, judgement["outcome"], statements)[1],
            "inlet_state": stated_inlet(case, family.selection.fluid),
            **said(statements, [note, *case_notes(case, family.selection)]),
        }

    attrs = stamp(
        "comparison",
        standing=standing_of(variables["findings"]),
        case=with_models_named(case, [family.selection]),
        models=describe_models(role for each in variants for role in models_in_use(each, Selection.of(each))),
        spread={name: [values.min(), values.max()] for name, values in spread.items() if values.size},
        property_sources=family.selection.fluid.sources,
        **in_both_units(wording),
    )
    names = np.array(list(runs))
    coords = {
        "heat_transfer_model": key_variable("models.heat_transfer", ("pair",), names[:, 0]),
        "pressure_drop_model": key_variable("models.pressure_drop", ("pair",), names[:, 1]),
    }
    attrs |= {"criterion": criterion, "outcome": outcome}
    return dataset(variables, family, attrs, coords, checks_made(band=False, is_run=False), ("pair",))


def _with_models(case: Case, pair: Names) -> Case:
    changes: dict[str, str | None] = {f"models.{key}": name for key, name in zip(MODEL_KINDS, pair, strict=True)}
    for (key, (_, kind)), name in zip(MODEL_KINDS.items(), pair, strict=True):
        # A result's case names its release's default under swirl, which would part other models from their parents.
        is_default = getattr(case.models, f"plain_{key}") in (DEFAULTS[kind], "wojtan")
        if getattr(case.models, key) == "swirl" and name != "swirl" and is_default:
            changes[f"models.plain_{key}"] = None
    return read_case(case, changes)


def _with_runs(
    earlier: dict[Names, Judged],
    case: Case,
    pairs: Iterable[Names],
    gain: str,
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> dict[Names, Judged]:
    """Each worker solves its share of the new pairs together."""
    new = {pair: Family.of(_with_models(case, pair)) for pair in pairs if pair not in earlier}
    done = {pair: judge(evaluate(family).evidence(family)) for pair, family in new.items() if family.screen()[1]}
    runnable, workers = [pair for pair in new if pair not in done], workers or available_cores()
    shares = [tuple(runnable[start::workers]) for start in range(min(workers, len(runnable)))]
    for share, found in run_jobs([(share, _Pairs(case, {}, names=share, gain=gain)) for share in shares], workers):
        for pair, judged in zip(share, found, strict=True):
            done[pair] = judged
            if progress:
                progress(len(earlier) + len(done), len(earlier) + len(new))
    return earlier | {pair: done[pair] for pair in new}


@dataclass(frozen=True)
class _Pairs(Job):
    names: tuple[Names, ...] = ()
    gain: str = ""
    """By which to rank the tubes, in place of the usual one."""

    def work(self, family: Family) -> list[Judged]:
        each = [Family.of(_with_models(self.case, pair)) for pair in self.names]
        found = evaluate_each(family, [own.selection for own in each]).variables
        return [
            judge(Evidence(own, {name: values[[place]] for name, values in found.items()}, {}), gain=self.gain)
            for place, own in enumerate(each)
        ]


def _covers(run: Judged, coverage: str) -> bool:
    return coverage in run.variables and bool(run.variables[coverage][0, 0] >= COVERAGE_NEEDED)


def _stack(runs: list[Judged]) -> Record:
    fullest = max((run.variables for run in runs), key=len)
    return {
        name: np.concatenate(
            [run.variables.get(name, np.full_like(like, blank_value(name, like.dtype))) for run in runs]
        )
        for name, like in fullest.items()
        if name not in rows()
    }


def _of_pairs(runs: dict[Names, Judged], variables: Record) -> Iterator[Statement]:
    """Every failure and absurdity; other findings only of the pairs that count, or of the first if none does."""
    counted = variables["covered"] if variables["covered"].any() else np.arange(len(runs)) == 0
    others = []
    for (pair, run), counts in zip(runs.items(), counted, strict=True):
        for each in run.statements:
            if each.severity == Severity.INFEASIBLE:
                yield each.after(f'With "{pair[0]}" and "{pair[1]}": ')
            elif counts or each.severity == Severity.NOT_CREDIBLE:
                others.append(each._replace(doubt=each.doubt if counts else ""))
    yield from pooled(others)


def _of_the_study(variants: list[Case], variables: Record) -> Iterator[Statement]:
    families = [Family.of(each) for each in variants]
    yield from idle_statements(families)
    if fixes_inlet_pressure(families[0]):
        yield UNEQUAL_OUTLETS
    if np.ptp(variables["overall_pf1"][np.isfinite(variables["overall_pf1"])]) == 0:
        text = "The tape lies in single-phase flow alone, so these models play no part. Use `evapsim run`."
        yield Statement("no_two_phase_flow", Severity.SERIOUS, text)


def _verdict(gain: str, variables: Record, outcomes: Array, statements: list[Statement]) -> tuple[str, str]:
    """By the pairs in range whose own ranking could decide."""
    covered = variables["covered"]
    if not covered.any():
        return (
            "not_covered",
            "No model covers this: no pair of tape models is in range, so every figure is an extrapolation.",
        )
    decided = covered & (outcomes != Outcome.UNDECIDED)
    values = variables[gain][decided if decided.any() else covered]
    how = shown_in(GAINS[gain].unit)._replace(decimals=GAINS[gain].decimals, is_signed=not GAINS[gain].neutral)
    among = f"over the {values.size} pairs" if values.size > 1 else "under the only pair"
    verb = "is" if GAINS[gain].neutral else "changes by"
    evidence = f"{worth_of(gain)} {verb} {how.span(values.min(), values.max())} {among} of tape models in range."
    if not decided.any():
        doubt = gravest_doubt(statements)
        return "not_covered", f"Undecided: {evidence} {hangs_on(doubt) if doubt else 'The warnings say why.'}"
    pays = outcomes[decided] == Outcome.PAYS
    if pays.all():
        return "pays", f"The tape pays: {evidence}"
    if pays.any():
        return "models_disagree", f"The models disagree: {evidence}"
    return "does_not_pay", f"The tape does not pay: {evidence}"
