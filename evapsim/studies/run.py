"""One design: its profile, its totals and its verdict against the plain tube."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from evapsim.arrays import Record
from evapsim.case.reading import CaseSource
from evapsim.case.schema import Case
from evapsim.catalogue import variable
from evapsim.comparison import Comparison
from evapsim.correlations.flow import LOWEST_HEAT_FLUX
from evapsim.correlations.ranges import QUANTITIES
from evapsim.correlations.two_phase import dryout_model
from evapsim.everyday_units import for_any_reader, in_words
from evapsim.judging.idle_keys import idle_statements
from evapsim.judging.judge import reliability_of
from evapsim.judging.ranking import NO_WINNER, Outcome
from evapsim.judging.statements import Statement, gravest_first
from evapsim.judging.verdict import told_in_verdict, verdict
from evapsim.solver.compressor import is_pump_fed
from evapsim.solver.inlet import describe_inlet
from evapsim.solver.rating import Requirement
from evapsim.solver.solved import SolvedDesigns
from evapsim.solver.status import Regime
from evapsim.studies.common.balance_curves import balance_curves
from evapsim.studies.common.batch import DesignBatch, load_case
from evapsim.studies.common.comparing import solve_designs
from evapsim.studies.common.deciding import decide
from evapsim.studies.common.provenance import case_notes, dataset, study_attributes, with_models_named
from evapsim.studies.common.published import published_answers, published_remarks

_UNSWEPT = "This is the one design that the case describes; `evapsim sweep` runs its [sweep] table."
_REGIMES = {"liquid": [Regime.LIQUID], "dry": [Regime.DRYOUT, Regime.MIST], "vapour": [Regime.VAPOUR]}


class Run(NamedTuple):
    """One design, solved and judged."""

    solved: SolvedDesigns
    variables: Record
    statements: list[Statement]
    balance_curves: dict[str, Any] | None = None


def simulate(case: CaseSource, *, published: bool = False) -> xr.Dataset:
    """March the case's tube with its tape and without. `published` adds the answers of the published models in range.

    An infeasible design is not an error: its `status` is not 0, and its profile is kept up to the failure.
    """
    case = load_case(case)
    return result_of(run_of(case, published=published), "run", case, notes=[_UNSWEPT] if case.sweep else [])


def first_look(case: Case) -> xr.Dataset:
    """A run's totals and profiles, soon, for a case that has no faults.

    It has no band, other circuits or published models, and so no verdict, outcome or winner.
    """
    comparison = Comparison.of(case, band=False, outcome=False)
    solved = solve_designs(DesignBatch.of(case), comparison, profiles=True)
    judged = decide(solved)
    variables = {name: values[0] for name, values in judged.variables.items()}
    result = result_of(Run(solved, variables, judged.statements), "run", case)
    for judgement in ("verdict", "outcome", "winner"):
        del result.attrs[judgement]
    return result


def run_of(case: Case, target: Requirement | None = None, published: bool = False) -> Run:
    """For a case that has no faults."""
    batch = DesignBatch.of(case)
    solved = solve_designs(batch, Comparison.of(case, is_sized=bool(target)), target, profiles=True, diagnoses=True)
    judged = decide(solved, is_run=True)
    variables = {name: values[0] for name, values in judged.variables.items()}
    if published:
        variables |= published_answers(solved)
    statements = [*judged.statements, *idle_statements([batch]), *published_remarks(solved, variables)]
    return Run(solved, variables, gravest_first(statements), balance_curves(solved, batch))


@for_any_reader()
def result_of(run: Run, kind: str, case: Case, asked: str = "", notes: Sequence[str] = (), **more: Any) -> xr.Dataset:
    """`case` is the one to record, `asked` answers the study's own question, and `more` are further documents."""
    solved, variables = run.solved, dict(run.variables)
    physics, tubes, first = solved.problem.physics, tuple(solved.tubes), next(iter(solved.tubes.values()))
    phases = [name for name, codes in _REGIMES.items() if np.isin(variables["regime"], codes).any()]
    if run.balance_curves:
        more["balance_curves"] = run.balance_curves
    attrs = study_attributes(
        kind,
        with_models_named(case, [physics]),
        [solved.problem],
        reliability_of(variables["findings"], has_an_answer=not variables["status"].all()),
        run.statements,
        told_in_verdict(solved, run.statements),
        phases,
        verdict=verdict(solved, variables, run.statements, asked),
        inlet_state=describe_inlet(solved.fluid, first.designs.inlet_pressure, first.designs.inlet_enthalpy),
        heating_state=first.heating.in_words(),
        notes=[*notes, *case_notes(solved.case, physics), *_notes(run, phases)],
        **more,
    )
    outcome, winner = Outcome(int(variables.pop("outcome"))), int(variables.pop("winner"))
    attrs |= {"outcome": outcome.name.lower(), "winner": "" if winner == NO_WINNER else tubes[winner]}
    # Sized tubes differ in length, so they share no distances.
    along, end = ("z_fraction", 1.0) if solved.target else ("z", first.designs.length)
    nodes = variable(along, (along,), np.linspace(0, end, case.solver.cells + 1))
    return dataset(variables, solved.problem, solved.comparison, attrs, {along: nodes}, is_run=True, along=along)


def _notes(run: Run, phases: list[str]) -> Iterator[str]:
    case, variables = run.solved.case, run.variables
    for tube in run.solved.tubes.values():
        for model in tube.insert.roles.values():
            if model.fitted.unknown:
                unknown = ", ".join(QUANTITIES[name].label for name in model.fitted.unknown)
                yield f"The range of {model.title} is unknown, and so not checked, in: {unknown}."
    if "duty_gain" in variables:
        yield "The tubes reach different duties, which PF2 and Ns partly reflect: compare the entropy per watt instead."
    if "dry" in phases and case.models.dryout_start is None:
        model = dryout_model(run.solved.as_stated[1].parameters)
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
    compressor, plain = run.solved.case.compressor, run.solved.tubes["plain"]
    assert compressor
    if compressor.service == "heating":
        yield "The heat delivered is the duty and all of the compressor's power."
    if run.balance_curves:
        yield "With the same compressor, each tube finds its own suction. The condensing temperature is held."
    if run.balance_curves and "compressor" not in run.solved.case.conditions():
        flow = in_words(plain["suction_volume_flow"].item(), "m^3/s")
        yield f"The compressor is the one that the plain tube needs: it draws {flow}. Profiles are at equal suction."
