"""The table of a comparison: which tubes to solve, in which circuits and under which models. It is one batch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, pick
from evapsim.case.outlet import CONDITIONS
from evapsim.catalogue import BAND
from evapsim.gains import SAME_COMPRESSOR, SAME_SUCTION, Held
from evapsim.inserts import Insert
from evapsim.solver.designs import TubeKinds
from evapsim.solver.first_estimate import can_estimate, span_of_merit
from evapsim.solver.heating import Circuiting
from evapsim.solver.physics import Physics
from evapsim.solver.problem import FLOW, LENGTH
from evapsim.solver.rating import Requirement, pose, roughly_guessed
from evapsim.solver.solve import Effort, Solution
from evapsim.studies.common.batch import DesignBatch

# With the same flow in fewer and longer circuits, the pressure drop grows as this power of the mass flux, or more.
_DROP_POWER = 2.6
# Circuits whose pressure drop costs this share of the temperature difference are far past the best, and slow to solve.
_HOPELESS = 0.5
_COUNTS_AFTER_A_FAILURE = 2
_FARTHEST_AFTER_A_FAILURE = 4.5


class Candidate(NamedTuple):
    """A tube that could be built, as the models of one scenario see it."""

    insert: Insert
    plain: Insert
    """The plain tube that it is set against, and that it is where its insert is not."""
    band: float = 0.0
    """−1 for a poor tube of its kind, and 1 for a good one."""
    circuits: int = 0
    """Or a shell's passes. 0 stands for the case's own."""

    @property
    def reference(self) -> "Candidate":
        return Candidate(self.plain, self.plain)

    @property
    def as_stated(self) -> "Candidate":
        return self._replace(circuits=0)


CandidateTable: TypeAlias = Mapping[Candidate, Index]
"""The designs of a batch that are to be solved as each candidate."""


def tubes_of(physics: Physics) -> list[Candidate]:
    return [Candidate(insert, physics.plain) for insert in physics.inserts.values()]


def band_ends(tube: Candidate) -> list[Candidate]:
    return [tube._replace(band=end) for end in BAND.values()] if tube.insert.has_band else []


def other_circuits(batch: DesignBatch, totals: Record) -> Iterator[tuple[int, Mask]]:
    """Each count that can be built, with the designs in which it has a chance. `totals` are those in their own.

    Faster circuits have one until their pressure drop is hopeless, and slower ones until it no longer matters. For a
    tube that failed, those up to a few times faster or slower have.
    """
    heating, _ = batch.build("plain")
    choice, suction = heating.circuiting(), totals["outlet_saturation_temperature"]
    assert choice

    def cost_of_the_drop(flux_ratio: Array | float) -> Array:
        inlet = np.minimum(_inlet_pressure(totals, flux_ratio), heating.fluid.max_pressure)
        drop = heating.fluid.saturated(inlet, np.ones(1)).dew_temperature - suction
        return drop / (heating.entering(totals["duty"]) - suction)

    negligible = heating.case.decision.least_gain / 2
    drop_matters = cost_of_the_drop(1.0) > negligible
    for count in sorted(choice.can_be_built, key=lambda count: -(count**choice.flux_power)):
        ratio, can_be_built = choice.flux_ratio(count), choice.can_be_built[count]
        cost = cost_of_the_drop(ratio)
        has_a_chance = np.where(ratio < 1, drop_matters, cost < _HOPELESS)
        is_near = np.abs(np.log(ratio)) < np.log(_FARTHEST_AFTER_A_FAILURE)
        yield count, can_be_built & (ratio != 1) & np.where(totals["status"] == 0, has_a_chance, is_near)
        drop_matters = drop_matters & ~(can_be_built & (ratio < 1) & (cost <= negligible))


def solve_as_stated(
    batch: DesignBatch, candidates: list[Candidate], target: Requirement | None, profiles: bool, diagnoses: bool
) -> dict[Candidate, Solution]:
    """Every design as each candidate, under the case's own conditions."""
    table = dict.fromkeys(candidates, np.arange(batch.size))
    diagnosed = np.repeat([diagnoses and not each.band for each in candidates], batch.size)
    places = dict(_places(table))
    leaders = np.concatenate([places[each._replace(band=0.0)] for each in candidates])
    solution = _as_batch(batch, table).solve(None, profiles, target, diagnosed, leaders=leaders)
    return {each: solution.take(places[each]) for each in candidates}


@dataclass(frozen=True)
class Restating:
    """Designs to solve once more: with the plain tube's suction or compressor `held`, or in other circuits."""

    batch: DesignBatch
    as_stated: Mapping[Candidate, Record]
    """These totals say what is held, and give the first guesses."""
    held: Held | None
    target: Requirement | None

    def solve(self, table: CandidateTable, effort: Effort | None = None) -> dict[Candidate, Record]:
        """The totals of each candidate. They are NaN for the designs that the table leaves out."""
        if not (table := {each: designs for each, designs in table.items() if designs.size}):
            return {}
        return self._by_candidate(table, self._members(table).solve(target=self.target, effort=effort).totals)

    def shortlist(self, table: CandidateTable) -> CandidateTable:
        """Without the counts of circuits that a first estimate puts well behind the same tube's best."""
        table = {each: designs for each, designs in table.items() if designs.size}
        whole = dict(table)
        for each, designs in table.items():
            whole[each.as_stated] = np.union1d(whole.get(each.as_stated, designs), designs)
        if not table:
            return table
        problem = roughly_guessed(pose(self._members(whole), self.target))
        if not can_estimate(problem):
            return table
        found = self._by_candidate(whole, dict(zip(("least", "most"), span_of_merit(problem), strict=True)))

        def is_behind(own: Candidate) -> Mask:
            # The case's own count sets no standard where the tube failed in it.
            ran = self.as_stated[own.as_stated]["status"] == 0
            rivals = [found[each]["least"] for each in table if each.as_stated == own.as_stated]
            standard = np.fmax.reduce([*rivals, np.where(ran, found[own.as_stated]["least"], np.nan)])
            ahead = np.sum(np.array(rivals) > np.nan_to_num(found[own]["least"], nan=-np.inf), axis=0)
            return (found[own]["most"] < standard) | ((ahead >= _COUNTS_AFTER_A_FAILURE) & ~ran)

        return {each: designs[~is_behind(each)[designs]] for each, designs in table.items()}

    def _members(self, table: CandidateTable) -> DesignBatch:
        own = joined([pick(self.as_stated[each.as_stated], designs) for each, designs in table.items()])
        plain = joined([pick(self.as_stated[each.reference], designs) for each, designs in table.items()])
        members = replace(_as_batch(self.batch, table), start=own)
        heating, stated = members.build()
        if (counts := np.repeat([each.circuits for each in table], _sizes(table))).any():
            members = _in_circuits(members, counts, own)
        if self.target:
            members = members.with_columns(
                {LENGTH: np.where(np.isnan(own["length"]), heating.case.tube.length, own["length"])}
            )
        if self.held == SAME_SUCTION:
            # A tube keeps its inlet enthalpy, and its inlet pressure is raised until it ends as the plain one does.
            columns = {"outlet.pressure": plain["outlet_pressure"], "inlet.enthalpy": stated.inlet_enthalpy}
            return members.restated([*CONDITIONS["pressure"], "inlet.enthalpy_reference"], columns)
        return with_compressor_of(plain, members) if self.held == SAME_COMPRESSOR else members

    def _by_candidate(self, table: CandidateTable, record: Record) -> dict[Candidate, Record]:
        found = {each: {name: np.full(self.batch.size, np.nan) for name in record} for each in table}
        for each, places in _places(table):
            for name, values in record.items():
                found[each][name][table[each]] = values[places]
        return found


def with_compressor_of(plain: Record, batch: DesignBatch) -> DesignBatch:
    """In place of the suction, the compressor that just takes the plain tube's vapour there."""
    compressor = batch.build("plain")[0].case.compressor
    assert compressor
    if compressor.speed_is_found:
        return batch.restated(CONDITIONS["pressure"], {"compressor.speed": plain["compressor_speed"]})
    displacement = plain["suction_volume_flow"] / compressor.volumetric_efficiency / compressor.count
    return batch.restated(CONDITIONS["pressure"], {"compressor.displacement": displacement})


def joined(parts: list[Record]) -> Record:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _as_batch(batch: DesignBatch, table: CandidateTable) -> DesignBatch:
    members, sizes = batch.take(np.concatenate(list(table.values()))), _sizes(table)
    if any(each.band for each in table):
        members = members.with_columns({"models.band": np.repeat([each.band for each in table], sizes)})
    return members.with_kinds(TubeKinds.of([(each.insert, each.plain) for each in table], sizes))


def _sizes(table: CandidateTable) -> list[int]:
    return [len(designs) for designs in table.values()]


def _places(table: CandidateTable) -> Iterator[tuple[Candidate, Index]]:
    """Where each candidate lies in the batch."""
    ends = np.cumsum(_sizes(table))
    return zip(table, np.split(np.arange(ends[-1]), ends[:-1]), strict=True)


def _in_circuits(members: DesignBatch, counts: Index, own: Record) -> DesignBatch:
    """The same tubes and the same whole flow, in other circuits."""
    choice: Circuiting | None = members.build("plain")[0].circuiting()
    assert choice
    counts = np.where(counts > 0, counts, choice.own)
    ratio = choice.flux_ratio(counts)
    start = own | {"inlet_pressure": _inlet_pressure(own, ratio), "mass_flux": own["mass_flux"] * ratio}
    flow = {} if members.case.inlet.mass_flux is None else {FLOW: members.stated_case.inlet.mass_flux * ratio}
    return replace(members, start=start, is_alternative=counts != choice.own).with_columns(
        {choice.key: counts.astype(float), **flow}
    )


def _inlet_pressure(totals: Record, flux_ratio: Array | float) -> Array:
    """A rough one, at another mass flux. The square of the pressure falls evenly in a gas."""
    outlet = totals["outlet_pressure"] ** 2
    return np.sqrt(np.maximum(outlet + (totals["inlet_pressure"] ** 2 - outlet) * flux_ratio**_DROP_POWER, outlet / 4))
