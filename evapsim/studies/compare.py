"""One design under every tape model: how far does the answer depend on the choice?"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from evapsim.arrays import Record
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.catalogue import key_variable, rows
from evapsim.checks import Severity
from evapsim.comparison import Comparison
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import models
from evapsim.correlations.two_phase import DEFAULTS, missing_parameters
from evapsim.errors import InfeasibleError, InputError, suggest
from evapsim.everyday_units import for_any_reader, for_this_reader
from evapsim.gains import CRITERIA, FACTORS
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.judging.idle_keys import idle_statements
from evapsim.judging.judge import Judged, judge, reliability_of
from evapsim.judging.many import outcome_under_all_models, verdict_under_all_models
from evapsim.judging.statements import Statement, gravest_first, pooled
from evapsim.judging.validity import COVERAGE_NEEDED
from evapsim.solver.inlet import stated_inlet
from evapsim.solver.status import blank_value
from evapsim.studies.common.batch import DesignBatch, load_case
from evapsim.studies.common.comparing import solve_designs, solve_under_each
from evapsim.studies.common.deciding import decide
from evapsim.studies.common.provenance import case_notes, dataset, study_attributes, with_models_named
from evapsim.studies.execution.executors import Job, available_cores, run_jobs

Names = tuple[str, str]


def compare(
    case: CaseSource,
    *,
    criterion: str = CRITERIA[0],
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Run each heat-transfer and each friction model beside the case's other one, and every pair that is in range.

    The dimension is `pair`. The attribute `outcome` is that of a run, unless the pairs in range contradict it
    ("models_disagree") or there are none ("not_covered"). The case's own measure decides, unless `criterion` is "pf3"
    or "ns". `progress` is called with the pairs done and the total,
    which grows once the models in range are known.
    """
    criterion = criterion.lower()
    if criterion not in CRITERIA:
        raise InputError(f"criterion: unknown criterion {criterion!r}. {suggest(criterion, CRITERIA)}")
    case, asked = load_case(case), "" if criterion == CRITERIA[0] else criterion
    comparison = Comparison.of(case, band=False, outcome=False, criterion=asked)
    batch = DesignBatch.of(case)
    own = batch.physics.tape
    if own is None:
        raise InputError("tape: there is no tape to judge. Add a [tape] table, or sweep models.plain_heat_transfer.")
    parameters = Parameters(case.models)
    boiling, friction = (
        [model.name for model in models(kind) if not missing_parameters(model, parameters)]
        for kind in ("tape_heat_transfer", "tape_friction")
    )
    with_own_friction = [(name, own.friction.name) for name in boiling]
    with_own_boiling = [(own.heat_transfer.name, name) for name in friction]
    runs = _with_runs({}, case, with_own_friction + with_own_boiling, comparison, workers, progress)
    covering = itertools.product(
        [pair[0] for pair in with_own_friction if _covers(runs[pair], "heat_transfer_coverage")],
        [pair[1] for pair in with_own_boiling if _covers(runs[pair], "friction_coverage")],
    )
    runs = _with_runs(runs, case, covering, comparison, workers, progress)
    variables = _stack(list(runs.values()))
    ran = (variables["status"] == 0).all(axis=1)
    if not ran.any():
        cause = for_this_reader(runs[own.heat_transfer.name, own.friction.name].statements[0].text)
        raise InfeasibleError(f"The design fails under every model. {cause}")
    covers = [_covers(run, "heat_transfer_coverage") and _covers(run, "friction_coverage") for run in runs.values()]
    names = [name for name in variables if name not in ("outcome", "winner")]
    names.insert(names.index("findings"), "covered")
    variables = {name: ran & covers if name == "covered" else variables[name] for name in names}

    variants = [DesignBatch.of(_with_models(case, pair)) for pair in runs]
    statements = gravest_first([*_of_pairs(runs, variables), *_of_the_study(variants, variables)])
    design = solve_designs(batch, Comparison.of(case, criterion=asked))
    judged, gains = decide(design), variables[comparison.measure.name][variables["covered"]]
    outcome = outcome_under_all_models(design, judged, gains)
    spread = {name: variables[f"overall_{name}"][variables["covered"]] for name in FACTORS}
    note = f"A model counts as in range when it covers {100 * COVERAGE_NEEDED:g} % of the taped two-phase length."
    with for_any_reader():
        attrs = study_attributes(
            "comparison",
            with_models_named(case, [batch.physics]),
            variants,
            reliability_of(variables["findings"]),
            statements,
            verdict=verdict_under_all_models(design, judged, gains),
            inlet_state=stated_inlet(case, batch.physics.fluid),
            notes=[note, *case_notes(case, batch.physics)],
            spread={name: [values.min(), values.max()] for name, values in spread.items() if values.size},
        )
    pairs = np.array(list(runs))
    coords = {
        "heat_transfer_model": key_variable("models.heat_transfer", ("pair",), pairs[:, 0]),
        "pressure_drop_model": key_variable("models.pressure_drop", ("pair",), pairs[:, 1]),
    }
    attrs |= {"criterion": criterion, "outcome": outcome}
    return dataset(variables, batch, comparison, attrs, coords, dims=("pair",))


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
    comparison: Comparison,
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> dict[Names, Judged]:
    """Each worker solves its share of the new pairs together."""
    new = {pair: DesignBatch.of(_with_models(case, pair)) for pair in pairs if pair not in earlier}
    done = {pair: judge(solve_designs(batch, comparison)) for pair, batch in new.items() if batch.screen()[1]}
    runnable, workers = [pair for pair in new if pair not in done], workers or available_cores()
    shares = [tuple(runnable[start::workers]) for start in range(min(workers, len(runnable)))]
    for share, found in run_jobs(
        [(share, _Pairs(case, {}, comparison=comparison, names=share)) for share in shares], workers
    ):
        for pair, judged in zip(share, found, strict=True):
            done[pair] = judged
            if progress:
                progress(len(earlier) + len(done), len(earlier) + len(new))
    return earlier | {pair: done[pair] for pair in new}


@dataclass(frozen=True)
class _Pairs(Job):
    names: tuple[Names, ...] = ()

    def work(self, batch: DesignBatch) -> list[Judged]:
        assert self.comparison
        each = [DesignBatch.of(_with_models(self.case, pair)) for pair in self.names]
        found = solve_under_each(batch, self.comparison, [own.physics for own in each])
        return [judge(replace(solved, problem=own)) for solved, own in zip(found, each, strict=True)]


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


def _of_the_study(variants: list[DesignBatch], variables: Record) -> Iterator[Statement]:
    yield from idle_statements(variants)
    if np.ptp(variables["overall_pf1"][np.isfinite(variables["overall_pf1"])]) == 0:
        text = "The tape lies in single-phase flow alone, so these models play no part. Use `evapsim run`."
        yield Statement("no_two_phase_flow", Severity.SERIOUS, text)
