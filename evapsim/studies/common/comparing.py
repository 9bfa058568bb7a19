"""Carry out a `Comparison` for a batch of designs. Every study is built on this.

The tubes are first solved as the case states them, which fixes what is held. A second batch has those that must be
restated, and those in other circuits. The answers are then reduced to a result's variables.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record
from evapsim.catalogue import BANDED, compared_totals
from evapsim.comparison import Comparison
from evapsim.correlations.plain.flow_pattern import is_stratified, wet_flux_exponent
from evapsim.everyday_units import SHARE, using_units
from evapsim.gains import factors, gain_between, gain_of
from evapsim.judging.ranking import is_worthwhile, least_lead
from evapsim.solver.physics import Physics
from evapsim.solver.problem import FLOW
from evapsim.solver.rating import Requirement
from evapsim.solver.solve import Solution
from evapsim.solver.solved import SolvedDesigns
from evapsim.solver.status import blank_value
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.candidates import (
    Candidate,
    Restating,
    band_ends,
    joined,
    other_circuits,
    solve_as_stated,
    tubes_of,
)

_STARVED = 1.2
# See `Solution.diagnostics`. The checks of a run read these.
_DIAGNOSTICS = ("other_mass_flow", "flow_sensitivity", "nearest_value")


def solve_designs(
    batch: DesignBatch,
    comparison: Comparison,
    target: Requirement | None = None,
    *,
    profiles: bool = False,
    diagnoses: bool = False,
) -> SolvedDesigns:
    """With a `target`, the length of each tube is sought. A design that cannot be built gets only its status."""
    # The reasons are stored with a result.
    with using_units("si"):
        status, refusals = batch.screen()
    shape = (batch.size, len(batch.tubes))
    variables = {"status": np.repeat(status[:, None], len(batch.tubes), axis=1)}
    variables |= {name: np.full(shape, np.nan) for name in _DIAGNOSTICS if diagnoses}
    further = Record()
    if (valid := np.flatnonzero(status == 0)).size:
        with np.errstate(all="ignore"):
            answers = _Answers.solved(batch.take(valid), comparison, [batch.physics], target, profiles, diagnoses)
            further = answers.further_variables(batch.physics)
            _enter(variables, valid, answers.stated_variables(batch.physics) | further, batch.size)
    return SolvedDesigns(batch, comparison, variables, refusals, target, frozenset(further))


def solve_under_each(
    batch: DesignBatch, comparison: Comparison, each_physics: Sequence[Physics], profiles: bool = False
) -> list[SolvedDesigns]:
    """A batch under several sets of tube models, solved together. It must have no faults with any.

    What a model reads from [models], such as the plain tube under swirl, is the batch's.
    """
    found = []
    with np.errstate(all="ignore"):
        answers = _Answers.solved(batch, comparison, each_physics, None, profiles, False)
        for physics in each_physics:
            further = answers.further_variables(physics)
            variables, own = answers.stated_variables(physics) | further, replace(batch, physics=physics)
            found.append(SolvedDesigns(own, comparison, variables, {}, None, frozenset(further)))
    return found


def stacked(each: Sequence[SolvedDesigns]) -> Record:
    return joined([solved.variables for solved in each])


@dataclass
class _Answers:
    batch: DesignBatch
    comparison: Comparison
    as_stated: dict[Candidate, Solution]
    compared: dict[Candidate, Record]
    """The totals that the measure compares."""

    @classmethod
    def solved(
        cls,
        batch: DesignBatch,
        comparison: Comparison,
        each_physics: Sequence[Physics],
        target: Requirement | None,
        profiles: bool,
        diagnoses: bool,
    ) -> "_Answers":
        tubes = list(dict.fromkeys(tube for physics in each_physics for tube in tubes_of(physics)))
        ends = {tube: band_ends(tube) if comparison.has_band else [] for tube in tubes}
        candidates = [*tubes, *(end for tube in tubes for end in ends[tube])]
        as_stated = solve_as_stated(batch, candidates, target, profiles, diagnoses)
        totals = {each: solution.totals for each, solution in as_stated.items()}
        ran = {each: totals[each]["status"] == 0 for each in candidates}

        rivals = [each for each in candidates if each != each.reference] if comparison.restated else []
        again: dict[Candidate, Index] = {each: np.flatnonzero(ran[each] & ran[each.reference]) for each in rivals}

        def can_gain(tube: Candidate) -> Mask:
            """Without the plain tube nothing can be held or gained, but a tube that failed may yet be made to work."""
            return ran[tube.reference] | (~ran[tube] & (comparison.restated is None))

        restating = Restating(batch, totals, comparison.restated, target)
        if comparison.tries_circuits and batch.circuiting():
            hopeful = {
                tube._replace(circuits=count): np.flatnonzero(has_a_chance & can_gain(tube))
                for tube in tubes
                for count, has_a_chance in other_circuits(batch, totals[tube])
            }
            for each, designs in restating.shortlist(hopeful).items():
                again[each] = designs
                for end in ends[each.as_stated]:
                    again[end._replace(circuits=each.circuits)] = designs[ran[each.as_stated][designs]]
        unsolved = {name: np.full(batch.size, np.nan) for name in totals[tubes[0]]}
        return cls(batch, comparison, as_stated, totals | dict.fromkeys(rivals, unsolved) | restating.solve(again))

    def stated_variables(self, physics: Physics) -> Record:
        """All that the case's own conditions give."""
        tubes, plain = tubes_of(physics), self.as_stated[Candidate(physics.plain, physics.plain)].totals
        variables = _by_tube([_flat(self.as_stated[tube]) | self.as_stated[tube].diagnostics for tube in tubes])
        in_range: Array = variables.pop("all_in_range") & variables.get("gas_in_range", True)
        variables["overall_in_range"] = np.all(in_range, axis=1)
        if len(tubes) > 1 and self.batch.case.conditions().keys().isdisjoint(("flow", "duty")):
            variables["plain_tube_starved"] = _is_starved(replace(self.batch, physics=physics), plain, variables)

        def gains(candidate: Candidate) -> Record:
            solution = self.as_stated[candidate]
            found = {each.name: gain_between(each, solution.totals, plain) for each in self.comparison.gains_as_stated}
            return found | (_local_factors(solution.profile) if candidate.insert.name == "tape" else {})

        for tube in tubes:
            if tube != tube.reference:
                ends = [gains(end) for end in band_ends(tube) if end in self.as_stated]
                if tube.insert.name == "tape":
                    ends = [_flat(self.as_stated[end]) | own for end, own in zip(band_ends(tube), ends, strict=False)]
                variables |= _named(tube, gains(tube), ends)
        if any(each.band for each in self.as_stated):
            variables["charge_band"] = np.stack([variables["lowest_charge"], variables["highest_charge"]], axis=1)
        return variables

    def further_variables(self, physics: Physics) -> Record:
        """Those of the second batch."""
        tubes, variables = tubes_of(physics), Record()

        def gains(candidate: Candidate) -> Record:
            own, plain = self.compared[candidate], self.compared[candidate.reference]
            return {each.name: gain_between(each, own, plain) for each in self.comparison.gains_restated}

        if self.comparison.restated and len(tubes) > 1:
            for tube in tubes:
                if tube != tube.reference:
                    ends = [gains(end) for end in band_ends(tube) if end in self.compared]
                    variables |= _named(tube, gains(tube), ends)
            totals = _by_tube([self.compared[tube] for tube in tubes])
            variables |= {f"compared_{name}": totals[name] for name in compared_totals() if name in totals}
        if self.comparison.tries_circuits and (choice := self.batch.circuiting()):
            variables |= self._best_circuits(tubes, choice.own)
        return variables

    def _best_circuits(self, tubes: list[Candidate], own_count: Array) -> Record:
        """A tube keeps the case's own count unless another is better by a worthwhile amount."""
        measure, plain = self.comparison.measure, tubes[0].reference
        least = least_lead(self.batch.stated_case, measure, self.compared[plain])
        counts = [0, *sorted({each.circuits for each in self.compared} - {0})]
        unsolved = {name: np.full(self.batch.size, np.nan) for name in self.compared[plain]}

        def in_each_count(tube: Candidate) -> list[Record]:
            return [self.compared.get(tube._replace(circuits=count), unsolved) for count in counts]

        def gains(tube: Candidate) -> Array:
            return np.array([gain_between(measure, totals, self.compared[plain]) for totals in in_each_count(tube)])

        def best_place(tube: Candidate) -> Index:
            # Where the plain tube failed, any reference ranks the counts alike.
            reference = {name: np.nan_to_num(values, nan=1.0) for name, values in self.compared[plain].items()}
            leads = np.array([gain_between(measure, totals, reference) for totals in in_each_count(tube)])
            if tube.insert.band_bounds_its_model and (poor := tube._replace(band=-1.0)) in self.compared:
                # Its model may be far too hopeful of slower circuits, which must not be worse even at its poor end.
                leads[gains(poor) < gains(poor)[0]] = np.nan
            leads = np.where(np.isnan(leads), -np.inf, leads)
            return np.where(is_worthwhile(leads.max(axis=0) - leads[0], np.nan_to_num(least)), leads.argmax(axis=0), 0)

        def at_best(tube: Candidate, by_count: Array) -> Array:
            return by_count[best_place(tube), np.arange(self.batch.size)]

        best_counts = {tube: np.array(counts)[best_place(tube)] for tube in tubes}
        best_counts = {tube: np.where(count > 0, count, own_count).astype(int) for tube, count in best_counts.items()}
        of_plain = at_best(plain, gains(plain))
        variables = {
            "best_plain_circuits": best_counts[plain],
            "best_plain_gain": of_plain,
            "best_plain_pressure_drop": at_best(
                plain, np.array([each["pressure_drop"] for each in in_each_count(plain)])
            ),
        }
        if tubes[0].insert.name == "tape":
            scale = 1 + of_plain if measure.variable.unit == SHARE else 1
            variables["gain_over_best_plain"] = (gains(tubes[0])[0] - of_plain) / scale
        variables["best_circuits"] = np.stack(list(best_counts.values()), axis=1)
        variables["best_circuits_gain"] = np.stack([at_best(tube, gains(tube)) for tube in tubes], axis=1)
        for tube in tubes:
            if ends := [at_best(tube, gains(end)) for end in band_ends(tube) if end in self.compared]:
                variables[gain_of(tube.insert.name, "best_circuits_gain_band")] = np.stack(ends, axis=1)
        return variables


def _named(tube: Candidate, gains: Record, ends: list[Record]) -> Record:
    """A tube's gains and their bands under their names in a result, with the designs first."""
    variables = {gain_of(tube.insert.name, name): values.T for name, values in gains.items()}
    for name in (name for name in next(iter(ends), ()) if name in BANDED):
        variables[gain_of(tube.insert.name, f"{name}_band")] = np.stack([end[name].T for end in ends], axis=1)
    return variables


def _by_tube(tubes: list[Record]) -> Record:
    """With the designs on the first axis, and the tubes on the second."""
    return {name: np.stack([tube[name].T for tube in tubes], axis=1) for name in tubes[0]}


def _enter(whole: Record, valid: Index, found: Record, size: int) -> None:
    for name, values in found.items():
        blank = np.full((size, *values.shape[1:]), blank_value(name, values.dtype), values.dtype)
        whole.setdefault(name, blank)[valid] = values


def _flat(solution: Solution) -> Record:
    """Without the plain tube at the same local states, which only the local factors need."""
    profile = {name: values for name, values in solution.profile.items() if not name.startswith("plain_")}
    return solution.totals | solution.rows | profile


def _local_factors(profile: Record) -> Record:
    """Against a plain tube at the same pressure, quality, mass flux and heat flux."""
    names = ("htc", "friction_gradient", "entropy_generation")
    return factors(*(profile[name] / profile[f"plain_{name}"] for name in names)) if profile else {}


def _is_starved(batch: DesignBatch, plain: Record, by_tube: Record) -> Array:
    """Whether a rival takes much more flow than a stratified plain tube whose wet wall is denied its own flux."""
    designs, fluid = batch.with_columns({FLOW: plain["mass_flux"]}).build("plain")[1], batch.physics.fluid
    starves = {"wojtan": True, "wojtan_wetted": np.equal(wet_flux_exponent(fluid, designs.parameters), 0)}
    lags = by_tube["mass_flux"].max(axis=1) > _STARVED * plain["mass_flux"]
    is_slow = is_stratified(fluid, plain["outlet_pressure"], designs.passage, designs.parameters)
    return lags & is_slow & starves.get(batch.physics.plain.heat_transfer.name, False)
