"""One design: its profile, its totals and its verdict against the plain tube."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evapsim.arrays import Record
from evapsim.case.reading import CaseSource
from evapsim.case.schema import Case
from evapsim.catalogue import attributes, variable
from evapsim.correlations.flow import LOWEST_HEAT_FLUX
from evapsim.correlations.ranges import QUANTITIES
from evapsim.correlations.two_phase import dryout_model
from evapsim.everyday_units import KELVIN_DIFFERENCE, in_words
from evapsim.judging.evidence import Evidence
from evapsim.judging.idle_keys import idle_statements
from evapsim.judging.judge import checks_made, judge, standing_of
from evapsim.judging.ranking import NO_WINNER, Outcome
from evapsim.judging.statements import Statement, gravest_first
from evapsim.judging.verdict import told_in_verdict, verdict, worth_of
from evapsim.solver.compressor import is_pump_fed, map_superheat
from evapsim.solver.inlet import describe_inlet
from evapsim.solver.rating import Wanted
from evapsim.solver.status import Regime
from evapsim.studies.common.against_plain import evaluate
from evapsim.studies.common.balance_curves import balance_curves
from evapsim.studies.common.batch import Family, load_case
from evapsim.studies.common.other_plain_models import gains_under_other_models, needs_checking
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
from evapsim.studies.common.published import published_answers, published_remarks
from evapsim.studies.common.recircuited import best_plain

if TYPE_CHECKING:
    import xarray as xr

_UNSWEPT = "This is the one design that the case describes; `evapsim sweep` runs its [sweep] table."
_REGIMES = {"liquid": [Regime.LIQUID], "dry": [Regime.DRYOUT, Regime.MIST], "vapour": [Regime.VAPOUR]}


class Run(NamedTuple):
    """One design, solved and judged."""

    evidence: Evidence
    variables: Record
    statements: list[Statement]
    balance_curves: dict[str, Any] | None = None


def simulate(case: CaseSource, *, published: bool = False) -> "xr.Dataset":
    """March the case's tube with its tape and without. `published` adds the answers of the published models in range.

    An infeasible design is not an error: its `status` is not 0, and its profile is kept up to the failure.
    """
    case = load_case(case)
    return result_of(run_of(case, published=published), "run", case, notes=[_UNSWEPT] if case.sweep else [])


def first_look(case: Case) -> "xr.Dataset":
    """A run's totals and profiles, soon, for a case that has no faults.

    It has no band, side questions or published models, and so no verdict, outcome or winner.
    """
    family = Family.of(case)
    evidence = evaluate(family, profiles=True).evidence(family)
    judged = judge(evidence)
    variables = {name: values[0] for name, values in judged.variables.items()}
    result = result_of(Run(evidence, variables, judged.statements), "run", case)
    for judgement in ("verdict", "outcome", "winner"):
        del result.attrs[judgement]
    return result


def run_of(case: Case, target: Wanted | None = None, published: bool = False) -> Run:
    """For a case that has no faults."""
    family = Family.of(case)
    solved = evaluate(family, profiles=True, band=True, on_equal_footing=True, target=target, side_questions=True)
    evidence = solved.evidence(family, target)
    if not target:
        evidence = evidence.adding(best_plain(evidence, family))
    judged = judge(evidence, band=True, is_run=True)
    if needs_checking(evidence, judged.variables["outcome"].item()):
        evidence = evidence.adding(gains_under_other_models(evidence))
        judged = judge(evidence, band=True, is_run=True)
    variables = {name: values[0] for name, values in judged.variables.items()}
    if published:
        variables |= published_answers(evidence)
    statements = [*judged.statements, *idle_statements([family]), *published_remarks(evidence, variables)]
    return Run(evidence, variables, gravest_first(statements), balance_curves(evidence, family))


def result_of(
    run: Run, kind: str, case: Case, asked: Callable[[], str] | None = None, notes: Sequence[str] = (), **more: Any
) -> "xr.Dataset":
    """`case` is the one to record, `asked` answers the study's own question, and `more` are further documents."""
    evidence, variables = run.evidence, dict(run.variables)
    selection, tubes, first = evidence.problem.selection, tuple(evidence.tubes), next(iter(evidence.tubes.values()))
    phases = [name for name, codes in _REGIMES.items() if np.isin(variables["regime"], codes).any()]
    if run.balance_curves:
        more["balance_curves"] = run.balance_curves

    def wording() -> dict[str, Any]:
        statements = [each.in_units_in_use() for each in run.statements]
        all_notes = [*notes, *case_notes(evidence.case, selection), *_notes(run, phases)]
        return {
            "verdict": verdict(evidence, variables, statements, asked() if asked else ""),
            "inlet_state": describe_inlet(evidence.fluid, first.designs.inlet_pressure, first.designs.inlet_enthalpy),
            "heating_state": first.heating.in_words(),
            **said(statements, all_notes, told_in_verdict(statements)),
        }

    attrs = stamp(
        kind,
        standing=standing_of(variables["findings"]),
        case=with_models_named(case, [selection]),
        models=describe_models(models_in_use(evidence.case, selection, phases)),
        property_sources=selection.fluid.sources,
        **in_both_units(wording),
        **more,
    )
    outcome, winner = Outcome(int(variables.pop("outcome"))), int(variables.pop("winner"))
    attrs |= {"outcome": outcome.name.lower(), "winner": "" if winner == NO_WINNER else tubes[winner]}
    # Sized tubes differ in length, so they share no distances.
    along, end = ("z_fraction", 1.0) if evidence.target else ("z", first.designs.length)
    nodes = variable(along, (along,), np.linspace(0, end, case.solver.cells + 1))
    checks = checks_made(band=True, is_run=True)
    result = dataset(variables, evidence.problem, attrs, {along: nodes}, checks, along=along)
    for name in {"best_plain_gain", "gain_over_best_plain"} & variables.keys():
        # These are in the unit of the gain that decides.
        measure = evidence.variables["best_plain_measure"].item()
        meaning = f"{result[name].attrs['long_name']}, in {worth_of(measure)}"
        result[name].attrs = attributes(measure) | {"long_name": meaning}
    return result


def _notes(run: Run, phases: list[str]) -> Iterator[str]:
    case, variables = run.evidence.case, run.variables
    for tube in run.evidence.tubes.values():
        for model in tube.insert.roles.values():
            if model.fitted.unknown:
                unknown = ", ".join(QUANTITIES[name].label for name in model.fitted.unknown)
                yield f"The range of {model.title} is unknown, and so not checked, in: {unknown}."
    if "duty_gain" in variables:
        yield "The tubes reach different duties, which PF2 and Ns partly reflect: compare the entropy per watt instead."
    if "dry" in phases and case.models.dryout_start is None:
        model = dryout_model(run.evidence.as_stated[1].parameters)
        yield f"Dryout is placed by {model.title}, for plain tubes; an insert is not credited with delaying it."
    is_two_phase = (variables["regime"] > Regime.LIQUID) & (variables["regime"] < Regime.VAPOUR)
    if (variables["heat_flux"][is_two_phase] < LOWEST_HEAT_FLUX).any():
        yield f"Where there is no heat flux, the boiling models are evaluated at {LOWEST_HEAT_FLUX:g} W/m²."
    if case.compressor and (variables["outlet_quality"] < 1).any():
        yield "The outlet is wet, so the compressor draws only its saturated vapour, as from a separator."
    if case.compressor:
        source = "the condenser's liquid" if is_pump_fed(case) else "liquid of the inlet's enthalpy"
        yield f"COP is that of a simple cycle fed with {source}, with no losses in its lines, fans or pumps."
        yield from _compressor_notes(run)


def _compressor_notes(run: Run) -> Iterator[str]:
    compressor, plain = run.evidence.case.compressor, run.evidence.tubes["plain"]
    assert compressor
    if compressor.service == "heating":
        yield "The heat delivered is the duty and all of the compressor's power."
    if compressor.map and compressor.map.superheat is None:
        superheat = in_words(float(map_superheat(compressor.map)), KELVIN_DIFFERENCE, 3)
        yield f"The map is taken to hold at {superheat} of superheat. If it does not, give compressor.map.superheat."
    if run.balance_curves:
        yield "With the same compressor, each tube finds its own suction. The condensing temperature is held."
    if run.balance_curves and "compressor" not in run.evidence.case.conditions():
        flow = in_words(plain["suction_volume_flow"].item(), "m^3/s")
        yield f"The compressor is the one that the plain tube needs: it draws {flow}. The totals are at equal suction."
