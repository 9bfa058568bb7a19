"""One design under every tape model: how far does the answer depend on the choice?"""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from evapsim.arrays import Record
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import models
from evapsim.correlations.two_phase import DEFAULTS, missing_parameters
from evapsim.errors import InfeasibleError, InputError
from evapsim.inserts.tape import KINDS
from evapsim.solver.inlet import inlet_warnings, stated_inlet
from evapsim.solver.selection import Selection
from evapsim.solver.status import blank_value
from evapsim.studies.against_plain import (
    STARVED,
    UNEQUAL_OUTLETS,
    Evaluated,
    evaluate,
    evaluate_each,
    fixes_inlet_pressure,
)
from evapsim.studies.batch import Family, load_case
from evapsim.studies.caveats import CREDIBLE, is_absurd
from evapsim.studies.executors import Job, available_cores, run_jobs
from evapsim.studies.factors import DEFAULT_CRITERION, FACTOR_LABELS, favours_tape
from evapsim.studies.idle_keys import idle_warnings
from evapsim.studies.input_doubts import input_absurdities, input_warnings
from evapsim.studies.model_jumps import plain_tube_step
from evapsim.studies.provenance import case_notes, describe_models, models_in_use, stamp, with_models_named
from evapsim.studies.published import COVERAGE_NEEDED
from evapsim.studies.shortfall import failure_message
from evapsim.studies.simulate import dataset
from evapsim.studies.variables import FACTORS, ROWS, key_variable
from evapsim.studies.verdict import leading_measure

if TYPE_CHECKING:
    import xarray as xr

Names = tuple[str, str]


def compare(
    case: CaseSource,
    *,
    criterion: str = DEFAULT_CRITERION,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "xr.Dataset":
    """Run each heat-transfer and each friction model beside the case's other one, and every pair that is in range.

    The dimension is `pair`. The attribute `outcome` is "pays", "does_not_pay", "models_disagree" or "not_covered",
    by `criterion`: "pf3_cube_root", "pf3" or "ns". Where [outlet] makes the tubes comparable by capacity, suction
    temperature or COP, that takes the place of the default. `progress` is called with the pairs done and the total,
    which grows once the models in range are known.
    """
    favours_tape(criterion, np.ones(()))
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
    runs = _with_runs({}, case, with_own_friction + with_own_boiling, workers, progress)
    covering = itertools.product(
        [pair[0] for pair in with_own_friction if _covers(runs[pair], "heat_transfer_coverage")],
        [pair[1] for pair in with_own_boiling if _covers(runs[pair], "friction_coverage")],
    )
    runs = _with_runs(runs, case, covering, workers, progress)
    failures = {pair: reason for pair, run in runs.items() if (reason := _failure(run))}
    if len(failures) == len(runs):
        raise InfeasibleError(
            f"The design fails under every model. {failures[own.heat_transfer.name, own.friction.name]}"
        )

    variables = _stack(list(runs.values()))
    variables["covered"] = np.array(
        [
            pair not in failures and _covers(run, "heat_transfer_coverage") and _covers(run, "friction_coverage")
            for pair, run in runs.items()
        ]
    )
    spread = {name: variables[f"overall_{name}"][variables["covered"]] for name in FACTORS}
    outcome, verdict = _verdict(case, criterion, variables)
    variants = [_with_models(case, pair) for pair in runs]
    attrs = stamp(
        "comparison",
        verdict=verdict,
        inlet_state=stated_inlet(case, family.selection.fluid),
        case=with_models_named(case, [family.selection]),
        models=describe_models(role for each in variants for role in models_in_use(each, Selection.of(each))),
        warnings=[
            *inlet_warnings(case, family.selection.fluid),
            *input_absurdities(family),
            *input_warnings(family),
            *idle_warnings(map(Family.of, variants)),
            *(f"{' with '.join(pair)}: {reason}" for pair, reason in failures.items()),
            *_other_warnings(list(runs), variables),
            *[UNEQUAL_OUTLETS] * fixes_inlet_pressure(family),
            *(plain_tube_step(family.selection, family.designs()) if "flow" in case.conditions() else ()),
        ],
        notes=[
            f"A model counts as in range when it covers {100 * COVERAGE_NEEDED:g} % of the taped two-phase length.",
            *case_notes(case, family.selection),
        ],
        spread={name: [values.min(), values.max()] for name, values in spread.items() if values.size},
        property_sources=family.selection.fluid.sources,
    )
    names = np.array(list(runs))
    coords = {
        "heat_transfer_model": key_variable("models.heat_transfer", ("pair",), names[:, 0]),
        "pressure_drop_model": key_variable("models.pressure_drop", ("pair",), names[:, 1]),
    }
    return dataset(variables, ("pair",), family.tubes, attrs | {"criterion": criterion, "outcome": outcome}, coords)


def _with_models(case: Case, pair: Names) -> Case:
    changes: dict[str, str | None] = {f"models.{key}": name for key, name in zip(KINDS, pair, strict=True)}
    for (key, (_, kind)), name in zip(KINDS.items(), pair, strict=True):
        # A result's case names its release's default under swirl, which would part other models from their parents.
        is_default = getattr(case.models, f"plain_{key}") in (DEFAULTS[kind], "wojtan")
        if getattr(case.models, key) == "swirl" and name != "swirl" and is_default:
            changes[f"models.plain_{key}"] = None
    return read_case(case, changes)


def _with_runs(
    earlier: dict[Names, Evaluated],
    case: Case,
    pairs: Iterable[Names],
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> dict[Names, Evaluated]:
    """Each worker solves its share of the new pairs together."""
    new = {pair: Family.of(_with_models(case, pair)) for pair in pairs if pair not in earlier}
    done = {pair: evaluate(family) for pair, family in new.items() if family.screen()[1]}
    runnable, workers = [pair for pair in new if pair not in done], workers or available_cores()
    shares = [tuple(runnable[start::workers]) for start in range(min(workers, len(runnable)))]
    jobs = [(share, _Pairs(case, {}, names=share)) for share in shares]
    for share, found in run_jobs(jobs, workers):
        for place, pair in enumerate(share):
            done[pair] = Evaluated({name: values[[place]] for name, values in found.variables.items()}, {})
            if progress:
                progress(len(earlier) + len(done), len(earlier) + len(new))
    return earlier | {pair: done[pair] for pair in new}


@dataclass(frozen=True)
class _Pairs(Job):
    names: tuple[Names, ...] = ()

    def evaluate(self, family: Family) -> Evaluated:
        return evaluate_each(family, [Selection.of(_with_models(self.case, pair)) for pair in self.names])


def _covers(run: Evaluated, coverage: str) -> bool:
    return coverage in run.variables and bool(run.variables[coverage][0, 0] >= COVERAGE_NEEDED)


def _failure(run: Evaluated) -> str:
    for reason in run.reasons.values():
        return reason
    ends = zip(
        ("tape", "plain", "microfin"), run.variables["status"][0], run.variables["failure_position"][0], strict=False
    )
    return next((failure_message(*end) for end in ends if end[1]), "")


def _stack(runs: list[Evaluated]) -> Record:
    fullest = max((run.variables for run in runs), key=len)
    return {
        name: np.concatenate(
            [run.variables.get(name, np.full_like(like, blank_value(name, like.dtype))) for run in runs]
        )
        for name, like in fullest.items()
        if name not in ROWS
    }


def _verdict(case: Case, criterion: str, variables: Record) -> tuple[str, str]:
    """A case with [outlet] is judged by what the tape does for its owner, unless another criterion is asked for."""
    covered = variables["covered"]
    if not covered.any():
        return (
            "not_covered",
            "No model covers this: no pair of tape models is in range, so every figure is an extrapolation.",
        )
    values = variables[f"overall_{criterion}"][covered]
    favoured, label = favours_tape(criterion, values), FACTOR_LABELS[criterion]
    evidence = (
        f"{label} runs from {values.min():.2f} to {values.max():.2f} over the {values.size} pairs of models in range."
    )
    if values.size == 1:
        evidence = f"{label} is {values[0]:.2f} under the only pair of models in range."
    name, neutral, worth = leading_measure(case, variables)
    if neutral == 0 and criterion == DEFAULT_CRITERION:
        gains, (scale, unit) = variables[name][covered], (1, "K") if "temperature" in name else (100, "%")
        span = f"{scale * gains.min():+.1f} to {scale * gains.max():+.1f} {unit}"
        favoured, evidence = gains > 0, f"{worth} changes by {span}, and {evidence}"
    elif neutral and "duty_gain" in variables and "duty" not in case.conditions():
        gains = 100 * variables["duty_gain"][covered]
        evidence += f" From the same inlet pressure it changes the duty by {gains.min():+.1f} to {gains.max():+.1f} %."
    if favoured.all():
        return "pays", f"The tape pays: {evidence}"
    if favoured.any():
        return "models_disagree", f"The models disagree: {evidence}"
    return "does_not_pay", f"The tape does not pay: {evidence}"


def _other_warnings(pairs: list[Names], variables: Record) -> list[str]:
    warnings = []
    for side, factor in enumerate(CREDIBLE):
        absurd = is_absurd(factor, variables[f"overall_{factor}"]) & ~variables["covered"]
        for name in dict.fromkeys(pair[side] for pair, is_so in zip(pairs, absurd, strict=True) if is_so):
            warnings.append(f"The {factor.upper()} of {name} is an absurd extrapolation, not a prediction.")
    counted = variables["covered"]
    if np.ptp(variables["overall_pf1"][np.isfinite(variables["overall_pf1"])]) == 0:
        warnings.append("The tape lies in single-phase flow alone, so these models play no part. Use `evapsim run`.")
    if (variables["in_range_fraction"][counted, 1] < COVERAGE_NEEDED).any():
        warnings.append("The plain tube that the verdict compares with is outside its own models' ranges.")
    if "plain_tube_starved" in variables and variables["plain_tube_starved"][counted].any():
        warnings.append(f"Under some of the models this is no fair test: {STARVED}.")
    if "gas_in_range" in variables and not variables["gas_in_range"][counted].all():
        warnings.append("The gas side is outside its models' ranges; `evapsim run` shows where.")
    return warnings
